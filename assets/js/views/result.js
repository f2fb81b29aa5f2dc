// Keeps the result in step with the design. One request is in flight; changes meanwhile merge.

/** @import { JobNews, SolveJob, Values, ViewAnswer } from "../messages.js" */

import * as keeper from "../base/keeper.js";
import { page } from "../base/page.js";
import * as parts from "../base/parts.js";
import * as server from "../base/server.js";
import * as store from "../store.js";
import * as controls from "./controls.js";
import { CANCELLED, Job } from "./job.js";
import * as knobs from "./knobs.js";
import * as menus from "./menus.js";
import * as plots from "./plots.js";
import * as tabs from "./tabs.js";

const DIM_AFTER_MS = 600;

/** The last one. @type {ViewAnswer} */
export let answer = {};
export let isBusy = false;
/** @type {Job<SolveJob>} */
export const job = new Job("solve", { onStep: drawLive, onEnd: jobEnded });

/** The fingerprint of the result that is drawn. @type {string | null} */
let last = null;
/** The fingerprint of the job's design; unknown for one from before a reload. @type {string | undefined} */
let running;
/** @type {string | null} */
let table = null;
let isOutdated = false;
let mayRun = false;
let notice = ""; // why the last job gave no result

export function start() {
  last = keeper.share("last", () => last) ?? null;
  const token = keeper.share("job", () => job.token);
  if (token) job.follow(token);
  store.subscribe(({ run, rezoom }) => {
    if (rezoom) plots.dropZoom();
    refresh({ run });
  });
}

export async function refresh({ run = false, because = "" } = {}) {
  mayRun ||= run;
  notice = because;
  isOutdated = true;
  if (isBusy) return;
  isBusy = true;
  const slow = setTimeout(dim, DIM_AFTER_MS, true);
  while (isOutdated) {
    isOutdated = false;
    const { values, pins } = store.state;
    const names = [...page.plots, ...(page.tabs[tabs.current] ?? [])];
    const shown = { plots: names, tab: tabs.current, table, last, knobs: knobs.labels };
    receive(await server.view({ values, pins, ...shown }), values);
  }
  clearTimeout(slow);
  isBusy = false;
  runIfAsked();
  showState();
}

/** For a change in what is shown, not in the design. */
export function redraw() {
  refresh({ because: notice });
}

/** @param {string} name */
export function chooseTable(name) {
  table = name;
  redraw();
}

/** @param {ViewAnswer} received @param {Values} values */
function receive(received, values) {
  answer = received;
  plots.draw(answer.props);
  knobs.receive(answer, values);
  controls.flag(answer.errorKey, answer.error);
  if (answer.exports) menus.showExports(answer.exports);
  if (answer.shown && answer.shown !== last) {
    last = answer.shown;
    keeper.keep();
  }
}

function runIfAsked() {
  const { error, solved, pinsWaiting, overran, fingerprint } = answer;
  const wanted = mayRun || (overran && !notice);
  const underWay = job.token && [fingerprint, undefined].includes(running);
  if (wanted && !error && (!solved || pinsWaiting) && !underWay) {
    job.start({ values: store.state.values, pins: store.state.pins });
    running = fingerprint;
  }
  mayRun = false;
}

function showState() {
  const { error, solved, preview, pinsWaiting, seconds = 0 } = answer;
  const needsRun = !error && (!solved || pinsWaiting);
  dim(!solved && !preview);
  parts.write("problem", "", error ?? (needsRun && notice !== CANCELLED ? notice : ""));
  parts.node("run", "solve").classList.toggle("idle", !needsRun);
  parts.node("workbench").classList.toggle("empty", !answer.shown);
  if (job.token) return;
  const time = seconds < 1 ? `${Math.ceil(seconds * 1000)} ms` : `${seconds.toFixed(1)} s`;
  const due = preview ? "Preview: press Run for all" : "Out of date: press Run";
  const waiting = notice === CANCELLED ? "Cancelled" : due;
  job.show(0, error ? "Not solved" : needsRun ? waiting : `Solved in ${time}`);
}

/** @param {boolean} stale */
function dim(stale) {
  parts.node("workbench").classList.toggle("stale", stale);
  if (stale && job.token) return;
  for (const plot of document.querySelectorAll(".plot.live")) plot.classList.remove("live");
}

/** A running job's plots, unless the controls have moved on to another design. @param {JobNews} step */
function drawLive({ props = [] }) {
  if (answer.solved || answer.fingerprint !== running) return;
  plots.draw(props);
  for (const [{ key }] of props) parts.find("plot", key)?.classList.add("live");
}

/** A finished job's result is shown, dimmed, even if the controls have moved on. @param {JobNews} end */
function jobEnded({ error }) {
  if (!error && running) last = running;
  refresh({ because: error });
}
