// The Sweep tab: its form, its plot as it fills in, and a click on that plot.

/** @import { JobNews, SweepJob, SweepRequest, Values } from "../messages.js" */

import * as keeper from "../base/keeper.js";
import { toast } from "../base/notices.js";
import { page } from "../base/page.js";
import * as parts from "../base/parts.js";
import * as server from "../base/server.js";
import * as store from "../store.js";
import { within } from "./controls.js";
import { CANCELLED, Job } from "./job.js";

/** @typedef {Omit<SweepRequest, "problem">} Run */

export const PLOT = "parameter-sweep";
/** @type {Job<SweepJob>} */
export const job = new Job("sweep", { onStep: receive, onEnd: ended });

/** @type {Values} */
let form = { "y.key": "none" };
/** The design, axes and outcomes of the last sweep. @type {Run | null} */
let run = null;
/** @type {number[][]} */
let axisValues = [];
let isDrawing = false;
let isOutdated = false;

/** A sweep that a reload cut off starts again; the cache holds the points it had solved. */
export function start() {
  const kept = keeper.share("sweep", () => ({ form, run, token: job.token }));
  form = kept?.form ?? form;
  run = kept?.run ?? null;
  if (!kept?.token || !run) return;
  job.token = kept.token;
  job.start({ values: run.values, axes: run.axes });
}

export function show() {
  const options = Object.entries(page.fields)
    .filter(([, { kind, when }]) => ["integer", "number"].includes(kind) && store.holds(when))
    .map(([value, { title }]) => ({ value, label: title }));
  const offered = options.map(({ value }) => value);
  if (!offered.includes(form["x.key"]))
    vary("x", offered.includes(page.sweepKey) ? page.sweepKey : offered[0]);
  if (!offered.includes(form["y.key"])) vary("y", "none");
  parts.set("sweep", "x.key", { options });
  parts.set("sweep", "y.key", { options: [{ value: "none", label: "Nothing else" }, ...options] });
  for (const [name, value] of Object.entries(form)) parts.set("sweep", name, { value });
  for (const name of ["y.start", "y.stop", "y.count"]) {
    parts.set("sweep", name, { disabled: form["y.key"] === "none" });
  }
}

/** @param {string} name @param {any} value */
export function edit(name, value) {
  if (name.endsWith(".key")) vary(name[0], value);
  else form[name] = value;
  show();
  keeper.keep();
  if (name === "metric") draw();
}

export async function begin() {
  const axes = ["x", "y"].map(typedAxis).filter(({ key }) => key !== "none");
  const planned = { values: store.state.values, axes };
  if (!(await plot(planned))) return;
  run = planned;
  job.start(planned);
}

export async function draw() {
  isOutdated = true;
  if (isDrawing || !run) return;
  isDrawing = true;
  while (isOutdated) {
    isOutdated = false;
    await plot(run);
  }
  isDrawing = false;
}

/** Loads the design of the nearest point. @param {number[]} clicked */
export function load(clicked) {
  if (!run) return;
  const point = run.axes.map(({ key }, index) => ({
    key,
    value: nearest(axisValues[index], clicked[index]),
  }));
  const changes = Object.fromEntries(point.map(({ key, value }) => [key, value]));
  store.load({ ...run.values, ...changes }, { opened: false });
  toast(
    `Loaded ${point.map(({ key, value }) => `${page.fields[key].title} = ${value}`).join(", ")}.`,
  );
}

export function download() {
  if (run?.outcomes) server.command("sweepData", run);
  else toast("Run a sweep first.", { error: true });
}

/** Read from the boxes, whose last keystrokes may not have been heard yet. @param {string} axis */
function typedAxis(axis) {
  const names = ["key", "start", "stop", "count"];
  const [key, start, stop, count] = names.map((name) => parts.typed("sweep", `${axis}.${name}`));
  return { key, start, stop, count };
}

/** @param {string} axis @param {string} key */
function vary(axis, key) {
  const [start, stop, count] = key === "none" ? ["", "", ""] : [...proposedRange(key), 9];
  for (const [name, value] of Object.entries({ key, start, stop, count })) {
    form[`${axis}.${name}`] = value;
  }
}

/** Round the present value, within what the field allows. @param {string} key */
function proposedRange(key) {
  const { slider, limits, kind } = page.fields[key];
  const [low, high] = slider ?? limits ?? [-Infinity, Infinity];
  const value = Number(store.state.values[key]) || 0;
  const reach = Math.abs(value) / 2 || Math.min((high - low) / 2, 10);
  return [value - reach, value + reach]
    .map((end) => within([low, high], end))
    .map((end) => (kind === "integer" ? Math.round(end) : Number(end.toPrecision(3))));
}

/** @param {JobNews} news */
function receive({ outcomes }) {
  if (!run || !outcomes?.length) return;
  run = { ...run, outcomes };
  draw();
}

/** @param {JobNews} end */
function ended(end) {
  receive(end);
  if (!run) return;
  const { outcomes = [null], values, axes } = run;
  // Its last points went astray: they are in the cache.
  if (!end.error && outcomes.includes(null)) return job.start({ values, axes });
  job.show(0, end.error ?? `${outcomes.length} points`);
  if (end.error && end.error !== CANCELLED) toast(end.error, { error: true });
}

/** @param {Run} drawn */
async function plot(drawn) {
  const answer = await server.command("sweepPlot", {
    ...drawn,
    metric: parts.typed("sweep", "metric"),
  });
  axisValues = answer?.axisValues ?? axisValues;
  parts.node("plot", PLOT).classList.toggle("drawn", Boolean(answer || run));
  return answer;
}

/** @param {number[]} values @param {number} to */
function nearest(values, to) {
  return values.reduce((a, b) => (Math.abs(b - to) < Math.abs(a - to) ? b : a));
}
