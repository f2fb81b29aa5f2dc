// The units that the page shows, and the design's numbers in them. The server converts.

/** @import { Reading, Values, ViewAnswer } from "../messages.js" */

import { page } from "../base/page.js";
import * as server from "../base/server.js";
import * as vault from "../base/vault.js";
import * as store from "../store.js";

/** @type {Record<string, Reading>} */
let readings = {};
/** The values that they were read from. @type {Values} */
let read = {};

export function start() {
  server.user.units = JSON.parse(vault.preference(`units-${page.problem}`) ?? "{}");
}

/** @param {string} choice A switch and its unit, with a slash. */
export function choose(choice) {
  const [name, unit] = choice.split("/");
  server.user.units = { ...server.user.units, [name]: unit };
  vault.prefer(`units-${page.problem}`, JSON.stringify(server.user.units));
}

/** The fields that were not edited, yet now read otherwise: a length in λ, shown in mm, after a new frequency. @param {ViewAnswer} answer @param {Values} values */
export function rescaled(answer, values) {
  const moved = Object.entries(answer.readings ?? {}).filter(
    ([name, { unit, value }]) =>
      value !== null &&
      readings[name]?.unit === unit &&
      String(readings[name].value) !== String(value),
  );
  return moved.map(([name]) => name.split(".")[0]).filter((key) => read[key] === values[key]);
}

/** @param {ViewAnswer} answer @param {Values} values */
export function receive(answer, values) {
  if (!answer.readings) return;
  [readings, read] = [answer.readings, values];
  for (const button of document.querySelectorAll('[data-action="unit"]')) {
    const [name, unit] = String(button.getAttribute("data-key")).split("/");
    button.ariaPressed = String(answer.switches?.[name] === unit);
  }
}

/** @param {string} name A field's key, or "table.column". @returns {Reading | undefined} */
export const reading = (name) => readings[name];

/** Whether a field's reading is of its present value. @param {string} key */
export const isFresh = (key) => read[key] === store.state.values[key];

/** @param {string} name @param {{ label: string }} field */
export function title(name, { label }) {
  const unit = readings[name]?.unit;
  return unit ? `${label} (${unit})` : label;
}
