// The design's name, and its place among the saved designs, where each edit puts it.

import * as keeper from "../base/keeper.js";
import * as library from "../base/library.js";
import { page } from "../base/page.js";
import * as parts from "../base/parts.js";
import * as store from "../store.js";
import * as units from "./units.js";

const PATIENCE_MS = 400;
const SUMMARISED_KEYS = 4;

/** When this tab last saved or opened each design, by its id. @type {Record<string, number>} */
let stamps = {};
/** @type {store.Snapshot | null} */
let saved = null;
let timer = 0;
let unsaved = 0;
let saving = Promise.resolve();

export const isBusy = () => unsaved > 0;

/** Saving waits for the result, so as not to hold it up. */
export function start() {
  stamps = keeper.share("stamps", () => stamps) ?? {};
  if (store.state.id in stamps) saved = store.snapshot();
  store.subscribe(({ isSolved }) => {
    const { name } = store.state;
    if (parts.input("name").value.trim() !== name) parts.send("name", "", { value: name });
    if (timer) clearTimeout(timer);
    else unsaved += 1;
    timer = setTimeout(enqueue, isSolved ? 20 : PATIENCE_MS);
  });
}

/** Says whether there was such a design. @param {string} id */
export async function open(id) {
  const [entry, design] = [await library.entry(id), await library.design(id)];
  if (!design || entry?.problem !== page.problem) return false;
  stamps[id] = entry.at;
  store.open({ ...design, id, isWorked: true });
  saved = store.snapshot();
  return true;
}

function enqueue() {
  timer = 0;
  saving = saving.then(save).finally(() => unsaved--);
}

async function save() {
  const { id, name, values, pins, isWorked } = store.state;
  const isNews = saved?.values !== values || saved.name !== name || saved.pins !== pins;
  if (isWorked && isNews) {
    // If another tab has saved it since, both versions are kept.
    const listed = await library.entry(id);
    if (listed && id in stamps && listed.at !== stamps[id] && id === store.state.id) store.branch();
    saved = store.snapshot();
    const entry = entryFor(saved);
    if (await library.save(entry, saved)) stamps[entry.id] = entry.at;
    else keeper.report(false);
  }
  await keeper.keep();
}

/** @param {store.Snapshot} design @returns {library.Entry} */
function entryFor({ id, name, own, pins }) {
  const summary = own.slice(-SUMMARISED_KEYS).flatMap(inWords).join(", ");
  return { id, problem: page.problem, name, summary, pins: pins.length, at: Date.now() };
}

/** @param {string} key */
function inWords(key) {
  const [field, value, reading] = [page.fields[key], store.state.values[key], units.reading(key)];
  if (field?.kind === "choice") return field.choices[value] ?? [];
  if (field?.kind === "file") return value?.name ?? [];
  if (typeof reading?.value !== "number") return [];
  const unit = ["", "°"].includes(reading.unit) ? reading.unit : ` ${reading.unit}`;
  return `${field.label} ${String(reading.value).replace("-", "−")}${unit}`;
}
