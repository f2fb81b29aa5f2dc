// What Dash and Plotly put on the window, as far as the script uses it.

interface DashClientside {
  set_props(id: string | Record<string, string>, props: Record<string, unknown>): void;
  callback_context?: { triggered: Array<{ prop_id: string; value: any }> };
  no_update: object;
  arraydash: object;
}

interface DashCallback {
  inputs: Array<{ id: any; property: string }>;
  background?: object;
  clientside_function?: object;
}

interface PlotlyAxis {
  _offset: number;
  _length: number;
  d2p(value: number): number;
  p2d(pixel: number): number;
}

interface PlotlyElement extends HTMLElement {
  _fullLayout?: { xaxis?: PlotlyAxis; yaxis?: PlotlyAxis };
  layout: Record<string, any>;
  on?(event: string, listener: () => void): void;
}

declare var dash_clientside: DashClientside;
declare var dash_component_api: {
  getLayout(id: string | Record<string, string>): { props: Record<string, any> } | undefined;
};
declare var Plotly: {
  relayout(plot: Element, layout: Record<string, unknown>): Promise<unknown>;
};
