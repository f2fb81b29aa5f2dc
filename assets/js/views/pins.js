// Results that are kept on the plots, to compare. One with no name is named for what differs.

/** @import { Values } from "../messages.js" */

import { toast } from "../base/notices.js";
import { page } from "../base/page.js";
import * as parts from "../base/parts.js";
import * as server from "../base/server.js";
import * as store from "../store.js";
import * as result from "./result.js";
import * as tabs from "./tabs.js";

/** The Comparison tab is there while there are pins. */
export function start() {
  store.subscribe(() => {
    const hidden = !store.state.pins.length;
    parts.send("tab", "Comparison", { hidden });
    if (hidden && tabs.current === "Comparison") tabs.start();
  });
}

export async function pinPresent() {
  while (result.isBusy) await parts.pause(20); // for what was typed just now, and what follows it
  if (!result.answer.solved) return toast("There is no result to pin yet.", { error: true });
  add("", store.state.values);
}

/** Pins the published method, and shows ours. */
export async function pinRival() {
  const { name, paper, ours } =
    (await server.command("rivals", { values: store.state.values })) ?? {};
  if (name && paper && ours && add(name, paper)) store.load(ours);
}

/** @param {number} index @param {string} name */
export function rename(index, name) {
  const pin = store.state.pins[index];
  if (pin && name !== pin.name) store.setPins(store.state.pins.with(index, { ...pin, name }));
}

/** @param {number} index */
export const remove = (index) => store.setPins(store.state.pins.toSpliced(index, 1));

/** @param {number} index */
export const load = (index) => store.load(store.state.pins[index].values);

/** @param {string} name @param {Values} values */
function add(name, values) {
  const others = store.state.pins.filter((pin) => !name || pin.name !== name);
  if (others.length >= page.maxPins) {
    toast(`There is room for ${page.maxPins} pins. Unpin one first.`, { error: true });
    return false;
  }
  tabs.show("Comparison");
  store.setPins([...others, { name, values }]);
  return true;
}
