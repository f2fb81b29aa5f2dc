// Files: has the server read them, follows the choices in the import panel, and keeps the last few
// patterns for every page to reuse.

/** @import { File as Upload, JobNews, ReadAnswer, Source, Values } from "messages" */
/** @import { Trigger } from "./base/components.js" */

import { element, identify, isSame, part, propsOf, put, send } from "./base/components.js";
import { refuse, toast } from "./base/notices.js";
import { page } from "./base/page.js";
import { ask, upload } from "./base/server.js";
import * as storage from "./base/storage.js";
import * as controls from "./controls.js";
import * as history from "./history.js";
import { Job } from "./job.js";
import * as sharing from "./sharing.js";

/** @typedef {{ value: Values | null, source?: Source | null, frequency?: unknown }} Held A field's data, and how it was read. */

const SENT_AHEAD_FROM_BYTES = 200_000;
const IN_ONE_REQUEST_BYTES = 20_000_000;
const PATTERNS_KEPT = 8;
const PATTERNS = "shelf";

/** How many files are being sent or read. */
export let reading = 0;
/** @type {Held[]} */
let patterns = [];
/** Files that wait for a choice, and are not in the design yet. @type {history.Sources} */
const questions = {};
/** @type {Record<string, Held>} */
const shown = {};
/** The end of each field's latest reading. @type {Record<string, Promise<unknown>>} */
const queues = {};
/** @type {Promise<JobNews>} */
let jobQueue = Promise.resolve({});

export async function start() {
  patterns = (await storage.get(PATTERNS)) ?? [];
  offerPatterns();
  history.subscribe(() => {
    for (const [key, { kind }] of Object.entries(page.fields)) {
      if (kind === "file" || kind === "table") showPanel(key);
    }
  });
  for (const type of ["change", "drop"]) addEventListener(type, screenFiles, { capture: true });
}

/** Takes what a dcc.Upload has loaded: for a field, or for Open. @param {Trigger} trigger */
export async function take({ kind, key, value }) {
  const names = [propsOf(part(kind, key))?.filename].flat();
  const loaded = [value].flat().map((contents, index) => ({ name: names[index], contents }));
  // The same file may come again, and must then count as a change.
  put(part(kind, key), { contents: null });
  Object.assign(element(part(kind, key))?.querySelector("input") ?? {}, { value: "" });
  const isMuch = loaded.reduce((sum, each) => sum + each.contents.length, 0) > IN_ONE_REQUEST_BYTES;
  await whileReading(key, async () => {
    /** @type {Upload[]} */
    const files = [];
    for (const { name, contents } of loaded) {
      const isLarge = isMuch || contents.length > (SENT_AHEAD_FROM_BYTES * 4) / 3;
      files.push(isLarge ? { name, digest: await upload(name, contents) } : { name, contents });
    }
    if (kind === "open") return open(files);
    return readNow(key, files.length > 1 ? { name: `${files.length} files.zip`, files } : files[0]);
  });
}

/**
 * Reads a file again with an option changed. Dash also reports a control that it has just added,
 * so each control's row holds the value that is already known.
 * @param {Trigger} trigger
 */
export function choose({ key: name, value }) {
  const [key, option] = name.split("/");
  const row = propsOf(part("option-row", name));
  if (!row || isSame(row["data-known"], value)) return;
  put(row.id, { "data-known": value });
  readAgain(key, () => ({ newChoice: { [option]: value } }));
}

/** What was guessed becomes the user's own choice, and is no longer warned of. @param {string} key */
export function confirm(key) {
  readAgain(key, ({ options }) => ({
    choices: Object.fromEntries(options.map((each) => [each.key, each.value])),
  }));
}

/** Forgets a file that waits for a choice. @param {string} key */
export function cancel(key) {
  delete questions[key];
  showPanel(key);
}

/** @param {string} key @param {number} index */
export function reuse(key, index) {
  const { value, source } = patterns[index];
  delete questions[key];
  history.change({ [key]: value }, { sources: { [key]: source } });
  put(part("reuse", key), { value: "" });
}

/** @param {string} key */
const sourceOf = (key) => questions[key] ?? history.state.sources[key] ?? null;

/** @param {string} key @param {(source: Source) => object} changesTo */
function readAgain(key, changesTo) {
  whileReading(key, async () => {
    const source = sourceOf(key);
    if (source) await readNow(key, { ...source, ...changesTo(source) });
  });
}

/** @param {string} key @param {Upload} file */
export const read = (key, file) => whileReading(key, () => readNow(key, file));

/** @param {string} key @param {Upload} file */
async function readNow(key, file) {
  const answer = await askOrRun("read", { key, mayAsk: true, ...file });
  if (answer?.error) refuseFile(key, answer.errorText ?? answer.error);
  if (!answer || answer.error) return showPanel(key, { afresh: true }); // undoes a refused choice
  if (!answer.changes) {
    questions[key] = answer.source;
    return showPanel(key);
  }
  delete questions[key];
  history.change(answer.changes, { sources: { [key]: answer.source } });
  if (page.fields[key].isPattern)
    keepPattern({ value: answer.changes[key], source: answer.source });
}

