// What Dash and Plotly put on the window, as far as the script uses it.

interface DashClientside {
  set_props(id: { kind: string; key: string }, props: Record<string, unknown>): void;
  callback_context: { triggered: Array<{ prop_id: string; value: any }> };
  arraydash: object;
}

interface PlotlyAxis {
  _offset: number;
  _length: number;
  type: string;
  d2p(value: number): number;
  p2d(pixel: number): number;
}

interface PlotlyElement extends HTMLElement {
  _fullLayout?: { xaxis?: PlotlyAxis; yaxis?: PlotlyAxis; width: number; height: number };
  on(event: string, listener: (data: any) => void): void;
}

declare var dash_clientside: DashClientside;
declare var Plotly: {
  react(plot: Element, data: object[], layout: object, config: object): Promise<unknown>;
  relayout(plot: Element, layout: Record<string, unknown>): Promise<unknown>;
};
