// The edges and levels of a mask, which can be dragged. The server lists them in a figure's
// layout.meta, and knows what a move changes.

/** @import { HandleState } from "messages" */

import { isRefused } from "./base/notices.js";
import { ask } from "./base/server.js";
import * as history from "./history.js";

const LEAST_MOVE_PX = 3;
const LEAST_LENGTH_PX = 24;

/** @type {WeakMap<Element, HTMLElement>} */
const layers = new WeakMap();
let isDragging = false;

/** Lays handles over a plot from now on, whenever it is drawn. @param {PlotlyElement} plot */
export function watch(plot) {
  if (layers.has(plot) || !plot.on) return;
  const layer = Object.assign(document.createElement("div"), { className: "handles" });
  layers.set(plot, layer);
  plot.after(layer);
  for (const event of ["plotly_afterplot", "plotly_react"])
    plot.on(event, () => place(plot, layer));
  place(plot, layer);
}

/** @param {PlotlyElement} plot @param {HTMLElement} layer */
function place(plot, layer) {
  const { xaxis: x, yaxis: y } = plot._fullLayout ?? {};
  if (isDragging || !x || !y) return;
  /** @type {HandleState[]} */
  const handles = plot.layout.meta?.handles ?? [];
  layer.toggleAttribute("data-stacked", Boolean(plot.layout.meta?.stacked));
  const grips = handles.map((handle, index) => {
    const { axis, at, span, label } = handle;
    const [along, across] = axis === "x" ? [x, y] : [y, x];
    const [from, to] = span.map((end) => within(across, across.d2p(end))).sort((a, b) => a - b);
    const [pixel, length] = [along.d2p(at), Math.max(to - from, LEAST_LENGTH_PX)];
    const grip = document.createElement("div");
    grip.className = `handle handle-${axis}`;
    grip.dataset.label = label;
    grip.hidden = !(Math.abs(pixel - within(along, pixel)) < 1);
    grip.style.setProperty("--at", `${along._offset + pixel}px`);
    grip.style.setProperty("--from", `${across._offset + (from + to - length) / 2}px`);
    grip.style.setProperty("--length", `${length}px`);
    grip.onpointerdown = async (down) => {
      const value = await drag(grip, handle, along, down);
      const key = plot.closest("[data-plot]")?.getAttribute("data-plot");
      const asked = { key, handle: index, value, values: history.state.values };
      const answer = value === null ? {} : await ask("drag", asked);
      isDragging = false;
      if (!isRefused(answer) && answer.changes) history.change(answer.changes);
      else place(plot, layer);
    };
    return grip;
  });
  layer.replaceChildren(...grips);
}

/**
 * Returns the value at which the grip is let go, or null if it has hardly moved.
 * @param {HTMLElement} grip @param {HandleState} handle @param {PlotlyAxis} along
 * @param {PointerEvent} down @returns {Promise<number | null>}
 */
function drag(grip, { axis, at, label }, along, down) {
  /** @param {PointerEvent} event */
  const moved = (event) => (axis === "x" ? event.x - down.x : event.y - down.y);
  let value = at;
  isDragging = true;
  down.preventDefault();
  grip.setPointerCapture(down.pointerId);
  grip.onpointermove = (event) => {
    value = rounded(along, within(along, along.d2p(at) + moved(event)));
    grip.style.setProperty("--at", `${along._offset + along.d2p(value)}px`);
    grip.dataset.label = `${label}: ${String(value).replace("-", "−")}`;
  };
  return new Promise((resolve) => {
    grip.onpointerup = grip.onpointercancel = (event) => {
      grip.onpointermove = null;
      resolve(event.type === "pointerup" && Math.abs(moved(event)) >= LEAST_MOVE_PX ? value : null);
    };
  });
}

/** Returns the roundest value within a pixel or two. @param {PlotlyAxis} axis @param {number} pixel */
function rounded(axis, pixel) {
  const value = axis.p2d(pixel);
  const rough = 2 * Math.abs(axis.p2d(pixel + 1) - value);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((size) => size * decade >= rough) ?? 10);
  return Number((Math.round(value / step) * step).toPrecision(10));
}

/** @param {PlotlyAxis} axis @param {number} pixel */
const within = (axis, pixel) => Math.min(Math.max(pixel, 0), axis._length);
