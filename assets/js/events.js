// Hands the events of the page's parts to whoever deals with them.

import { jobOf, takeChanges } from "./actions.js";
import * as files from "./base/files.js";
import { toast } from "./base/notices.js";
import { page } from "./base/page.js";
import * as parts from "./base/parts.js";
import * as server from "./base/server.js";
import * as store from "./store.js";
import * as boxes from "./views/boxes.js";
import * as controls from "./views/controls.js";
import * as knobs from "./views/knobs.js";
import * as pins from "./views/pins.js";
import * as plots from "./views/plots.js";
import * as result from "./views/result.js";
import * as sharing from "./views/sharing.js";
import * as sweep from "./views/sweep.js";
import * as tables from "./views/tables.js";
import * as uploads from "./views/uploads.js";

/** @typedef {Record<string, (key: string, control: HTMLInputElement) => unknown>} Listeners */

/** On each keystroke or move. @type {Listeners} */
const INPUTS = {
  input: controls.edit,
  slider: controls.slide,
  cell: tables.edit,
  knob: knobs.slide,
  "knob-value": knobs.edit,
  name: (_, { value }) => store.rename(value.trim()),
  sweep: (name, { value }) => sweep.edit(name, value),
};

/** When it is chosen or left. @type {Listeners} */
const CHANGES = {
  reuse: (key, { value }) => value !== "none" && uploads.reuse(key, Number(value)),
  table: (_, { value }) => result.chooseTable(value),
  pin: (index, { value }) => pins.rename(Number(index), value.trim()),
  upload: (_, picker) => takeFiles(picker, picker.files),
  open: (_, picker) => takeFiles(picker, picker.files),
};

/** From Dash's own components. @type {Record<string, (key: string, value: any) => unknown>} */
const HEARD = {
  answer: (_, answer) => answer && server.receive(answer),
  step: (channel, step) => step && jobOf(channel).step(step),
  done: (channel, outcome) => outcome && jobOf(channel).end(outcome),
  option: (name, value) =>
    parts.learn("option", name, "value", value) && uploads.choose(name, value ?? null),
};

export let isReadingFiles = false;

export function start() {
  for (const [type, listeners] of Object.entries({ input: INPUTS, change: CHANGES })) {
    document.addEventListener(type, ({ target }) => {
      const { kind = "", key } = parts.identify(target);
      listeners[kind]?.(key, /** @type {HTMLInputElement} */ (target));
    });
  }
  for (const type of ["change", "focusout"]) document.addEventListener(type, leaveBox);
  document.addEventListener("focusin", ({ target }) => {
    const { kind, key } = parts.identify(target);
    if (kind === "cell") tables.visit(key);
  });
  for (const type of ["dragover", "dragleave", "drop"]) document.addEventListener(type, onDrag);
}

/** Dash calls this when a property of one of its components changes. */
export function dispatch() {
  for (const { prop_id: name, value } of dash_clientside.callback_context.triggered) {
    const [, id] = name.match(/^(\{.*\})\.\w+$/) ?? [];
    if (!id) continue;
    const { kind, key } = JSON.parse(id);
    HEARD[kind](key, value);
  }
}

/** A click, a box or an outline on a plot. @param {string} key @param {plots.Picked} picked */
export function pick(key, { points, range, lassoPoints }) {
  const asked = { key, values: store.state.values };
  if (range && page.boxable.includes(key)) {
    plots.clearSelection(key);
    // A box on a panel beside the plot has other axes.
    if (range.x) server.command("box", { ...asked, x: range.x, y: range.y }).then(takeChanges);
  } else if (lassoPoints) {
    const { x, y } = lassoPoints;
    plots.clearSelection(key);
    if (x && y) server.command("lasso", { ...asked, x, y }).then(takeChanges);
  } else if (points?.length && !range) {
    const [{ x, y }] = points;
    if (key === sweep.PLOT) sweep.load([x, y]);
    else if (page.clickable.includes(key))
      server.command("click", { ...asked, x, y }).then(takeChanges);
  }
}

/** All that is typed in one visit to a box is one step of the history. @param {Event} event */
function leaveBox({ target }) {
  if (!(target instanceof HTMLInputElement && target.type === "text")) return;
  boxes.flush();
  store.endEdit();
}

/** A file dropped beside every zone goes to Open, and not to the browser. @param {Event} event */
function onDrag(event) {
  const { dataTransfer, target, type } = /** @type {DragEvent} */ (event);
  if (!dataTransfer?.types.includes("Files") || !(target instanceof Element)) return;
  event.preventDefault();
  const zone = target.closest("[data-field]")?.querySelector(".drop-zone");
  zone?.classList.toggle("dragging", type === "dragover");
  if (type === "drop")
    takeFiles(zone?.querySelector("input") ?? parts.input("open"), dataTransfer.files);
}

/** @param {HTMLInputElement} picker @param {FileList | null} given */
async function takeFiles(picker, given) {
  const [{ kind, key }, chosen] = [parts.identify(picker), [...(given ?? [])]];
  picker.value = ""; // so that the same file can come again
  if (!chosen.length || !uploads.accepts(key, chosen, picker.multiple)) return;
  isReadingFiles = true;
  const control = parts.find("control", key);
  control?.classList.add("reading");
  try {
    const loaded = await Promise.all(chosen.map(files.load));
    await (kind === "open" ? sharing.open(loaded) : uploads.take(key, loaded));
  } catch (error) {
    toast(/** @type {Error} */ (error).message, { error: true });
  }
  control?.classList.remove("reading");
  isReadingFiles = false;
}
