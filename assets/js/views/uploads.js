// Files: reading them, the import panel, and the shelf of patterns that all pages share.

/** @import { File as Upload, Source, Values } from "../messages.js" */

import { options } from "../base/markup.js";
import { openDialog, toast } from "../base/notices.js";
import { page } from "../base/page.js";
import * as parts from "../base/parts.js";
import * as server from "../base/server.js";
import * as vault from "../base/vault.js";
import * as store from "../store.js";
import * as reading from "./reading.js";

/** @typedef {{ value: Values, source?: Source | null, frequency?: unknown }} Held A field's data, and how it was read. */

const SHELF_SIZE = 8;

/** @type {Held[]} */
let shelf = [];
/** Files that wait for a choice, and are not in the design yet. @type {store.Sources} */
const questions = {};
/** @type {Record<string, Held>} */
const shown = {};

export async function start() {
  shelf = (await vault.get("shelf")) ?? [];
  showShelf();
}

export function show() {
  for (const [key, { kind }] of Object.entries(page.fields)) {
    if (kind === "file" || kind === "table") showPanel(key);
  }
}

/** @param {string} key @param {Upload} file */
export async function read(key, file) {
  parts.node("control", key).classList.add("reading");
  const answer = await reading.ask("read", {
    key,
    values: store.state.values,
    mend: true,
    ...file,
  });
  parts.node("control", key).classList.remove("reading");
  parts.write("error", key, "");
  if (!answer || answer.error) {
    if (answer?.error) refuse(key, answer.errorText ?? answer.error);
    showPanel(key, { afresh: true }); // puts back a refused option
  } else if (answer.changes) {
    delete questions[key];
    store.change(answer.changes, { sources: { [key]: answer.source } });
    if (page.fields[key].isPattern) shelve({ value: answer.changes[key], source: answer.source });
  } else {
    questions[key] = answer.source;
    showPanel(key);
  }
}

/** @param {string} key */
export function paste(key) {
  const title = `${page.fields[key].label}: paste columns from a spreadsheet or a text file`;
  openDialog({
    title,
    text: "",
    label: "Read",
    confirm: (text) => read(key, { name: "pasted", text }),
  });
}

/** @param {string} name The field's key and the option's, with a slash. @param {unknown} value */
export function choose(name, value) {
  const [key, option] = name.split("/");
  const source = sourceOf(key);
  if (!source) return;
  const choices = { ...source.choices, [option]: value };
  if (value === null || value === "") delete choices[option];
  // The unit of one column says nothing of another's.
  if (option.startsWith("column")) delete choices.scale;
  read(key, { name: source.name, digest: source.digest, choices });
}

/** What was guessed becomes the user's own choice, and is no longer warned of. @param {string} key */
export function confirm(key) {
  const source = sourceOf(key);
  if (!source) return;
  const choices = Object.fromEntries(source.options.map((option) => [option.key, option.value]));
  read(key, { name: source.name, digest: source.digest, choices });
}

/** @param {string} key */
export function dropQuestion(key) {
  delete questions[key];
  showPanel(key);
}

/** @param {string} key @param {number} index */
export function reuse(key, index) {
  const { value, source } = shelf[index];
  delete questions[key];
  store.change({ [key]: value }, { sources: { [key]: source } });
  showShelf();
}

/** Refuses what is too much, before it is read. @param {string} key @param {File[]} files @param {boolean} several */
export function accepts(key, files, several) {
  const bytes = files.reduce((sum, { size }) => sum + size, 0);
  const [size, limit] = [(bytes / 1e6).toFixed(1), page.maxFileBytes / 1e6];
  const what = files.length > 1 ? `These ${files.length} files are` : `${files[0].name} is`;
  if (files.length > 1 && !several) refuse(key, "This takes one file at a time.");
  else if (bytes > page.maxFileBytes)
    refuse(key, `${what} ${size} MB, and the limit is ${limit} MB. Export less of it.`);
  else return true;
  return false;
}

/** @param {string} key @param {Upload[]} files */
export function take(key, files) {
  return read(key, files.length > 1 ? { name: `${files.length} files.zip`, files } : files[0]);
}

/** @param {string | null | undefined} key @param {string} message */
function refuse(key, message) {
  toast(message, { error: true });
  if (key) parts.write("error", key, `${message} The design is as it was.`);
}

/** @param {string} key */
function sourceOf(key) {
  return questions[key] ?? store.state.sources[key] ?? null;
}

/** @param {string} key */
async function showPanel(key, { afresh = false } = {}) {
  const [source, before] = [sourceOf(key), shown[key]];
  // A table's rows have their own grid, so its panel is only about the file.
  const value = page.fields[key].kind === "file" ? store.state.values[key] : null;
  const frequency = value?.band_ghz?.length ? store.state.values.frequency_ghz : null;
  const isShown = before?.value === value && before?.source === source;
  if (!afresh && isShown && before.frequency === frequency) return;
  const now = { value, source, frequency };
  shown[key] = now;
  const isFilled = value || source?.question || (source && page.fields[key].kind === "table");
  const answer = isFilled ? await server.command("panel", { key, ...now }) : null;
  if (shown[key] !== now) return;
  for (const option of source?.options ?? []) {
    parts.learn("option", `${key}/${option.key}`, "value", option.value);
  }
  parts.send("panel", key, { children: answer?.children ?? null });
}

/** @param {Held} held */
async function shelve(held) {
  /** @type {Held[]} */
  const kept = (await vault.get("shelf")) ?? [];
  shelf = [held, ...kept.filter(({ value }) => value.name !== held.value.name)].slice(
    0,
    SHELF_SIZE,
  );
  vault.put("shelf", shelf);
  showShelf();
}

function showShelf() {
  const kept = options(shelf.map(({ value }, index) => [`${index}`, value.name]));
  const children = [...options([["none", "Or reuse an earlier upload…"]]), ...kept];
  for (const [key, field] of Object.entries(page.fields)) {
    if (!field.isPattern) continue;
    parts.send("reuse", key, { children, value: "none", hidden: !kept.length });
  }
}
