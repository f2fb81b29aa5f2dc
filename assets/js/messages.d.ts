// Written by `make docs` from arraydash/workbench/messages.py. Edit that.

export type Values = Record<string, any>;

export type Conditions = Array<Record<string, any>>;

export type Markup = Array<any>;

export type Update = [Record<string, string>, Record<string, any>];

export type Slider = [number, number, number];

export interface ColumnDescription {
  kind: "integer" | "number" | "switch" | "choice" | "list" | "table" | "file";
  label: string;
  help: string;
  unit: string;
  blank: string;
  choices: Record<string, string>;
  default: any;
  when: Array<Record<string, any>>;
}

export interface FieldDescription {
  kind: "integer" | "number" | "switch" | "choice" | "list" | "table" | "file";
  label: string;
  help: string;
  unit: string;
  blank: string;
  choices: Record<string, string>;
  default: any;
  when: Array<Record<string, any>>;
  isPattern: boolean;
  columns: Record<string, ColumnDescription>;
}

export interface PageDescription {
  problem: string;
  root: string;
  frame: Array<any>;
  plotly: string;
  plotConfig: Record<string, any>;
  fields: Record<string, FieldDescription>;
  example: Record<string, any>;
  mainPlot: string;
  tabs: Record<string, Array<string>>;
  sweepKey: string;
  clickable: Array<string>;
  boxable: Array<string>;
  actions: Array<Array<Record<string, any>>>;
  maxFileBytes: number;
  maxPins: number;
}

export interface Request {
  problem: string;
  serial?: number;
  units?: Record<string, string>;
  owner?: string;
}

export interface Answer {
  serial?: number | null;
  error?: string;
  errorKey?: string | null;
  errorText?: string;
  errorNote?: Array<any>;
  props?: Array<[Record<string, string>, Record<string, any>]>;
  figures?: Record<string, any>;
  needsJob?: boolean;
}

export interface CommandRequest {
  problem: string;
  serial?: number;
  units?: Record<string, string>;
  owner?: string;
  command: string;
}

export interface DesignRequest {
  problem: string;
  serial?: number;
  units?: Record<string, string>;
  owner?: string;
  values: Record<string, any>;
}

export interface KeyRequest {
  problem: string;
  serial?: number;
  units?: Record<string, string>;
  owner?: string;
  values: Record<string, any>;
  key: string;
}

export interface PinnedDesign {
  name: string;
  values: Record<string, any>;
}

export interface Belongings {
  name?: string;
  pins?: Array<PinnedDesign>;
  own?: Array<string>;
}

export interface SharedRequest {
  problem: string;
  serial?: number;
  units?: Record<string, string>;
  owner?: string;
  values: Record<string, any>;
  belongings?: Belongings;
}

export interface ExportRequest {
  problem: string;
  serial?: number;
  units?: Record<string, string>;
  owner?: string;
  values: Record<string, any>;
  key: string;
  belongings?: Belongings;
}

export interface ViewRequest {
  problem: string;
  serial?: number;
  units?: Record<string, string>;
  owner?: string;
  values: Record<string, any>;
  plots: Array<string>;
  pins?: Array<PinnedDesign>;
  tab?: string | null;
  table?: string | null;
  last?: string | null;
  before?: Record<string, any>;
  own?: Array<string>;
}

export interface Reading {
  unit: string;
  value: any;
  slider?: [number, number, number];
  limits?: [number, number];
}

export interface KnobState {
  unit: string;
  value: any;
  slider?: [number, number, number];
  limits?: [number, number];
  label: string;
}

export interface HandleState {
  label: string;
  axis: "x" | "y";
  at: number;
  span: [number, number];
}

export interface ViewAnswer {
  serial?: number | null;
  error?: string;
  errorKey?: string | null;
  errorText?: string;
  errorNote?: Array<any>;
  props?: Array<[Record<string, string>, Record<string, any>]>;
  figures?: Record<string, any>;
  needsJob?: boolean;
  followed?: Record<string, any>;
  readings?: Record<string, Reading>;
  switches?: Record<string, string>;
  search?: string;
  fingerprint?: string;
  solved?: boolean;
  stopped?: boolean;
  overran?: boolean;
  preview?: boolean;
  shown?: string;
  seconds?: number;
  pinsWaiting?: boolean;
  exports?: Array<string>;
  knobs?: Array<KnobState>;
  handles?: Record<string, Array<HandleState>>;
  masked?: Array<string>;
}

