// Hands the events of Dash's components to whoever deals with them.

import { about, jobOf, takeChanges } from "./actions.js";
import { page } from "./base/page.js";
import * as parts from "./base/parts.js";
import * as server from "./base/server.js";
import * as controls from "./views/controls.js";
import * as knobs from "./views/knobs.js";
import * as pins from "./views/pins.js";
import * as plots from "./views/plots.js";
import * as result from "./views/result.js";
import * as sharing from "./views/sharing.js";
import * as sweep from "./views/sweep.js";
import * as uploads from "./views/uploads.js";

/** For properties that we set too, whose echoes are passed over. @type {Record<string, (key: string, value: any) => unknown>} */
const EDITS = {
  input: controls.edit,
  slider: controls.edit,
  knob: (key, value) => value !== null && knobs.turn(key, value),
  option: uploads.choose,
  reuse: (key, index) => index !== "none" && uploads.reuse(key, Number(index)),
  sweep: sweep.edit,
  table: (_, name) => result.chooseTable(name),
};

/** @type {Record<string, (key: string, value: any, filename: any) => unknown>} */
const EVENTS = {
  answer: (_, answer) => server.receive(answer),
  step: (channel, step) => jobOf(channel).step(step),
  done: (channel, outcome) => jobOf(channel).end(outcome),
  grid: controls.editCells,
  pin: (index, name) => pins.rename(Number(index), name),
  upload,
  open,
  graph,
};

export function dispatch() {
  const { triggered, states } = dash_clientside.callback_context;
  for (const { prop_id: name, value } of triggered) {
    const [, id, prop] = name.match(/^(\{.*\})\.(\w+)$/) ?? [];
    if (!id) continue;
    const { kind, key } = JSON.parse(id);
    if (kind in EDITS) {
      if (parts.learn(kind, key, prop, value)) EDITS[kind](key, value ?? null);
    } else if (value) {
      EVENTS[kind](key, value, states[`${id}.filename`]);
    }
  }
}

/** @param {string} key @param {string} contents @param {string} name */
function upload(key, contents, name) {
  parts.send("upload", key, { contents: null }); // so that the same file can come again
  uploads.read(key, { name, contents });
}

/** @param {string} key @param {string[]} contents @param {string[]} names */
function open(key, contents, names) {
  parts.send("open", key, { contents: null });
  const files = names.map((name, index) => ({ name, contents: contents[index] }));
  if (files.length) server.command("open", { files }).then(sharing.deliver);
}

/**
 * @param {string} key
 * @param {{ points?: Array<{ x: number, y: number }>, range?: { x: number[], y: number[] }, lassoPoints?: object }} picked
 */
function graph(key, { points, range, lassoPoints }) {
  if (range && page.boxable.includes(key)) {
    plots.clearSelection(key);
    server.command("box", { ...about(key), x: range.x, y: range.y }).then(takeChanges);
  } else if (points?.length && !range && !lassoPoints) {
    const [{ x, y }] = points;
    if (key === sweep.PLOT) sweep.load([x, y]);
    else if (page.clickable.includes(key))
      server.command("click", { ...about(key), x, y }).then(takeChanges);
    parts.send("graph", key, { clickData: null });
  }
}
