// Sliders and boxes for numbers inside a table or a list. Only the server knows what a turn changes.

/** @import { KnobState, Markup, Values, ViewAnswer } from "../messages.js" */

import * as parts from "../base/parts.js";
import * as server from "../base/server.js";
import * as store from "../store.js";
import * as boxes from "./boxes.js";

export let isBusy = false;
/** @type {KnobState[]} */
let knobs = [];
/** The latest value of each knob that is yet to be sent. @type {Map<string, number | string>} */
const wanted = new Map();
/** @type {Values} */
let lastValid = {};
let isRefused = false;

/** @param {ViewAnswer} answer @param {Values} values The design that it answers. */
export function receive(answer, values) {
  isRefused = !answer.knobs;
  if (!answer.knobs || !parts.find("knobs")) return;
  lastValid = values;
  const labels = String(knobs.map(({ label }) => label));
  knobs = answer.knobs;
  if (labels !== String(knobs.map(({ label }) => label)))
    parts.send("knobs", "", { children: knobs.map(control) });
  // A later answer is on its way: this one would pull a thumb back.
  if (!isBusy && Object.keys(values).every((key) => values[key] === store.state.values[key]))
    knobs.forEach(show);
}

/** @param {string} key @param {HTMLInputElement} slider */
export function slide(key, slider) {
  boxes.showFill(slider);
  parts.input("knob-value", key).value = slider.value;
  turn(key, withUnit(key, slider.value));
}

/** @param {string} key @param {HTMLInputElement} box */
export function edit(key, box) {
  boxes.watch(box, () => {
    boxes.claim(box, box.value, knobs[Number(key)].unit);
    turn(key, withUnit(key, box.value));
  });
}

/** @param {string} key @param {number | string} value A number in the stored unit, or text. */
export async function turn(key, value) {
  wanted.set(key, value);
  if (isBusy) return;
  isBusy = true;
  for (const [key, value] of wanted) {
    wanted.delete(key);
    // The last valid design may lack the turn before this one, so it serves only after a refusal.
    const values = isRefused ? lastValid : store.state.values;
    const answer = await server.ask("turn", { key, value, values });
    parts.write("knob-error", key, answer.errorText ?? answer.error ?? "");
    if (answer.changes) store.change(answer.changes, { from: `knob ${key}` });
  }
  isBusy = false;
}

/** @param {string} key @param {string} text */
function withUnit(key, text) {
  return boxes.withUnit(text, "", knobs[Number(key)].unit);
}

/** A knob holds no text, so its box keeps what was typed only while it has the keyboard. @param {KnobState} knob @param {number} index */
function show(knob, index) {
  const [key, box] = [`${index}`, parts.input("knob-value", `${index}`)];
  const isTyped = box === document.activeElement && !store.state.future.length;
  if (!isTyped) {
    boxes.show(box, Number(knob.value.toPrecision(6)), knob.unit, knob.unit, undefined);
    parts.write("knob-error", key, "");
  }
  boxes.showSlider(parts.input("knob", key), knob, knob.value);
  parts.write("knob-unit", key, knob.unit);
}

/** @param {KnobState} knob @param {number} index @returns {Markup} */
function control({ label }, index) {
  /** @param {string} kind */
  const id = (kind) => parts.id(kind, `${index}`);
  const box = { type: "text", autocomplete: "off", class: "form-control form-control-sm" };
  return [
    "div",
    { class: "control control-number", "data-label": label },
    [
      "div",
      { class: "control-head" },
      ["span", { class: "control-name" }, ["label", { for: id("knob-value") }, label]],
      ["input", { type: "range", id: id("knob"), "aria-label": label }],
      ["input", { ...box, id: id("knob-value") }],
      ["span", { class: "unit", id: id("knob-unit") }],
    ],
    ["div", { class: "control-error", id: id("knob-error") }],
  ];
}