/** @param {Upload[]} files */
async function open(files) {
  const answer = await askOrRun("open", { files });
  const key = answer?.offer;
  if (!key) return answer && sharing.take(answer);
  const take = () => {
    controls.unfold([key]);
    return read(key, files[0]);
  };
  const label = `Use it as ${page.fields[key].label}`;
  toast(`${files[0].name} is a pattern, not a design.`, { offer: { label, take } });
}

/**
 * Small files are read at once, and large ones in a job. Returns null if the user cancels that.
 * @param {"read" | "open"} command @param {object} request @returns {Promise<ReadAnswer | null>}
 */
async function askOrRun(command, request) {
  const asked = { values: history.state.values, ...request };
  const answer = await ask(command, asked);
  if (!answer.needsJob) return answer;
  /** @param {(end: JobNews) => void} onEnd */
  const start = (onEnd) => new Job("read", { onEnd }).start({ command, asked });
  jobQueue = jobQueue.then(() => new Promise(start));
  const end = await jobQueue;
  if (end.error) return end.isCancelled ? null : end;
  return end.read ?? { error: "The server's cache was emptied meanwhile. Load the file again." };
}

/**
 * Each reading of a field waits for the one before, so that a quick second choice builds on the
 * first, and a slow file never replaces a later one.
 * @param {string} key @param {() => Promise<unknown>} work
 */
async function whileReading(key, work) {
  reading += 1;
  element(part("control", key))?.toggleAttribute("data-reading", true);
  const turn = (queues[key] ?? Promise.resolve())
    .then(work)
    .catch((error) => refuseFile(key, error.message));
  queues[key] = turn;
  await turn;
  element(part("control", key))?.toggleAttribute("data-reading", queues[key] !== turn);
  reading -= 1;
}

/**
 * A dcc.Upload loads any file whole, and is silent about one that it refuses. So what is too much
 * is stopped here first. A file that is dropped beside a zone goes to its field's zone, or to Open.
 * @param {Event} event
 */
function screenFiles(event) {
  const target = /** @type {HTMLInputElement} */ (event.target);
  const given = event instanceof DragEvent ? event.dataTransfer?.files : target.files;
  if (!given?.length) return;
  const zone = target.closest(".drop-zone");
  const near =
    zone ?? target.closest("[data-field]")?.querySelector(".drop-zone") ?? element("open");
  const picker = /** @type {HTMLInputElement} */ (near?.querySelector("input"));
  const { key } = identify(picker.closest("[id]")?.id ?? "");
  const bytes = [...given].reduce((sum, { size }) => sum + size, 0);
  const limit = page.fields[key]?.maxBytes ?? page.maxFileBytes;
  const what = given.length > 1 ? `These ${given.length} files are` : `${given[0].name} is`;
  const size = `${(bytes / 1e6).toFixed(1)} MB, and the limit is ${limit / 1e6} MB`;
  if (given.length > 1 && !picker.multiple)
    refuseFile(key, "This field takes one file. Choose only one.");
  else if (bytes > limit) refuseFile(key, `${what} ${size}. Export fewer angles or frequencies.`);
  else if (zone) return;
  else
    Object.assign(picker, { files: given }).dispatchEvent(new Event("change", { bubbles: true }));
  event.preventDefault();
  event.stopPropagation();
}

/** @param {string} key @param {string} error */
function refuseFile(key, error) {
  refuse(error);
  if (key) put(part("error", key), { children: `${error} The design is unchanged.` });
}

/** @param {string} key */
function showPanel(key, { afresh = false } = {}) {
  const [{ values }, source] = [history.state, sourceOf(key)];
  const before = shown[key] ?? { value: null, source: null };
  // A table's rows have their own grid, so its panel is only about the file.
  const value = page.fields[key].kind === "file" ? values[key] : null;
  const frequency = value?.band_ghz?.length ? values.frequency_ghz : undefined;
  const isShown = before.value === value && before.source === source;
  if (!afresh && isShown && before.frequency === frequency) return;
  shown[key] = { value, source, frequency };
  send({ panel: key, store: "request" }, { problem: page.problem, key, ...shown[key] });
}

/** @param {Held} held */
async function keepPattern(held) {
  /** @type {Held[]} */
  const kept = (await storage.get(PATTERNS)) ?? [];
  const others = kept.filter(({ value }) => value?.name !== held.value?.name);
  patterns = [held, ...others].slice(0, PATTERNS_KEPT);
  storage.put(PATTERNS, patterns);
  offerPatterns();
}

function offerPatterns() {
  const options = patterns.map(({ value }, index) => ({ label: value?.name, value: `${index}` }));
  for (const key of options.length ? Object.keys(page.fields) : []) {
    if (page.fields[key].isPattern) put(part("reuse", key), { options, class_name: "" });
  }
}
