// Keeps the page's state through a reload. Each module states its own share of the one record.

import { toast } from "./notices.js";
import { page } from "./page.js";
import * as vault from "./vault.js";

/** @type {Record<string, () => unknown>} */
const shares = {};
/** @type {Record<string, any>} */
let restored = {};

export async function open() {
  await vault.open();
  restored = (await vault.get(vault.inThisTab(page.problem))) ?? {};
}

/**
 * From now on `current` is kept under this name. Gives what was kept there before.
 * @template T @param {string} name @param {() => T} current @returns {T | undefined}
 */
export function share(name, current) {
  shares[name] = current;
  return restored[name];
}

export async function keep() {
  const record = Object.entries(shares).map(([name, current]) => [name, current()]);
  const kept = { ...restored, ...Object.fromEntries(record) };
  if (await vault.put(vault.inThisTab(page.problem), kept)) return;
  toast("The browser has no room to keep this design.", { error: true });
}
