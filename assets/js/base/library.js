// The designs that outlive their tab. Each has a short entry for the list, and a record.

import * as vault from "./vault.js";

/** @typedef {{ id: string, problem: string, name: string, summary: string, pins: number, at: number }} Entry */

const ENTRY = "recent/";
const OF_A_TAB = /^\d+(-\d+){3}\/(?!parcel$)([a-z-]+)$/;

/** Gives false if there was no room. @param {Entry} entry @param {object} design */
export async function save(entry, design) {
  const lasting = { lasting: true };
  return (
    (await vault.put(`design/${entry.id}`, design, lasting)) &&
    vault.put(ENTRY + entry.id, entry, lasting)
  );
}

/** @param {string} id @returns {Promise<Entry | undefined>} */
export const entry = (id) => vault.get(ENTRY + id);

/** @param {string} id */
export const design = (id) => vault.get(`design/${id}`);

/** @param {string} id */
export async function remove(id) {
  await vault.remove(ENTRY + id);
  await vault.remove(`design/${id}`);
}

/** The latest first. @returns {Promise<Entry[]>} */
export async function list() {
  if (!(await vault.get("adopted"))) await adoptUnlisted();
  const keys = (await vault.keys()).filter((key) => key.startsWith(ENTRY));
  return (await Promise.all(keys.map(vault.get))).sort((a, b) => b.at - a.at);
}

/** The first release kept a design for its tab alone. Those that were worked on join the list. */
async function adoptUnlisted() {
  for (const id of await vault.keys()) {
    const problem = id.match(OF_A_TAB)?.[2];
    const kept = problem && (await vault.get(id))?.design;
    if (!kept || kept.id || !(kept.past.length || kept.pins.length)) continue;
    const { values, sources, opened, pins } = kept;
    const listed = { id, problem, name: "", summary: "", pins: pins.length, at: Date.now() };
    await save(listed, { values, sources, opened, pins });
  }
  await vault.put("adopted", true, { lasting: true });
}