export interface Parcel {
  serial?: number | null;
  error?: string;
  errorKey?: string | null;
  errorText?: string;
  errorNote?: Array<any>;
  props?: Array<[Record<string, string>, Record<string, any>]>;
  figures?: Record<string, any>;
  needsJob?: boolean;
  problem?: string;
  values?: Record<string, any>;
  changes?: Record<string, any>;
  belongings?: Belongings;
}

export interface Opened {
  serial?: number | null;
  error?: string;
  errorKey?: string | null;
  errorText?: string;
  errorNote?: Array<any>;
  props?: Array<[Record<string, string>, Record<string, any>]>;
  figures?: Record<string, any>;
  needsJob?: boolean;
  problem?: string;
  values?: Record<string, any>;
  changes?: Record<string, any>;
  belongings?: Belongings;
  offer?: string;
}

export interface Text {
  serial?: number | null;
  error?: string;
  errorKey?: string | null;
  errorText?: string;
  errorNote?: Array<any>;
  props?: Array<[Record<string, string>, Record<string, any>]>;
  figures?: Record<string, any>;
  needsJob?: boolean;
  text?: string;
  remark?: string;
}

export interface Rivals {
  serial?: number | null;
  error?: string;
  errorKey?: string | null;
  errorText?: string;
  errorNote?: Array<any>;
  props?: Array<[Record<string, string>, Record<string, any>]>;
  figures?: Record<string, any>;
  needsJob?: boolean;
  paper?: Record<string, any>;
  ours?: Record<string, any>;
  name?: string;
}

export interface LinkRequest {
  problem: string;
  serial?: number;
  units?: Record<string, string>;
  owner?: string;
  link: string;
}

export interface ClickRequest {
  problem: string;
  serial?: number;
  units?: Record<string, string>;
  owner?: string;
  values: Record<string, any>;
  key: string;
  x: number;
  y: number;
}

export interface BoxRequest {
  problem: string;
  serial?: number;
  units?: Record<string, string>;
  owner?: string;
  values: Record<string, any>;
  key: string;
  x: Array<number>;
  y: Array<number>;
}

export interface LassoRequest {
  problem: string;
  serial?: number;
  units?: Record<string, string>;
  owner?: string;
  values: Record<string, any>;
  key: string;
  x: Array<number>;
  y: Array<number>;
}

export interface TurnRequest {
  problem: string;
  serial?: number;
  units?: Record<string, string>;
  owner?: string;
  values: Record<string, any>;
  key: string;
  value: number | string;
}

export interface DragRequest {
  problem: string;
  serial?: number;
  units?: Record<string, string>;
  owner?: string;
  values: Record<string, any>;
  key: string;
  handle: number;
  value: number;
}

export interface File {
  name: string;
  contents?: string;
  text?: string;
  digest?: string;
  files?: Array<any>;
  choices?: Record<string, any>;
}

export interface Source {
  name: string;
  digest: string;
  choices: Record<string, any>;
  options: Array<Record<string, any>>;
  confirmed: boolean;
  question?: string;
  cells?: Record<string, string>;
  lines?: Array<string>;
  doubts?: Array<string>;
}

export interface ReadRequest {
  problem: string;
  serial?: number;
  units?: Record<string, string>;
  owner?: string;
  values: Record<string, any>;
  key: string;
  name: string;
  contents?: string;
  text?: string;
  digest?: string;
  files?: Array<any>;
  choices?: Record<string, any>;
  mend?: boolean;
}

export interface ReadAnswer {
  serial?: number | null;
  error?: string;
  errorKey?: string | null;
  errorText?: string;
  errorNote?: Array<any>;
  props?: Array<[Record<string, string>, Record<string, any>]>;
  figures?: Record<string, any>;
  needsJob?: boolean;
  problem?: string;
  values?: Record<string, any>;
  changes?: Record<string, any>;
  belongings?: Belongings;
  source?: Source;
}

export interface OpenRequest {
  problem: string;
  serial?: number;
  units?: Record<string, string>;
  owner?: string;
  files: Array<File>;
  values?: Record<string, any>;
}

