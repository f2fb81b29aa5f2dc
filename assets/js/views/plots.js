// Draws plots in the order that they are needed: the main one at once, the others one at a time.
// Plotly takes about 25 ms a plot, which would otherwise hold up a slider.

import { toast } from "../base/notices.js";
import { page } from "../base/page.js";
import * as parts from "../base/parts.js";
import * as handles from "./handles.js";

/** @typedef {{ data: object[], layout: Record<string, any> }} Figure */
/** @typedef {{ x: number[], y: number[] }} Shape */
/** @typedef {{ points?: Array<{ x: number, y: number }>, range?: Shape, lassoPoints?: Partial<Shape> }} Picked */

const SMALL = { showlegend: false, margin: { l: 56, r: 10, t: 8, b: 44 } };
const WITH_LASSO = { modeBarButtonsToRemove: ["zoomIn2d", "zoomOut2d", "autoScale2d", "select2d"] };
const NARROW_PX = 420;
const NARROW_LEGEND = { font: { size: 10 }, maxheight: 0.25, xref: "container" };

export let isDrawing = false;
/** Kept when Plotly is there to draw with. @type {Promise<unknown>} */
export let loaded;
/** @type {Map<string, Figure>} */
const figures = new Map();
/** @type {Set<string>} */
const waiting = new Set();
/** The plots that a job is drawing, each with a mark at its place in its tab. @type {Map<string, Comment>} */
const live = new Map();
/** @type {(name: string, picked: Picked) => void} */
let onPick = () => {};
let zoom = 0;

/** @param {typeof onPick} listener For a click, a box or an outline on a plot. */
export function start(listener) {
  onPick = listener;
  loaded = new Promise((onload) => {
    const onerror = () => toast("The plots could not be loaded. Reload the page.", { error: true });
    const script = { src: page.plotly, onload, onerror };
    document.head.append(Object.assign(document.createElement("script"), script));
  });
  const sizes = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      const name = parts.identify(target).key;
      const { width, height } = plotOf(name)._fullLayout ?? {};
      const isOff = width !== target.clientWidth || height !== target.clientHeight;
      if (figures.has(name) && target.clientWidth && isOff) waiting.add(name);
    }
    drawWaiting();
  });
  for (const graph of document.querySelectorAll(".plot > .graph")) sizes.observe(graph);
}

/** Zoom is kept while a design is edited, and dropped when another is opened. */
export function dropZoom() {
  zoom += 1;
}

/** Those that a job is drawing are left to it. @param {Record<string, Figure | null>} given */
export function draw(given = {}) {
  for (const [name, figure] of Object.entries(given)) if (!live.has(name)) take(name, figure);
  drawWaiting();
}

/** A running job's plots come out of their tabs, to stand beside the main one. @param {Record<string, Figure>} given */
export function drawLive(given = {}) {
  for (const [name, figure] of Object.entries(given)) {
    const card = parts.node("plot", name);
    if (!live.has(name)) {
      const place = new Comment();
      live.set(name, place);
      card.classList.add("live");
      card.before(place);
      if (name !== page.mainPlot) parts.node("live").append(card);
    }
    take(name, figure);
  }
  drawWaiting();
}

export function endLive() {
  for (const [name, place] of live) {
    parts.node("plot", name).classList.remove("live");
    place.replaceWith(parts.node("plot", name));
  }
  live.clear();
}

/** @param {string} name */
export function clearSelection(name) {
  Plotly.relayout(plotOf(name), { selections: [] });
}

/** @param {string} name */
function plotOf(name) {
  return /** @type {PlotlyElement} */ (parts.node("graph", name).firstElementChild);
}

/** @param {string} name @param {Figure | null} figure */
function take(name, figure) {
  parts.send("plot", name, { hidden: !figure });
  if (!figure) return;
  figure.layout.uirevision += ` ${zoom}`;
  figures.set(name, figure);
  if (name === page.mainPlot && window.Plotly) render(name);
  else waiting.add(name);
}

async function drawWaiting() {
  if (isDrawing || !waiting.size) return;
  isDrawing = true;
  await loaded;
  for (const name of waiting) {
    await parts.pause(10);
    render(name);
  }
  isDrawing = false;
}

/** One that is out of sight has no size. It is drawn when it gets one. @param {string} name */
function render(name) {
  waiting.delete(name);
  const [plot, figure] = [plotOf(name), figures.get(name)];
  const { clientWidth: width, clientHeight: height } = parts.node("graph", name);
  if (!figure || !width) return;
  const isNew = !plot._fullLayout;
  const small = live.has(name) && name !== page.mainPlot && SMALL;
  const config = { ...page.plotConfig, toImageButtonOptions: { filename: name, scale: 2 } };
  // Its button is the way back to drawing, after a zoom.
  if (figure.layout.dragmode === "lasso") Object.assign(config, WITH_LASSO);
  const legend = { ...figure.layout.legend, ...(width < NARROW_PX && NARROW_LEGEND) };
  Plotly.react(plot, figure.data, { ...figure.layout, legend, ...small, width, height }, config);
  handles.place(name);
  if (!isNew) return;
  for (const event of ["plotly_click", "plotly_selected"]) {
    plot.on(event, (picked) => picked && onPick(name, picked));
  }
  plot.on("plotly_relayout", () => handles.place(name));
}
