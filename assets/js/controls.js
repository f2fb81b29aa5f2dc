// Turns what the user does to a control into a step of the history, and gives the controls the
// properties that the server worked out for the design. What is typed goes to the server as text.

/** @import { SolveResult, TableView, Values } from "messages" */
/** @import { Trigger } from "./base/components.js" */

import { element, identify, inHtml, isSame, part, pause, propsOf, put } from "./base/components.js";
import { page } from "./base/page.js";
import { ask, user } from "./base/server.js";
import * as storage from "./base/storage.js";
import * as history from "./history.js";

const TYPING_PAUSE_MS = 600;
/** A slider's own box follows it this much later, so that a quick plot is drawn first. */
const BOX_DELAY_MS = 120;
export const ENDS_IN_A_UNIT = /(?:[\p{L}°%"″]|[λf][0₀])[\s.,;\]\p{Cf}]*$/u;

/** The latest value of each knob that is yet to be sent. @type {Map<string, string>} */
export const turns = new Map();
/** The box whose text has yet to be taken. @type {Trigger | null} */
export let typing = null;

/** Each control's value as last seen or set, since Dash reports our own updates as events too. */
const known = new Map();
/** The control that made the latest edit. It is left as the user has it. */
let source = "";
/** @type {{ revealed: string | null, tables: Record<string, TableView> }} */
const wanted = { revealed: null, tables: {} };
/** The row of each table that last had the keyboard. @type {Record<string, number>} */
const visitedRow = {};
/** @type {Record<string, string>} */
let typedUnits = {};
/** While the design is refused: the last good one, for a knob to be turned back. @type {Values | null} */
let fallback = null;
/** @type {Values} */
let lastValid = {};
let timer = 0;

export function start() {
  user.units = JSON.parse(storage.preference(`units-${page.problem}`) ?? "{}");
  history.subscribe(({ isSolved, from }) => {
    if (!isSolved) source = from ?? "";
    if (known.get("name")?.trim() !== history.state.name) setValue("name", history.state.name);
  });
}

/** Returns what a request says of the controls. */
export function view() {
  const keys = Object.keys(page.fields);
  const shapes = keys.map((key) => [key, propsOf(part("control", key))?.["data-shape"]]);
  shapes.push(["knobs", propsOf("knobs")?.["data-shape"]]);
  return { ...wanted, tables: { ...wanted.tables }, shapes: Object.fromEntries(shapes) };
}

/** @param {Trigger} trigger */
export function edit(trigger) {
  const { kind, key, value } = trigger;
  const name = inHtml(part(kind, key));
  if (!known.has(name) || isSame(known.get(name), value)) return;
  known.set(name, value);
  if (kind === "name") return history.rename(value.trim());
  if (typing && inHtml(part(typing.kind, typing.key)) !== name) flush();
  if (kind === "unit-switch") return chooseUnit(key, value);
  if (!element(name)?.matches('[type="text"]')) return take(trigger);
  typing = trigger;
  clearTimeout(timer);
  timer = setTimeout(flush, TYPING_PAUSE_MS);
}

/** Takes the text that is being typed. */
export function flush() {
  const typed = typing;
  typing = null;
  if (typed) take(typed, true);
}

/** All that is typed in one visit to a box is one step of the history. @param {Element} box */
export function leave(box) {
  if (!(box instanceof HTMLInputElement && box.type === "text")) return;
  edit({ ...identify(box.id), value: box.value });
  flush();
  history.endEdit();
}

/** @param {Element} control */
export function visit(control) {
  const { kind, key } = identify(control.id);
  if (kind !== "cell") return;
  const [table, row, column] = key.split("/");
  visitedRow[table] = Number(row);
  wanted.tables[table] = { ...wanted.tables[table], column };
}

/** @param {Trigger} trigger It is a click on Add row, Remove row or Show more. */
export function editRows({ kind, key }) {
  const [table, rowsShown] = key.split("/");
  /** @type {Values[]} */
  const rows = history.state.values[table] ?? [];
  const index = Math.min(visitedRow[table] ?? Infinity, rows.length - 1);
  delete visitedRow[table];
  if (kind === "remove-row") {
    if (rows.length) history.change({ [table]: rows.toSpliced(index, 1) });
    return;
  }
  wanted.tables[table] = { rows: kind === "add-row" ? rows.length + 1 : 4 * Number(rowsShown) };
  if (kind === "more-rows") return history.announce();
  history.change({ [table]: [...rows, { ...(rows.at(-1) ?? page.fields[table].blankRow) }] });
}

/** @param {SolveResult} result @param {Values} values The design that it answers. */
export function show({ controls = [], typedUnits: units, error }, values) {
  const present = history.state.values;
  const movedOn = Object.keys(present).filter((key) => present[key] !== values[key]);
  // A later answer is on its way for these, and this one would pull a thumb or a text back.
  if (movedOn.length || turns.size || typing?.kind === "knob-value") movedOn.push("knobs");
  if (typing) movedOn.push(typing.key.split("/")[0]);
  const rebuilt = new Set();
  for (const [id, { value, ...props }, key] of controls) {
    const name = inHtml(id);
    if (key && movedOn.includes(key)) continue;
    if (props["data-shape"]) rebuilt.add(key);
    if (rebuilt.has(key) && value !== undefined) known.set(name, value);
    else if (value === undefined) put(id, props);
    else if (name !== source) setValue(id, value, props);
  }
  typedUnits = units ?? typedUnits;
  if (!error) lastValid = values;
  fallback = error ? lastValid : null;
  put("undo", { disabled: !history.state.past.length });
  put("redo", { disabled: !history.state.future.length });
}

/** Opens the groups that hold these fields. @param {string[]} keys */
export function unfold(keys) {
  openGroups(keys.flatMap((key) => page.fields[key]?.group ?? []));
}

/** @param {string[]} titles */
export function openGroups(titles) {
  put("groups", {
    active_item: [...new Set([...(propsOf("groups")?.active_item ?? []), ...titles])],
  });
}

/** Brings a field's control into view, and gives it the keyboard. @param {string} key */
export async function reveal(key) {
  if (!(key in page.fields)) return;
  wanted.revealed = key;
  if (propsOf(part("control", key))?.hidden) history.announce();
  unfold([key]);
  while (wanted.revealed === key && !element(part("control", key))?.offsetHeight) await pause(20);
  const control = element(part("control", key));
  control?.scrollIntoView({ block: "nearest" });
  const first = control?.querySelector(".cells input, button");
  (element(part("input", key)) ?? /** @type {HTMLElement | null} */ (first))?.focus();
  const backgroundColor = ["var(--accent-wash)", "transparent"];
  control?.animate({ backgroundColor }, { duration: 2000, easing: "ease-in" });
}

/** @param {Trigger} trigger */
function take({ kind, key, value }, isTyped = false) {
  const from = inHtml(part(kind, key));
  const [field, row, column] = key.split("/");
  const text = withUnit(`${value}`, typedUnits[column ? `${field}/${column}` : key]);
  if (kind === "slider" || kind === "knob") {
    const box = part(kind === "knob" ? "knob-value" : "input", key);
    setTimeout(() => source === from && setValue(box, `${known.get(from)}`), BOX_DELAY_MS);
  }
  if (kind === "knob" || kind === "knob-value") return turn(key, `${value}`, from);
  let taken = value === "" ? null : value;
  if (page.fields[field].kind === "list") {
    taken = withUnit(value.replace(/^\s*\[|[\s,;\]]+$/g, ""), typedUnits[key]) || [];
  } else if (isTyped || kind === "slider") {
    taken =
      `${Number(text)}` === text && Number.isFinite(Number(text)) ? Number(text) : text || null;
  }
  if (kind === "cell") {
    const rows = history.state.values[field];
    taken = rows.with(Number(row), { ...rows[Number(row)], [column]: taken });
  }
  const isMerged = isTyped || kind === "slider";
  history.change({ [field]: taken }, { from: isMerged ? from : "", lasting: isTyped });
}

/** Only the server knows what a knob changes. @param {string} key @param {string} text */
export async function turn(key, text, from = "") {
  const isTurning = turns.size > 0;
  turns.set(key, text);
  source = from;
  while (!isTurning && turns.size) {
    const [[key, value]] = turns;
    const answer = await ask("turn", { key, value, values: fallback ?? history.state.values });
    if (turns.get(key) === value) turns.delete(key);
    put(part("knob-error", key), { children: answer.errorText ?? answer.error ?? "" });
    if (answer.changes) history.change(answer.changes, { from: source });
  }
}

/** @param {string} name @param {string} unit */
function chooseUnit(name, unit) {
  user.units = { ...user.units, [name]: unit };
  storage.prefer(`units-${page.problem}`, JSON.stringify(user.units));
  history.announce();
}

/** A bare number is in the unit shown. @param {string} text @param {string | undefined} unit */
function withUnit(text, unit) {
  const isBare = unit && text.trim() && !ENDS_IN_A_UNIT.test(text);
  return isBare ? `${text.trim()} ${unit}` : text.trim();
}

/** @param {import("./base/components.js").Id} id @param {unknown} value */
function setValue(id, value, props = {}) {
  const name = inHtml(id);
  // If the user has just moved it, and that event has yet to arrive, it must not be moved back.
  const isNew = !known.has(name) || !isSame(known.get(name), value);
  known.set(name, value);
  put(id, isNew ? { ...props, value } : props);
}
