// Draws plots in the order that they are needed: the main one at once, the others one at a time.
// Plotly takes about 25 ms a plot, which would otherwise hold up a slider.

/** @import { Update } from "../messages.js" */

import { page } from "../base/page.js";
import * as parts from "../base/parts.js";
import * as server from "../base/server.js";

export let isDrawing = false;
/** @type {Map<string, Record<string, unknown>>} */
const waiting = new Map();
let zoom = 0;

/** Zoom is kept while a design is edited, and dropped when another is opened. */
export function dropZoom() {
  zoom += 1;
}

/** @param {Update[]} updates */
export function draw(updates = []) {
  for (const [{ kind, key }, props] of updates) {
    if (kind === "graph") props.figure.layout.uirevision += ` ${zoom}`;
    if (kind === "graph" && key !== page.plots[0]) waiting.set(key, props);
    else parts.set(kind, key, props);
  }
  drawWaiting();
}

/** @param {string} name */
export function clearSelection(name) {
  const plot = parts.node("graph", name).querySelector(".js-plotly-plot");
  if (plot) Plotly.relayout(plot, { selections: [] });
}

async function drawWaiting() {
  if (isDrawing) return;
  isDrawing = true;
  while (waiting.size) {
    await parts.pause(25);
    const all = [...waiting];
    const next = all.find(([name]) => isInView(name)) ?? (server.isBusy() ? null : all[0]);
    if (!next) continue;
    parts.set("graph", ...next);
    waiting.delete(next[0]);
  }
  isDrawing = false;
}

/** @param {string} name */
function isInView(name) {
  const { top, bottom } = parts.node("plot", name).getBoundingClientRect();
  return bottom > 0 && top < innerHeight - 80;
}
