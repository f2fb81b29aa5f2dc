// A design's tables, such as its beams or its grids: a box for each cell.

/** @import { ColumnDescription, Markup, Values } from "../messages.js" */

import { options } from "../base/markup.js";
import { page } from "../base/page.js";
import * as parts from "../base/parts.js";
import * as store from "../store.js";
import * as boxes from "./boxes.js";
import * as units from "./units.js";

const ROWS_AT_A_TIME = 64;

/** @type {Record<string, number>} */
const rowsOnShow = {};
/** The row of each table that last had the keyboard. @type {Record<string, number>} */
const visited = {};
/** What each table's elements were built for. @type {Record<string, string>} */
const built = {};

/** @param {string} key */
export function show(key) {
  const columns = columnsOnShow(key);
  const rows = rowsOf(key).slice(0, rowsOnShow[key] ?? ROWS_AT_A_TIME);
  const titles = columns.map(([name, column]) => units.title(`${key}.${name}`, column));
  const shape = JSON.stringify([titles, rows.length, rowsOf(key).length]);
  if (built[key] !== shape) parts.send("grid", key, { children: table(key, titles, rows.length) });
  built[key] = shape;
  for (const [name, column] of columns) {
    const reading = units.reading(`${key}.${name}`);
    rows.forEach((row, index) => {
      const cell = parts.input("cell", `${key}/${index}/${name}`);
      const value = name in row ? row[name] : column.default;
      const read = units.isFresh(key) ? reading?.value[index] : undefined;
      if (column.kind === "switch") cell.checked = Boolean(value);
      else if (column.kind === "choice") cell.value = value ?? "";
      else if (reading) boxes.show(cell, value, column.unit, reading.unit, read);
    });
  }
}

/** @param {string} place The table's key, the row and the column, with slashes. @param {HTMLInputElement} cell */
export function edit(place, cell) {
  const [key, row, name] = place.split("/");
  const { kind, unit: stored } = page.fields[key].columns[name];
  /** @param {unknown} value */
  const put = (value, lasting = false) => {
    const rows = rowsOf(key);
    const changed = rows.with(Number(row), { ...rows[Number(row)], [name]: value });
    store.change({ [key]: changed }, { from: lasting && cell, lasting });
  };
  if (kind === "switch") return put(cell.checked);
  if (kind === "choice") return put(cell.value || null);
  boxes.watch(cell, () => {
    const unit = units.reading(`${key}.${name}`)?.unit ?? stored;
    const value = boxes.toValue(cell.value, stored, unit);
    boxes.claim(cell, value, unit);
    put(value, true);
  });
}

/** @param {string} place */
export function visit(place) {
  const [key, row] = place.split("/");
  visited[key] = Number(row);
}

/** Moves the keyboard up or down a column. @param {string} place @param {number} rows */
export function move(place, rows) {
  const [key, row, name] = place.split("/");
  const next = parts.input("cell", `${key}/${Number(row) + rows}/${name}`);
  next?.focus();
  next?.select?.();
}

/** @param {string} key */
export function showMore(key) {
  rowsOnShow[key] = 4 * (rowsOnShow[key] ?? ROWS_AT_A_TIME);
  show(key);
}

/** @param {string} key */
export function addRow(key) {
  const columns = Object.entries(page.fields[key].columns);
  const blank = Object.fromEntries(columns.map(([name, column]) => [name, column.default]));
  const rows = rowsOf(key);
  delete visited[key];
  rowsOnShow[key] = Math.max(rowsOnShow[key] ?? ROWS_AT_A_TIME, rows.length + 1);
  store.change({ [key]: [...rows, { ...(rows.at(-1) ?? blank) }] });
  show(key);
  parts.node("grid", key).scrollTop = parts.node("grid", key).scrollHeight;
}

/** @param {string} key */
export function removeRow(key) {
  const rows = rowsOf(key);
  const index = Math.min(visited[key] ?? Infinity, rows.length - 1);
  delete visited[key];
  if (rows.length) store.change({ [key]: rows.toSpliced(index, 1) });
}

/** One with a condition shows while a row uses it, or it is being typed in. @param {string} key */
function columnsOnShow(key) {
  /** @param {string} name */
  const isUsed = (name) =>
    rowsOf(key).some((row) => row[name]) ||
    parts.identify(document.activeElement).key.endsWith(`/${name}`);
  const columns = Object.entries(page.fields[key].columns);
  return columns.filter(([name, { when }]) => !when.length || isUsed(name));
}

/** @param {string} key @returns {Values[]} */
function rowsOf(key) {
  return store.state.values[key] ?? [];
}

/** @param {string} key @param {string[]} titles @param {number} count @returns {Markup[]} */
function table(key, titles, count) {
  if (!count) return [["p", {}, page.fields[key].blank]];
  const columns = columnsOnShow(key);
  const heads = columns.map(([, { help }], index) => ["th", { title: help }, titles[index]]);
  const rows = Array.from({ length: count }, (_, row) => [
    ...["tr", {}, ["th", { scope: "row" }, `${row + 1}`]],
    ...columns.map(([name, column]) => ["td", {}, cell(`${key}/${row}/${name}`, column, row)]),
  ]);
  const head = ["thead", {}, ["tr", {}, ["th", {}, "#"], ...heads]];
  const whole = ["table", {}, head, ["tbody", {}, ...rows]];
  const left = rowsOf(key).length - count;
  const more = { class: "btn btn-link btn-sm", "data-action": "moreRows", "data-key": key };
  return left ? [whole, ["button", more, `Show more of the other ${left} rows`]] : [whole];
}

/** @param {string} place @param {ColumnDescription} column @param {number} row */
function cell(place, { kind, label, blank, choices }, row) {
  const named = { id: parts.id("cell", place), "aria-label": `${label}, row ${row + 1}` };
  if (kind === "switch") return ["input", { ...named, type: "checkbox" }];
  const offered = Object.entries({ ...(blank && { "": blank }), ...choices });
  if (kind === "choice") return ["select", named, ...options(offered)];
  return ["input", { ...named, type: "text", autocomplete: "off", placeholder: blank }];
}
