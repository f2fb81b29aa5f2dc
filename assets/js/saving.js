// Puts the design among the saved ones after each edit, and lists those on the home page.

import { send } from "./base/components.js";
import { toast } from "./base/notices.js";
import { page } from "./base/page.js";
import * as savedDesigns from "./base/saved-designs.js";
import * as tabState from "./base/tab-state.js";
import * as history from "./history.js";
import * as solving from "./solving.js";

const PATIENCE_MS = 400;

/** How many saves are waiting or under way. */
export let unsaved = 0;
/** When this tab last saved or opened each design, by its id. @type {Record<string, number>} */
let stamps = {};
/** @type {(history.Snapshot & { summary?: string }) | null} */
let saved = null;
let timer = 0;
let saving = Promise.resolve();

/** Saving waits for the result, so as not to hold it up. */
export function start() {
  stamps = tabState.share("stamps", () => stamps) ?? {};
  if (history.state.id in stamps) saved = history.snapshot();
  history.subscribe(({ isSolved }) => {
    if (timer) clearTimeout(timer);
    else unsaved += 1;
    timer = setTimeout(enqueue, isSolved ? 20 : PATIENCE_MS);
  });
}

/** Says whether there was such a design. @param {string} id */
export async function open(id) {
  const [entry, design] = [await savedDesigns.entry(id), await savedDesigns.design(id)];
  if (!design || entry?.problem !== page.problem) return false;
  stamps[id] = entry.at;
  history.open({ ...design, id, isWorked: true });
  saved = history.snapshot();
  return true;
}

/** Returns the entries for the home page, with their times in the user's own language. */
export async function list() {
  /** @param {number} at */
  const time = (at) => new Date(at).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  return (await savedDesigns.list()).map((entry) => ({ ...entry, time: time(entry.at) }));
}

export const showList = async () => send("saved-designs", await list());

/** @param {string} id */
export async function forget(id) {
  const [entry, design] = [await savedDesigns.entry(id), await savedDesigns.design(id)];
  await savedDesigns.remove(id);
  await showList();
  if (!entry) return;
  const take = () => savedDesigns.save(entry, design).then(showList);
  toast(`Deleted ${entry.name || "the design"}.`, { offer: { label: "Undo", take } });
}

function enqueue() {
  timer = 0;
  saving = saving.then(save).finally(() => unsaved--);
}

async function save() {
  const [{ id, name, values, pins, isWorked }, { summary = "" }] = [history.state, solving.result];
  const isEdited = saved?.values !== values || saved.name !== name || saved.pins !== pins;
  if (isWorked && (isEdited || (saved?.summary ?? summary) !== summary)) {
    // If another tab has saved it since, both versions are kept.
    const listed = await savedDesigns.entry(id);
    const isForked = listed && id in stamps && listed.at !== stamps[id];
    if (isForked && id === history.state.id) history.branch();
    const design = history.snapshot();
    saved = { ...design, summary };
    const about = { problem: page.problem, name: design.name, summary, pins: design.pins.length };
    const entry = { id: design.id, ...about, at: Date.now() };
    if (await savedDesigns.save(entry, design)) stamps[entry.id] = entry.at;
    else tabState.report(false);
  }
  await tabState.save();
}
