// The Sweep tab: its form, its plot as it fills in, and a click on that plot.

/** @import { JobNews, SweepJob, SweepRequest, Values } from "../messages.js" */

import * as keeper from "../base/keeper.js";
import { options } from "../base/markup.js";
import { toast } from "../base/notices.js";
import { page } from "../base/page.js";
import * as parts from "../base/parts.js";
import * as server from "../base/server.js";
import * as store from "../store.js";
import * as boxes from "./boxes.js";
import { CANCELLED, Job } from "./job.js";
import * as plots from "./plots.js";
import * as units from "./units.js";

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
/** @type {number[][]} */
let shownValues = [];
export let isDrawing = false;
let isOutdated = false;

/** A sweep that a reload cut off starts again; the cache holds the points it had solved. */
export function start() {
  const kept = keeper.share("sweep", () => ({ form, run, token: job.token }));
  form = kept?.form ?? form;
  run = kept?.run ?? null;
  if (!kept?.token || !run) return;
  job.token = kept.token; // which starting stops
  job.start({ values: run.values, axes: run.axes });
}

export function show() {
  const offered = Object.keys(page.fields).filter((key) => {
    const { kind, when } = page.fields[key];
    return ["integer", "number"].includes(kind) && store.holds(when) && units.reading(key);
  });
  if (!offered.length) return;
  if (!offered.includes(form["x.key"]))
    vary("x", offered.includes(page.sweepKey) ? page.sweepKey : offered[0]);
  if (!offered.includes(form["y.key"])) vary("y", "none");
  const choices = options(offered.map((key) => [key, units.title(key, page.fields[key])]));
  parts.send("sweep", "x.key", { children: choices });
  parts.send("sweep", "y.key", { children: [...options([["none", "Nothing else"]]), ...choices] });
  for (const axis of ["x", "y"]) keepUnit(axis);
  for (const [name, value] of Object.entries(form)) {
    if (!name.endsWith(".unit")) parts.send("sweep", name, { value: String(value ?? "") });
  }
  for (const name of ["y.start", "y.stop", "y.count"]) {
    parts.send("sweep", name, { disabled: form["y.key"] === "none" });
  }
}

/** @param {string} name @param {any} value */
export function edit(name, value) {
  if (name.endsWith(".key")) vary(name[0], value);
  else form[name] = value;
  show();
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
  const point = run.axes.map(({ key }, axis) => {
    const shown = nearest(shownValues[axis], clicked[axis]);
    const words = `${units.title(key, page.fields[key])} = ${shown}`;
    return { key, value: axisValues[axis][shownValues[axis].indexOf(shown)], words };
  });
  store.load({ ...run.values, ...Object.fromEntries(point.map(({ key, value }) => [key, value])) });
  toast(`Loaded ${point.map(({ words }) => words).join(", ")}.`);
}

export function download() {
  if (run?.outcomes) server.download("sweepData", run);
  else toast("Run a sweep first.", { error: true });
}

/** A range that was typed before the page switched units takes the old unit into its text. @param {string} axis */
function keepUnit(axis) {
  const key = form[`${axis}.key`];
  const [before, unit] = [form[`${axis}.unit`] ?? page.fields[key]?.unit, units.reading(key)?.unit];
  for (const end of before === unit ? [] : [`${axis}.start`, `${axis}.stop`]) {
    form[end] = boxes.withUnit(String(form[end] ?? ""), unit, before);
  }
  form[`${axis}.unit`] = unit;
}

/** @param {string} axis */
function typedAxis(axis) {
  const names = ["key", "start", "stop", "count"];
  const [key, from, to, count] = names.map((name) => String(form[`${axis}.${name}`] ?? ""));
  const [start, stop] = [from, to].map((text) =>
    boxes.withUnit(text, page.fields[key]?.unit, form[`${axis}.unit`]),
  );
  return { key, start, stop, count };
}

/** @param {string} axis @param {string} key */
function vary(axis, key) {
  const [start, stop, count] = key === "none" ? ["", "", ""] : [...proposedRange(key), 9];
  const unit = units.reading(key)?.unit;
  for (const [name, value] of Object.entries({ key, start, stop, count, unit })) {
    form[`${axis}.${name}`] = value;
  }
}

/** Round the present value, within what the field allows. @param {string} key */
function proposedRange(key) {
  const { slider, limits, value: read } = units.reading(key) ?? {};
  const value = Number(read) || 0;
  const isOnSlider = slider && slider[0] <= value && value <= slider[1];
  const [low, high] = (isOnSlider ? slider : limits) ?? [-Infinity, Infinity];
  const reach = Math.abs(value) / 2 || Math.min((high - low) / 2, 10);
  const isWhole = page.fields[key].kind === "integer";
  return [Math.max(value - reach, low), Math.min(value + reach, high)].map((end) =>
    isWhole ? Math.round(end) : Number(end.toPrecision(3)),
  );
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
  job.show(0, end.errorText ?? end.error ?? `${outcomes.length} points`);
  if (end.error && end.error !== CANCELLED) toast(end.errorText ?? end.error, { error: true });
}

/** @param {Run} drawn */
async function plot(drawn) {
  const answer = await server.command("sweepPlot", {
    ...drawn,
    metric: parts.input("sweep", "metric").value,
  });
  axisValues = answer?.axisValues ?? axisValues;
  shownValues = answer?.shownValues ?? shownValues;
  plots.draw(answer?.figures);
  parts.node("plot", PLOT).classList.toggle("drawn", Boolean(answer || run));
  return answer;
}

/** @param {number[]} values @param {number} to */
function nearest(values, to) {
  return values.reduce((a, b) => (Math.abs(b - to) < Math.abs(a - to) ? b : a));
}
