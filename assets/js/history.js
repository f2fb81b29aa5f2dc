// The design on the page, with its undo history and its pins. Other modules subscribe to it.

/** @import { PinnedDesign, Source, Values } from "messages" */

import { token } from "./base/storage.js";

/** @typedef {Record<string, Source | null | undefined>} Sources How each uploaded file was read. */
/**
 * @typedef {object} Snapshot
 * @property {string} id The design is saved under this. Opening another design starts a new one.
 * @property {string} name
 * @property {Values} values Numbers in their stored unit, or text as it was typed.
 * @property {Sources} sources
 * @property {string[]} own The keys that the user has set, which follow no others.
 * @property {Values} before The earlier values of the keys whose edits have yet to be followed.
 * @property {Values} opened What Reset goes back to.
 * @property {PinnedDesign[]} pins
 * @property {boolean} isWorked Whether it is more than an example, and so worth saving.
 */
/** @typedef {Snapshot & { past: Snapshot[], future: Snapshot[] }} State */
/** @typedef {{ run?: boolean, rezoom?: boolean, isSolved?: boolean, from?: string }} Change */

const MAX_HISTORY = 100;
const SAME_EDIT_MS = 1200;

const held = /** @type {State} */ ({});
/** @type {Readonly<State>} */
export const state = held;
/** This counts the times that the design was replaced and not edited. */
export let replacements = 0;
/** @type {{ from: string, until: number }} */
let lastEdit = { from: "", until: 0 };
/** @type {Values} */
let defaults = {};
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

/**
 * Restores the kept state, which may come from an earlier version and lack keys or properties.
 * @param {Values} allDefaults @param {Partial<State> & { values: Values }} kept
 */
export function restore(allDefaults, { past = [], future = [], ...kept }) {
  defaults = allDefaults;
  const present = completed(kept);
  const { id, opened } = present;
  /** @param {Snapshot} step */
  const ofThisDesign = (step) => completed(Object.assign({ id, opened }, step));
  Object.assign(held, present, { past: past.map(ofThisDesign), future: future.map(ofThisDesign) });
}

/**
 * Changes `from` one control are one step of the history: quick ones, or all if they are `lasting`.
 * No dependent default follows changes that are `isExact`.
 * @param {Values} changes
 * @param {{ from?: string, lasting?: boolean, sources?: Sources, run?: boolean, isExact?: boolean }} how
 */
export function change(changes, { from = "", lasting, sources = {}, run, isExact } = {}) {
  if (!from || from !== lastEdit.from || Date.now() > lastEdit.until) remember();
  lastEdit = { from, until: lasting ? Infinity : Date.now() + SAME_EDIT_MS };
  const keys = Object.keys(changes);
  const earlier = Object.fromEntries(keys.map((key) => [key, held.values[key]]));
  const others = held.own.filter((key) => !keys.includes(key));
  held.own = [...others, ...keys.filter((key) => !isEmpty(changes[key]))];
  if (!isExact) held.before = { ...earlier, ...held.before };
  held.isWorked = true;
  assign(changes, sources);
  announce({ run, from });
}

/** Makes the next change a step of its own. */
export function endEdit() {
  lastEdit = { from: "", until: 0 };
}

/**
 * Adds what follows from an edit to that edit's step, but not where the user has since typed.
 * @param {Values} followed @param {Values} asked The values that it follows from.
 */
export function follow(followed, asked) {
  const edited = Object.keys(held.values).filter((key) => held.values[key] !== asked[key]);
  const taken = Object.entries(followed).filter(([key]) => !edited.includes(key));
  const settled = { ...asked, ...followed };
  held.before = Object.fromEntries(edited.map((key) => [key, settled[key]]));
  if (!taken.length) return;
  held.own = held.own.filter((key) => !taken.some(([each]) => each === key));
  assign(Object.fromEntries(taken));
}

/**
 * Opens an example, a file, a link or a saved design. The pins stay unless it has its own.
 * @param {Partial<Snapshot> & { values: Values }} design
 */
export function open(design) {
  remember();
  const sources = design.sources ?? sourcesStillTrue(design.values);
  Object.assign(held, completed({ pins: held.pins, ...design, sources }));
  replacements += 1;
  announce({ run: true, rezoom: true });
}

/** Gives this design other values. If they are slow, their job starts. @param {Values} values */
export function load(values, { rezoom = false } = {}) {
  remember();
  const whole = { ...defaults, ...values };
  const own = differing(whole, held.opened).filter((key) => held.own.includes(key));
  Object.assign(held, { sources: sourcesStillTrue(whole), values: whole, own, before: {} });
  replacements += 1;
  announce({ run: true, rezoom });
}

export const undo = () => step(held.past, held.future);
export const redo = () => step(held.future, held.past);

/** @param {PinnedDesign[]} pins */
export function setPins(pins) {
  Object.assign(held, { pins, isWorked: true });
  announce();
}

/** @param {string} name */
export function rename(name) {
  Object.assign(held, { name, isWorked: true });
  announce({ isSolved: true });
}

/** Has the design saved under a new id from here on. */
export function branch() {
  held.id = token();
}

/** @returns {Snapshot} */
export function snapshot() {
  const { past: _past, future: _future, ...present } = held;
  return present;
}

/** @param {unknown} value */
function isEmpty(value) {
  return value === null || (Array.isArray(value) && !value.length);
}

/** @param {Values} changes @param {Sources} sources */
function assign(changes, sources = {}) {
  const forgotten = Object.fromEntries(Object.keys(changes).map((key) => [key, null]));
  held.values = { ...held.values, ...changes };
  held.sources = { ...held.sources, ...forgotten, ...sources };
}

/** @param {Partial<Snapshot> & { values: Values }} design @returns {Snapshot} */
function completed(design) {
  const values = { ...defaults, ...design.values };
  const opened = { ...defaults, ...(design.opened ?? values) };
  const own = design.own ?? differing(values, opened);
  const blank = { id: token(), name: "", sources: {}, before: {}, pins: [], isWorked: false };
  return { ...blank, ...design, values, opened, own };
}

/** @param {Values} these @param {Values} those */
function differing(these, those) {
  /** @param {string} key */
  const differs = (key) =>
    these[key] !== those[key] && JSON.stringify(these[key]) !== JSON.stringify(those[key]);
  return Object.keys(these).filter(differs);
}

/** @param {Values} values */
function sourcesStillTrue(values) {
  const changed = differing(held.values, values);
  return Object.fromEntries(Object.entries(held.sources).filter(([key]) => !changed.includes(key)));
}

function remember() {
  held.past = [...held.past.slice(1 - MAX_HISTORY), snapshot()];
  held.future = [];
  endEdit();
}

/** A design's name and pins are no steps of its history. @param {Snapshot[]} from @param {Snapshot[]} to */
function step(from, to) {
  const next = from.pop();
  if (!next) return;
  to.push(snapshot());
  const { name, pins, isWorked } = held;
  Object.assign(held, next, next.id === held.id && { name, pins, isWorked });
  replacements += 1;
  endEdit();
  announce();
}
