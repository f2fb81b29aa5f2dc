// The edges and levels of a mask, which can be dragged. The server knows what a move changes.

/** @import { HandleState } from "../messages.js" */

import { render } from "../base/markup.js";
import * as parts from "../base/parts.js";
import * as server from "../base/server.js";
import * as store from "../store.js";

const LEAST_MOVE_PX = 3;
const LEAST_LENGTH_PX = 24;

/** By the plot's name. @type {Record<string, HandleState[]>} */
const handles = {};
let isDragging = false;

export function start() {
  document.addEventListener("pointerdown", (event) => {
    if (event.target instanceof HTMLElement && event.target.matches(".handle"))
      drag(event.target, event);
  });
}

/** A design that is wrong has none. @param {Record<string, HandleState[]> | undefined} given */
export function receive(given) {
  for (const name of Object.keys(given ?? handles)) {
    handles[name] = given?.[name] ?? [];
    place(name);
  }
}

/** Lays a plot's handles over it, as far as they are within its axes. @param {string} name */
export function place(name) {
  const { layer, axes } = layerOf(name);
  if (isDragging || !handles[name] || !axes) return;
  const look = handles[name].map(({ label, axis }) => ({
    class: `handle handle-${axis}`,
    "data-label": label,
  }));
  render(
    layer,
    look.map((attributes) => ["div", attributes]),
  );
  handles[name].forEach(({ axis, at, span }, index) => {
    const [along, across] = axis === "x" ? [axes.x, axes.y] : [axes.y, axes.x];
    const [from, to] = span.map((end) => within(across, across.d2p(end))).sort((a, b) => a - b);
    const [pixel, length] = [along.d2p(at), Math.max(to - from, LEAST_LENGTH_PX)];
    const element = /** @type {HTMLElement} */ (layer.children[index]);
    element.hidden = !(Math.abs(pixel - within(along, pixel)) < 1);
    element.style.setProperty("--at", `${along._offset + pixel}px`);
    element.style.setProperty("--from", `${across._offset + (from + to - length) / 2}px`);
    element.style.setProperty("--length", `${length}px`);
  });
}

/** @param {HTMLElement} element @param {PointerEvent} down */
function drag(element, down) {
  const name = parts.identify(element.closest(".graph")).key;
  const { layer, axes } = layerOf(name);
  const index = [...layer.children].indexOf(element);
  const { axis, at, label } = handles[name][index];
  if (!axes) return;
  const along = axes[axis];
  /** @param {PointerEvent} event */
  const moved = (event) => (axis === "x" ? event.x - down.x : event.y - down.y);
  let value = at;
  isDragging = true;
  down.preventDefault();
  element.setPointerCapture(down.pointerId);
  element.onpointermove = (event) => {
    value = rounded(along, within(along, along.d2p(at) + moved(event)));
    element.style.setProperty("--at", `${along._offset + along.d2p(value)}px`);
    element.dataset.label = `${label}: ${String(value).replace("-", "−")}`;
  };
  /** @param {PointerEvent} event */
  const release = async (event) => {
    element.onpointermove = element.onpointerup = element.onpointercancel = null;
    element.dataset.label = label;
    const isMove = event.type === "pointerup" && Math.abs(moved(event)) >= LEAST_MOVE_PX;
    const asked = { key: name, handle: index, value, values: store.state.values };
    const answer = isMove ? await server.command("drag", asked) : null;
    isDragging = false;
    if (answer?.changes) store.change(answer.changes);
    else place(name);
  };
  element.onpointerup = element.onpointercancel = release;
}

/** The roundest value within a pixel or two. @param {PlotlyAxis} axis @param {number} pixel */
function rounded(axis, pixel) {
  const value = axis.p2d(pixel);
  const rough = 2 * Math.abs(axis.p2d(pixel + 1) - value);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((size) => size * decade >= rough) ?? 10);
  return Number((Math.round(value / step) * step).toPrecision(10));
}

/** @param {PlotlyAxis} axis @param {number} pixel */
function within(axis, pixel) {
  return Math.min(Math.max(pixel, 0), axis._length);
}

/** @param {string} name */
function layerOf(name) {
  const [plot, layer] = parts.node("graph", name).children;
  const { xaxis: x, yaxis: y } = /** @type {PlotlyElement} */ (plot)._fullLayout ?? {};
  return { layer, axes: x && y ? { x, y } : null };
}
