// The designs that outlive their tab. Each has a short entry for the list, and a record.

import * as storage from "./storage.js";

/** @import { SavedDesign as Entry } from "messages" */

const ENTRY = "recent/";
const OF_A_TAB = /^\d+(-\d+){3}\/(?!parcel$)([a-z-]+)$/;

/** Saves a design. Returns false if there was no room. @param {Entry} entry @param {object} design */
export async function save(entry, design) {
  const lasting = { lasting: true };
  return (
    (await storage.put(`design/${entry.id}`, design, lasting)) &&
    storage.put(ENTRY + entry.id, entry, lasting)
  );
}

/** @param {string} id @returns {Promise<Entry | undefined>} */
export const entry = (id) => storage.get(ENTRY + id);

/** @param {string} id */
export const design = (id) => storage.get(`design/${id}`);

/** @param {string} id */
export async function remove(id) {
  await storage.remove(ENTRY + id);
  await storage.remove(`design/${id}`);
}

/** Returns the entries, the latest first. @returns {Promise<Entry[]>} */
export async function list() {
  if (!(await storage.get("adopted"))) await adoptUnlisted();
  const keys = (await storage.keys()).filter((key) => key.startsWith(ENTRY));
  return (await Promise.all(keys.map(storage.get))).sort((a, b) => b.at - a.at);
}

/** The first release kept a design for its tab alone. Those that were worked on join the list. */
async function adoptUnlisted() {
  for (const id of await storage.keys()) {
    const problem = id.match(OF_A_TAB)?.[2];
    const kept = problem && (await storage.get(id))?.design;
    if (!kept || kept.id || !(kept.past.length || kept.pins.length)) continue;
    const { values, sources, opened, pins } = kept;
    const listed = { id, problem, name: "", summary: "", pins: pins.length, at: Date.now() };
    await save(listed, { values, sources, opened, pins });
  }
  await storage.put("adopted", true, { lasting: true });
}
