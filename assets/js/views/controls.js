// Shows the design in its controls, and turns their events into changes.

/** @import { Values } from "../messages.js" */

import { page } from "../base/page.js";
import * as parts from "../base/parts.js";
import * as store from "../store.js";

const TABLE_ROWS = 8; // more than this scroll
const TYPING_PAUSE_MS = 600;

/** @type {Values} */
const shown = {};
/** @type {string | null} */
let flagged = null;

export function show() {
  for (const [key, field] of Object.entries(page.fields)) {
    const value = store.state.values[key];
    parts.set("control", key, { hidden: !store.holds(field.when) && key !== flagged });
    if (field.kind !== "file" && !(key in shown && shown[key] === value)) put(key, value);
  }
  page.actions.forEach((when, index) => {
    parts.set("action", `${index}`, { hidden: !store.holds(when) });
  });
  parts.set("undo", "", { disabled: !store.state.past.length });
  parts.set("redo", "", { disabled: !store.state.future.length });
}

/** @param {number[]} range @param {number} value */
export function within([start, stop], value) {
  return Math.min(Math.max(value, start), stop);
}

/** @param {string} key @param {unknown} value */
export function edit(key, value) {
  // An emptied list is an empty list; an emptied number is none.
  const emptied = value === "" || value === undefined || value === null;
  const empty = page.fields[key].kind === "list" ? [] : null;
  store.change({ [key]: emptied ? empty : value }, { from: key });
}

/**
 * Dash reports a box only some time after it is left: too late for a click on Run or Export.
 * So a box is read as it is left, and after a pause in typing.
 */
export function watchTyping() {
  let timer = 0;
  for (const type of ["input", "change"]) {
    document.addEventListener(type, (event) => {
      const box = /** @type {HTMLInputElement} */ (event.target);
      if (!box.matches("[data-field] > .control-head > .form-control")) return;
      clearTimeout(timer);
      if (type === "change") read(box);
      else timer = setTimeout(read, TYPING_PAUSE_MS, box);
    });
  }
}

/** @param {string} key @param {Array<{ rowIndex: number, colId: string, data: Values }>} edits */
export function editCells(key, edits) {
  const rows = [...store.state.values[key]];
  for (const { rowIndex, colId, data } of edits) {
    rows[rowIndex] = { ...rows[rowIndex], [colId]: data[colId] };
  }
  shown[key] = rows; // the grid shows it already, and keeps its cursor
  store.change({ [key]: rows });
}

/** @param {string} key */
export function addRow(key) {
  const rows = store.state.values[key] ?? [];
  store.change({ [key]: [...rows, { ...(rows.at(-1) ?? page.fields[key].newRow) }] });
}

/** @param {string} key */
export function removeRow(key) {
  const rows = store.state.values[key] ?? [];
  const selected = dash_ag_grid.getApi({ kind: "grid", key }).getFocusedCell()?.rowIndex;
  const index = Math.min(selected ?? Infinity, rows.length - 1);
  if (rows.length) store.change({ [key]: rows.toSpliced(index, 1) });
}

/**
 * Marks the control at fault, and brings it into view even if its method is not chosen.
 * @param {string | null | undefined} faulty
 */
export function flag(faulty, message = "") {
  const key = faulty && faulty in page.fields ? faulty : null;
  if (flagged && flagged !== key) parts.write("error", flagged, "");
  if (key) parts.write("error", key, message);
  if (key === flagged) return;
  flagged = key;
  show();
  if (key) parts.unfold(key);
}

/** @param {HTMLInputElement} box */
function read(box) {
  const { key } = JSON.parse(box.id);
  const value = box.type === "number" && box.value !== "" ? Number(box.value) : box.value;
  if (parts.learn("input", key, "value", value)) edit(key, value);
}

/** @param {string} key @param {any} value */
function put(key, value) {
  const { kind, slider } = page.fields[key];
  shown[key] = value;
  if (kind === "table") {
    const rows = value ?? [];
    const height = 50 + 26 * Math.max(2, Math.min(rows.length, TABLE_ROWS));
    parts.send("grid", key, { rowData: structuredClone(rows), style: { height } }); // it edits in place
  } else if (kind === "list") {
    parts.set("input", key, { value: Array.isArray(value) ? value.join(", ") : (value ?? "") });
  } else {
    parts.set("input", key, { value: value ?? "" });
    if (slider) parts.set("slider", key, { value: within(slider, value ?? slider[0]) });
  }
}
