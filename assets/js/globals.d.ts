// What Dash, its table and Plotly put on the window, as far as the script uses it.

interface DashClientside {
  set_props(id: { kind: string; key: string }, props: Record<string, unknown>): void;
  callback_context: {
    triggered: Array<{ prop_id: string; value: any }>;
    states: Record<string, any>;
  };
  arraydash: object;
}

declare var dash_clientside: DashClientside;
declare var dash_ag_grid: {
  getApi(id: { kind: string; key: string }): { getFocusedCell(): { rowIndex: number } | null };
};
declare var Plotly: {
  relayout(plot: Element, layout: Record<string, unknown>): Promise<unknown>;
};
