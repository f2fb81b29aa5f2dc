// Keeps the page's state through a reload. Each module states its own share of the one record.

import { refuse } from "./notices.js";
import { page } from "./page.js";
import * as storage from "./storage.js";

const NO_ROOM = "The browser has no room to keep this design. Export it to keep it.";
const BLOCKED =
  "This browser keeps no data for this site, so a reload or another page will lose the design. " +
  "Export it, or copy its link.";

/** @type {Record<string, () => unknown>} */
const shares = {};
/** @type {Record<string, any>} */
let restored = {};
let isFull = false;

export async function open() {
  await storage.open();
  restored = (await storage.get(storage.inThisTab(page.problem))) ?? {};
  if (!storage.isBlocked()) return;
  if (!(await storage.takeCarried("told"))) refuse(BLOCKED);
  await storage.carry("told", true);
}

/**
 * From now on `current` is kept under this name. Returns what was kept there before.
 * @template T @param {string} name @param {() => T} current @returns {T | undefined}
 */
export function share(name, current) {
  shares[name] = current;
  return restored[name];
}

export async function save() {
  const record = Object.entries(shares).map(([name, current]) => [name, current()]);
  const kept = { ...restored, ...Object.fromEntries(record) };
  report(await storage.put(storage.inThisTab(page.problem), kept));
}

/** Says once that the storage is full. @param {boolean} hadRoom */
export function report(hadRoom) {
  if (!hadRoom && !isFull) refuse(NO_ROOM);
  isFull ||= !hadRoom;
}
