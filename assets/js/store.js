// The design on the page, with its history and its pins. It knows no view: views subscribe.

/** @import { Conditions, PinnedDesign, Source, Values } from "./messages.js" */

/** @typedef {Record<string, Source | null | undefined>} Sources How each uploaded file was read. */
/** @typedef {{ values: Values, sources: Sources }} Snapshot */
/** @typedef {Snapshot & { opened: Values, past: Snapshot[], future: Snapshot[], pins: PinnedDesign[] }} State */
/** @typedef {{ run?: boolean, rezoom?: boolean }} Change What a whole new design asks of the views. */

const MAX_HISTORY = 100;
const SAME_EDIT_MS = 1200;

/** `opened` is what Reset goes back to. @type {State} */
const own = { values: {}, sources: {}, opened: {}, past: [], future: [], pins: [] };
/** @type {Readonly<State>} */
export const state = own;
/** @type {{ from: string | null, at: number }} */
export let lastEdit = { from: null, at: 0 };
/** @type {Array<(change: Change) => void>} */
const listeners = [];

/** @param {(change: Change) => void} listener */
export function subscribe(listener) {
  listeners.push(listener);
}

/** @param {Change} change */
export function announce(change = {}) {
  for (const listener of listeners) listener(change);
}

/** @param {Values} example @param {State} [kept] */
export function restore(example, kept) {
  Object.assign(own, { values: example, opened: example }, kept);
}

/**
 * Quick changes `from` one control, as in dragging a slider, are one step of the history.
 * @param {Values} changes @param {{ from?: string | null, sources?: Sources }} how
 */
export function change(changes, { from = null, sources = {} } = {}) {
  const continues = from && from === lastEdit.from;
  if (!continues || Date.now() - lastEdit.at > SAME_EDIT_MS) remember();
  lastEdit = { from, at: Date.now() };
  const forgotten = Object.fromEntries(Object.keys(changes).map((key) => [key, null]));
  own.values = { ...own.values, ...changes };
  own.sources = { ...own.sources, ...forgotten, ...sources };
  announce();
}

/** A whole design. If it is slow, its job starts by itself. @param {Values} values */
export function load(values, { opened = true } = {}) {
  remember();
  const unchanged = Object.entries(own.sources).filter(
    ([key]) => JSON.stringify(values[key]) === JSON.stringify(own.values[key]),
  );
  own.sources = Object.fromEntries(unchanged);
  own.values = values;
  if (opened) own.opened = values;
  announce({ run: true, rezoom: opened });
}

export const undo = () => step(own.past, own.future);
export const redo = () => step(own.future, own.past);

/** @param {PinnedDesign[]} pins */
export function setPins(pins) {
  own.pins = pins;
  announce();
}

/**
 * Whether any of the conditions holds, as `holds` in arraydash/inputs/settings.py.
 * @param {Conditions} when
 */
export function holds(when) {
  /** @param {[string, unknown]} entry */
  const matches = ([key, wanted]) => {
    const value = own.values[key];
    if (typeof wanted !== "boolean") return [wanted].flat().includes(value);
    return Boolean(Array.isArray(value) ? value.length : value) === wanted;
  };
  return !when.length || when.some((condition) => Object.entries(condition).every(matches));
}

function remember() {
  own.past = [...own.past.slice(1 - MAX_HISTORY), { values: own.values, sources: own.sources }];
  own.future = [];
  lastEdit = { from: null, at: 0 };
}

/** @param {Snapshot[]} from @param {Snapshot[]} to */
function step(from, to) {
  if (!from.length) return;
  to.push({ values: own.values, sources: own.sources });
  Object.assign(own, from.pop());
  lastEdit = { from: null, at: 0 };
  announce();
}
