// Keeps the result in step with the design. One request is in flight; changes meanwhile merge.

/** @import { Answer, JobNews, SolveJob, Values, ViewAnswer } from "../messages.js" */

import * as keeper from "../base/keeper.js";
import { page } from "../base/page.js";
import * as parts from "../base/parts.js";
import * as server from "../base/server.js";
import * as store from "../store.js";
import * as controls from "./controls.js";
import * as handles from "./handles.js";
import { CANCELLED, Job } from "./job.js";
import * as knobs from "./knobs.js";
import * as menus from "./menus.js";
import * as plots from "./plots.js";
import * as tabs from "./tabs.js";
import * as units from "./units.js";

const DIM_AFTER_MS = 600;

/** The last one. @type {ViewAnswer} */
export let answer = {};
export let isBusy = false;
/** @type {Job<SolveJob>} */
export const job = new Job("solve", { onStep: drawLive, onEnd: jobEnded });

/** The fingerprint of the result that is drawn. @type {string | null} */
let last = null;
/** The job's design. Both are unknown for a job that an earlier version started. @type {Pick<ViewAnswer, "fingerprint" | "search">} */
let running = {};
/** @type {string | null} */
let table = null;
let isOutdated = false;
let mayRun = false;
/** The store's, when the page last said what followed an edit. */
let shownEpoch = 0;
/** Why the last job gave no result. @type {Answer} */
let notice = {};

export function start() {
  last = keeper.share("last", () => last) ?? null;
  running = keeper.share("running", () => running) ?? {};
  const known = keeper.share("jobKnown", () => job.known);
  const token = keeper.share("job", () => job.token);
  if (token) job.follow(token, known);
  store.subscribe(({ run, rezoom, isSolved }) => {
    if (rezoom) plots.dropZoom();
    if (!isSolved) refresh({ run });
  });
}

/** @param {{ run?: boolean, because?: Answer }} why */
export async function refresh({ run = false, because = {} } = {}) {
  mayRun ||= run;
  notice = because;
  isOutdated = true;
  if (isBusy) return;
  isBusy = true;
  while (isOutdated) {
    isOutdated = false;
    const [{ values, pins, before, own }, epoch] = [store.state, store.epoch];
    const names = [page.mainPlot, ...(page.tabs[tabs.current] ?? [])];
    const shown = { plots: names, tab: tabs.current, table, last };
    const slow = setTimeout(dim, DIM_AFTER_MS, true);
    answer = await server.view({ values, pins, before, own, ...shown });
    clearTimeout(slow);
    if (epoch === store.epoch && answer.followed) store.follow(answer.followed, values);
    showFollowed(Object.keys(before).length > 0 && epoch === store.epoch, values);
    receive({ ...values, ...answer.followed });
  }
  isBusy = false;
  runIfAsked();
  showState();
  store.announce({ isSolved: true });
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

/** It stands until the next edit, or another design. @param {boolean} isEdit @param {Values} values */
function showFollowed(isEdit, values) {
  const keys = [...Object.keys(answer.followed ?? {}), ...units.rescaled(answer, values)];
  if (isEdit || shownEpoch !== store.epoch) controls.showFollowed(isEdit ? [...new Set(keys)] : []);
  shownEpoch = store.epoch;
}

/** @param {Values} values The design that the answer is for. */
function receive(values) {
  if (!isJobsDesign()) plots.endLive();
  plots.draw(answer.figures);
  parts.apply(answer.props);
  handles.receive(answer.handles);
  units.receive(answer, values);
  knobs.receive(answer, values);
  controls.flag(answer.errorKey, answer.errorText ?? answer.error);
  controls.show();
  if (answer.exports) menus.showExports(answer.exports);
  for (const card of document.querySelectorAll(".plot.result")) {
    card.classList.toggle("masked", Boolean(answer.masked?.includes(parts.identify(card).key)));
  }
  dim(!answer.solved && !answer.preview);
  last = answer.shown ?? last;
}

/** Whether the controls still hold the design that the job is solving, view settings aside. */
function isJobsDesign() {
  const isDue = !answer.solved || answer.stopped;
  return Boolean(job.token && isDue && answer.search && answer.search === running.search);
}

function runIfAsked() {
  const { error, solved, stopped, pinsWaiting, overran, fingerprint, search } = answer;
  const wanted = mayRun || (overran && !notice.error);
  const underWay = job.token && [search, undefined].includes(running.search);
  if (wanted && !error && (!solved || stopped || pinsWaiting) && !underWay) {
    running = { fingerprint, search };
    job.start({ values: store.state.values, pins: store.state.pins });
  }
  mayRun = false;
}

function showState() {
  const { error, solved, stopped, preview, pinsWaiting, seconds = 0 } = answer;
  const needsRun = !error && (!solved || pinsWaiting);
  const isCancelled = notice.error === CANCELLED;
  const fault = error ? answer : (needsRun || stopped) && !isCancelled ? notice : {};
  parts.send("problem", "", { children: fault.error ? [fault.errorNote ?? fault.error] : [] });
  parts.node("run", "solve").classList.toggle("idle", !needsRun && !stopped);
  parts.node("workbench").classList.toggle("empty", !answer.shown);
  if (job.token) return;
  const time = seconds < 1 ? `${Math.ceil(seconds * 1000)} ms` : `${seconds.toFixed(1)} s`;
  const due = preview ? "Preview: press Run for all" : "Out of date: press Run";
  const done = stopped ? `Stopped after ${time}` : `Solved in ${time}`;
  job.show(0, error ? "Not solved" : !needsRun ? done : isCancelled ? "Cancelled" : due);
}

/** An earlier result's remedies may not suit the design as it now is. @param {boolean} stale */
function dim(stale) {
  parts.node("workbench").classList.toggle("stale", stale);
  parts.send("warnings", "", { inert: stale });
}

/** @param {JobNews} step */
function drawLive({ figures }) {
  if (isJobsDesign()) plots.drawLive(figures);
}

/** A finished job's result is shown, dimmed, even if the controls have moved on. @param {JobNews} end */
function jobEnded(end) {
  if (!end.error) last = running.fingerprint ?? last;
  plots.endLive();
  refresh({ because: end });
}
