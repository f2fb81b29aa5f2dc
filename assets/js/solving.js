// Keeps the result in step with the design. One request is in flight, and later edits merge into
// the next, since Dash would otherwise drop every answer for as long as a slider is dragged.

/** @import { Answer, JobNews, SolveRequest, SolveResult, Values } from "messages" */

import { pause, put, send } from "./base/components.js";
import { user } from "./base/server.js";
import * as tabState from "./base/tab-state.js";
import * as controls from "./controls.js";
import * as history from "./history.js";
import { Job } from "./job.js";

const DIM_AFTER_MS = 600;
const PAUSE_MS = 300;
/** A job that the user started, and that has run for longer, is not replaced without Run. */
const WORTH_KEEPING_SECONDS = 5;
const narrow = matchMedia("(max-width: 820px)");

/** The latest answer of the server. @type {SolveResult} */
export let result = {};
export const job = new Job("solve", { onStep: drawLive, onEnd: jobEnded });
export const adviceJob = new Job("advise", { onEnd: adviceEnded });
/** The timer of a job that is about to start by itself. */
export let starting = 0;

/** @type {{ request: SolveRequest, replacements: number } | null} */
let inFlight = null;
/** What the next request says besides the design. @type {Partial<SolveRequest>} */
const view = { zoom: 0 };
/** The job's design. @type {{ fingerprint?: string, search?: string, isAutomatic?: boolean }} */
let running = {};
let advising = "";
/** The values that the plots were last drawn for. @type {Values | undefined} */
let answeredValues;
let [isOutdated, isInCallback, isRunWanted, isDrawn] = [false, false, false, false];
let [dimming, askedReplacements] = [0, 0];

export const isBusy = () => Boolean(inFlight || isOutdated);

export function start() {
  view.last = tabState.share("last", () => view.last);
  running = tabState.share("running", () => running) ?? {};
  const token = tabState.share("job", () => job.token);
  if (token) job.follow(token);
  history.subscribe(({ run, rezoom, isSolved }) => {
    if (rezoom) view.zoom = (view.zoom ?? 0) + 1;
    if (isSolved) send("design", design());
    else refresh({ run });
  });
  narrow.addEventListener("change", redraw);
}

/** Returns the design as the server's callbacks take it. */
export function design() {
  const { values, before, own, pins, name } = history.state;
  return { ...user, values, before, own, pins, name };
}

/** Waits until the dependent defaults of what was typed just now are in the design. */
export async function caughtUp() {
  controls.flush();
  while (isBusy()) await pause(10);
}

/** @param {{ run?: boolean, jobEnd?: Answer }} why */
export function refresh({ run = false, jobEnd = {} } = {}) {
  isRunWanted ||= run;
  view.jobEnd = jobEnd;
  isOutdated = true;
  clearTimeout(starting);
  starting = 0;
  if (isInCallback) return;
  send("design", design());
  if (!inFlight) send("solve-request", nextRequest());
}

/** Asks again after a change in what is shown, and not in the design. */
export const redraw = () => refresh({ jobEnd: view.jobEnd });

/** Runs an edit, and returns a callback's outputs "design" and "solve-request". @param {() => void} edit */
export function outputsOf(edit) {
  const { no_update: unchanged } = dash_clientside;
  isInCallback = true;
  try {
    if (history.state.values) edit();
  } finally {
    isInCallback = false;
  }
  if (!isOutdated) return [unchanged, unchanged];
  return [design(), inFlight ? unchanged : nextRequest()];
}

/** @param {SolveResult} answer */
export function receive(answer) {
  if (!inFlight) return;
  const { request, replacements } = inFlight;
  [result, inFlight] = [answer, null];
  clearTimeout(dimming);
  if (replacements === history.replacements && answer.followed) {
    history.follow(answer.followed, request.values);
  }
  view.last = answer.shown ?? view.last;
  if (answer.controls) isDrawn = Boolean(answer.shown);
  if (!isJobsDesign()) endLive();
  if (!answer.controls) put("problem", { children: answer.errorText ?? answer.error });
  controls.show(answer, { ...request.values, ...answer.followed });
  dim(!answer.solved && !answer.preview);
  if (running.isAutomatic && answer.search !== running.search) job.drop();
  if (answer.search !== advising) adviceJob.drop();
  answeredValues = isOutdated ? request.values : history.state.values;
  if (isOutdated) return redraw();
  startWhatIsDue();
  if (!job.token) job.show({ stage: answer.status ?? "Not solved" });
  history.announce({ isSolved: true });
}

/** Shows why the result on the page cannot be trusted. @param {string} error */
export function distrust(error) {
  put("problem", { children: error });
  dim(true);
}

function nextRequest() {
  const { replacements } = history;
  view.isReplaced = replacements !== askedReplacements;
  askedReplacements = replacements;
  const request = { ...design(), ...view, ...controls.view(), isNarrow: narrow.matches };
  [inFlight, isOutdated] = [{ request, replacements }, false];
  // A slow answer puts the plots out of date only if the design has changed.
  if (request.values !== answeredValues) dimming = setTimeout(dim, DIM_AFTER_MS, true);
  return request;
}

function startWhatIsDue() {
  const { needsRun, startsItself, needsAdvice, search } = result;
  const isUnderWay = job.token && [search, undefined].includes(running.search);
  const isWorthKeeping = (job.news.seconds ?? 0) > WORTH_KEEPING_SECONDS;
  if (needsRun && isRunWanted && !isUnderWay) startJob(false);
  else if (startsItself && !isUnderWay && !isWorthKeeping) afterAPause(() => startJob(true));
  else if (needsAdvice && !adviceJob.token) afterAPause(startAdvice);
  isRunWanted = false;
}

/** @param {() => void} begin */
function afterAPause(begin) {
  starting = setTimeout(() => {
    starting = 0;
    begin();
  }, PAUSE_MS);
}

/** @param {boolean} isAutomatic */
function startJob(isAutomatic) {
  running = { fingerprint: result.fingerprint, search: result.search, isAutomatic };
  job.start({ ...design(), zoom: view.zoom, isNarrow: narrow.matches });
}

function startAdvice() {
  advising = result.search ?? "";
  adviceJob.start({ values: history.state.values });
}

/** Says whether the controls still hold the design that the job is solving, view settings aside. */
function isJobsDesign() {
  return Boolean(job.token && result.needsRun && result.search === running.search);
}

/** @param {boolean} isStale */
function dim(isStale) {
  const state = `${isStale ? " stale" : ""}${isDrawn ? "" : " empty"}`;
  put("workbench", { className: `workbench${state}` });
}

/** @param {JobNews} step */
function drawLive({ mainFigure, smallPlots }) {
  if (!smallPlots || !isJobsDesign()) return;
  put("live-plots", { children: smallPlots });
  if (!mainFigure) return;
  put("main-plot", { className: "card plot result live" });
  dash_clientside.set_props("main-graph", { figure: mainFigure });
}

function endLive() {
  put("live-plots", { children: [] });
  put("main-plot", { className: "card plot result" });
}

/** A finished job's result is shown, dimmed, even if the controls have moved on. @param {JobNews} end */
function jobEnded(end) {
  if (!end.error) view.last = running.fingerprint ?? view.last;
  view.attempted = end.error ? null : running.search;
  const isOfThisDesign = [result.search, undefined].includes(running.search);
  refresh({ jobEnd: isOfThisDesign || !result.startsItself ? end : {} });
}

function adviceEnded() {
  view.advised = advising;
  redraw();
}
