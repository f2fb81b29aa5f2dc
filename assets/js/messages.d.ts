// Written by `make docs` from arraydash/workbench/messages.py. Edit that.

export type Values = Record<string, any>;

export type Conditions = Array<Record<string, any>>;

export type Update = [Record<string, string>, Record<string, any>];

export interface FieldDescription {
  kind: "integer" | "number" | "switch" | "choice" | "list" | "table" | "file";
  title: string;
  slider: [number, number, number] | null;
  limits: [number, number] | null;
  when: Array<Record<string, any>>;
  isPattern: boolean;
  newRow?: Record<string, any>;
}

export interface PageDescription {
  problem: string;
  root: string;
  fields: Record<string, FieldDescription>;
  example: Record<string, any>;
  plots: Array<string>;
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
}

export interface Answer {
  serial?: number | null;
  error?: string;
  errorKey?: string | null;
  props?: Array<[Record<string, string>, Record<string, any>]>;
  download?: Record<string, any>;
}

export interface CommandRequest {
  problem: string;
  serial?: number;
  command: string;
}

export interface DesignRequest {
  problem: string;
  serial?: number;
  values: Record<string, any>;
}

export interface KeyRequest {
  problem: string;
  serial?: number;
  values: Record<string, any>;
  key: string;
}

export interface PinnedDesign {
  name: string;
  values: Record<string, any>;
}

export interface ViewRequest {
  problem: string;
  serial?: number;
  values: Record<string, any>;
  plots: Array<string>;
  pins?: Array<PinnedDesign>;
  tab?: string | null;
  table?: string | null;
  last?: string | null;
  knobs?: Array<string>;
}

export interface KnobState {
  label: string;
  unit: string;
  value: number;
  slider: [number, number, number];
}

export interface ViewAnswer {
  serial?: number | null;
  error?: string;
  errorKey?: string | null;
  props?: Array<[Record<string, string>, Record<string, any>]>;
  download?: Record<string, any>;
  fingerprint?: string;
  solved?: boolean;
  overran?: boolean;
  preview?: boolean;
  shown?: string;
  seconds?: number;
  pinsWaiting?: boolean;
  exports?: Array<string>;
  knobs?: Array<KnobState>;
  knobControls?: Array<any>;
}

export interface Parcel {
  serial?: number | null;
  error?: string;
  errorKey?: string | null;
  props?: Array<[Record<string, string>, Record<string, any>]>;
  download?: Record<string, any>;
  problem?: string;
  values?: Record<string, any>;
  changes?: Record<string, any>;
}

export interface Text {
  serial?: number | null;
  error?: string;
  errorKey?: string | null;
  props?: Array<[Record<string, string>, Record<string, any>]>;
  download?: Record<string, any>;
  text?: string;
}

export interface Rivals {
  serial?: number | null;
  error?: string;
  errorKey?: string | null;
  props?: Array<[Record<string, string>, Record<string, any>]>;
  download?: Record<string, any>;
  paper?: Record<string, any>;
  ours?: Record<string, any>;
  name?: string;
}

export interface LinkRequest {
  problem: string;
  serial?: number;
  link: string;
}

export interface ClickRequest {
  problem: string;
  serial?: number;
  values: Record<string, any>;
  key: string;
  x: number;
  y: number;
}

export interface BoxRequest {
  problem: string;
  serial?: number;
  values: Record<string, any>;
  key: string;
  x: Array<number>;
  y: Array<number>;
}

export interface TurnRequest {
  problem: string;
  serial?: number;
  values: Record<string, any>;
  key: string;
  value: number;
}

export interface File {
  name: string;
  contents?: string;
  text?: string;
  digest?: string;
  choices?: Record<string, any>;
}

export interface Source {
  name: string;
  digest: string;
  choices: Record<string, any>;
  options: Array<Record<string, any>>;
  confirmed: boolean;
  question?: string;
}

export interface ReadRequest {
  problem: string;
  serial?: number;
  values: Record<string, any>;
  key: string;
  name: string;
  contents?: string;
  text?: string;
  digest?: string;
  choices?: Record<string, any>;
}

export interface ReadAnswer {
  serial?: number | null;
  error?: string;
  errorKey?: string | null;
  props?: Array<[Record<string, string>, Record<string, any>]>;
  download?: Record<string, any>;
  problem?: string;
  values?: Record<string, any>;
  changes?: Record<string, any>;
  source?: Source;
}

export interface OpenRequest {
  problem: string;
  serial?: number;
  files: Array<File>;
}

export interface PanelRequest {
  problem: string;
  serial?: number;
  key: string;
  value: any;
  source?: Source | null;
}

export interface Panel {
  serial?: number | null;
  error?: string;
  errorKey?: string | null;
  props?: Array<[Record<string, string>, Record<string, any>]>;
  download?: Record<string, any>;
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
  values: Record<string, any>;
  axes: Array<SweepAxis>;
  outcomes?: Array<Record<string, any> | null>;
  metric?: string;
}

export interface SweepPlot {
  serial?: number | null;
  error?: string;
  errorKey?: string | null;
  props?: Array<[Record<string, string>, Record<string, any>]>;
  download?: Record<string, any>;
  axisValues?: Array<Array<number>>;
}

export interface TokenRequest {
  problem: string;
  serial?: number;
  token: string;
}

export interface SolveJob {
  problem: string;
  serial?: number;
  values: Record<string, any>;
  token: string;
  pins?: Array<PinnedDesign>;
}

export interface SweepJob {
  problem: string;
  serial?: number;
  values: Record<string, any>;
  axes: Array<SweepAxis>;
  outcomes?: Array<Record<string, any> | null>;
  metric?: string;
  token: string;
}

export interface JobNews {
  serial?: number | null;
  error?: string;
  errorKey?: string | null;
  props?: Array<[Record<string, string>, Record<string, any>]>;
  download?: Record<string, any>;
  token?: string;
  fraction?: number;
  stage?: string;
  outcomes?: Array<Record<string, any> | null>;
}

export interface FoundJob {
  serial?: number | null;
  error?: string;
  errorKey?: string | null;
  props?: Array<[Record<string, string>, Record<string, any>]>;
  download?: Record<string, any>;
  presence?: Record<string, any> | null;
}

export interface Commands {
  example: { request: KeyRequest; answer: Parcel };
  open: { request: OpenRequest; answer: Parcel };
  read: { request: ReadRequest; answer: ReadAnswer };
  panel: { request: PanelRequest; answer: Panel };
  link: { request: DesignRequest; answer: Text };
  followLink: { request: LinkRequest; answer: Parcel };
  python: { request: DesignRequest; answer: Text };
  export: { request: KeyRequest; answer: Answer };
  plotData: { request: KeyRequest; answer: Answer };
  click: { request: ClickRequest; answer: Parcel };
  box: { request: BoxRequest; answer: Parcel };
  act: { request: KeyRequest; answer: Parcel };
  turn: { request: TurnRequest; answer: Parcel };
  rivals: { request: DesignRequest; answer: Rivals };
  handOver: { request: KeyRequest; answer: Parcel };
  theory: { request: Request; answer: Answer };
  sweepPlot: { request: SweepRequest; answer: SweepPlot };
  sweepData: { request: SweepRequest; answer: Answer };
  findJob: { request: TokenRequest; answer: FoundJob };
  stopJob: { request: TokenRequest; answer: Answer };
}