export interface PanelRequest {
  problem: string;
  serial?: number;
  units?: Record<string, string>;
  owner?: string;
  key: string;
  value: any;
  source?: Source | null;
  frequency?: any;
}

export interface Panel {
  serial?: number | null;
  error?: string;
  errorKey?: string | null;
  errorText?: string;
  errorNote?: Array<any>;
  props?: Array<[Record<string, string>, Record<string, any>]>;
  figures?: Record<string, any>;
  needsJob?: boolean;
  children?: any;
}

export interface SweepAxis {
  key: string;
  start: string;
  stop: string;
  count: string;
}

export interface SweepRequest {
  problem: string;
  serial?: number;
  units?: Record<string, string>;
  owner?: string;
  values: Record<string, any>;
  axes: Array<SweepAxis>;
  outcomes?: Array<Record<string, any> | null>;
  metric?: string;
}

export interface SweepPlot {
  serial?: number | null;
  error?: string;
  errorKey?: string | null;
  errorText?: string;
  errorNote?: Array<any>;
  props?: Array<[Record<string, string>, Record<string, any>]>;
  figures?: Record<string, any>;
  needsJob?: boolean;
  axisValues?: Array<Array<number>>;
  shownValues?: Array<Array<number>>;
}

export interface TokenRequest {
  problem: string;
  serial?: number;
  units?: Record<string, string>;
  owner?: string;
  token: string;
}

export interface SolveJob {
  problem: string;
  serial?: number;
  units?: Record<string, string>;
  owner?: string;
  values: Record<string, any>;
  token: string;
  pins?: Array<PinnedDesign>;
}

export interface SweepJob {
  problem: string;
  serial?: number;
  units?: Record<string, string>;
  owner?: string;
  values: Record<string, any>;
  axes: Array<SweepAxis>;
  outcomes?: Array<Record<string, any> | null>;
  metric?: string;
  token: string;
}

export interface ReadJob {
  problem: string;
  serial?: number;
  units?: Record<string, string>;
  owner?: string;
  token: string;
  command: "read" | "open";
  asked: Record<string, any>;
}

export interface JobNews {
  serial?: number | null;
  error?: string;
  errorKey?: string | null;
  errorText?: string;
  errorNote?: Array<any>;
  props?: Array<[Record<string, string>, Record<string, any>]>;
  figures?: Record<string, any>;
  needsJob?: boolean;
  token?: string;
  fraction?: number;
  stage?: string;
  seconds?: number;
  deadline?: number;
  canStop?: boolean;
  trialsThatFit?: number;
  outcomes?: Array<Record<string, any> | null>;
  read?: Record<string, any>;
}

export interface FoundJob {
  serial?: number | null;
  error?: string;
  errorKey?: string | null;
  errorText?: string;
  errorNote?: Array<any>;
  props?: Array<[Record<string, string>, Record<string, any>]>;
  figures?: Record<string, any>;
  needsJob?: boolean;
  step?: JobNews;
  end?: JobNews;
}

export interface Commands {
  example: { request: KeyRequest; answer: Parcel };
  open: { request: OpenRequest; answer: Opened };
  read: { request: ReadRequest; answer: ReadAnswer };
  panel: { request: PanelRequest; answer: Panel };
  link: { request: SharedRequest; answer: Text };
  followLink: { request: LinkRequest; answer: Parcel };
  python: { request: DesignRequest; answer: Text };
  click: { request: ClickRequest; answer: Parcel };
  box: { request: BoxRequest; answer: Parcel };
  lasso: { request: LassoRequest; answer: Parcel };
  drag: { request: DragRequest; answer: Parcel };
  act: { request: KeyRequest; answer: Parcel };
  turn: { request: TurnRequest; answer: Parcel };
  rivals: { request: DesignRequest; answer: Rivals };
  handOver: { request: KeyRequest; answer: Parcel };
  theory: { request: Request; answer: Answer };
  sweepPlot: { request: SweepRequest; answer: SweepPlot };
  findJob: { request: TokenRequest; answer: FoundJob };
  stopSearch: { request: TokenRequest; answer: Answer };
  stopJob: { request: TokenRequest; answer: Answer };
}
