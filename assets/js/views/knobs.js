// Sliders for numbers inside a table. Only the server knows what a turn changes.

/** @import { KnobState, Values, ViewAnswer } from "../messages.js" */

import * as parts from "../base/parts.js";
import * as server from "../base/server.js";
import * as store from "../store.js";
import { within } from "./controls.js";

const HOLD_MS = 1000; // a thumb in the user's hand is left alone for this long

/** Of the sliders that the page has. @type {string[]} */
export let labels = [];
export let isBusy = false;
/** The latest value of each knob that is yet to be sent. @type {Map<string, number>} */
const wanted = new Map();
/** @type {Values} */
let lastValid = {};
let isRefused = false;
let turnedAt = 0;
let timer = 0;

/** @param {ViewAnswer} answer @param {Values} values The design that it answers. */
export function receive({ fingerprint, knobs, knobControls }, values) {
  isRefused = !fingerprint;
  if (fingerprint) lastValid = values;
  if (!knobs) return;
  if (knobControls) {
    labels = knobs.map(({ label }) => label);
    parts.forget("knob");
    parts.send("knobs", "", { children: knobControls });
  }
  showAfter(knobControls ? 50 : 0, knobs);
}

/** @param {string} key @param {number} value */
export async function turn(key, value) {
  wanted.set(key, value);
  if (isBusy) return;
  isBusy = true;
  for (const [key, value] of wanted) {
    wanted.delete(key);
    // The last valid design may lack the turn before this one, so it serves only after a refusal.
    const values = isRefused ? lastValid : store.state.values;
    const answer = await server.command("turn", { key, value, values });
    if (answer?.changes) store.change(answer.changes, { from: `knob ${key}` });
  }
  isBusy = false;
  turnedAt = Date.now();
}

/** @param {number} delay @param {KnobState[]} knobs */
function showAfter(delay, knobs) {
  clearTimeout(timer);
  timer = setTimeout(show, delay, knobs);
}

/** @param {KnobState[]} knobs */
function show(knobs) {
  const exist = !knobs.length || parts.find("knob-value", `${knobs.length - 1}`);
  if (!exist) return showAfter(50, knobs);
  const lastEditWasATurn = store.lastEdit.from?.startsWith("knob ");
  const turning = isBusy || (lastEditWasATurn && Date.now() - turnedAt < HOLD_MS);
  knobs.forEach(({ value, unit, slider: [min, max, step] }, index) => {
    const text = `${Number(value.toPrecision(5))}${unit === "°" ? "" : " "}${unit}`;
    parts.write("knob-value", `${index}`, text);
    if (!turning)
      parts.set("knob", `${index}`, { min, max, step, value: within([min, max], value) });
  });
  if (turning) showAfter(HOLD_MS, knobs);
}
