// Keeps the Sweep tab's form and its last sweep through a reload, and runs the sweep's job.

/** @import { JobNews, SweepPlan, Values } from "messages" */

import { send } from "./base/components.js";
import { isRefused } from "./base/notices.js";
import * as tabState from "./base/tab-state.js";
import { CANCELLED, Job } from "./job.js";

export const job = new Job("sweep", { onStep: receive, onEnd: ended });
/** The design, axes and outcomes of the last sweep. @type {(SweepPlan & JobNews) | null} */
export let run = null;
/** @type {Values} */
let form = {};

/** A sweep that a reload cut off starts again. The cache holds the points that it had solved. */
export function start() {
  const kept = tabState.share("sweep", () => ({ form, run, token: job.token }));
  [form, run] = [kept?.form ?? {}, kept?.run ?? null];
  if (kept) send("sweep-form", form);
  if (run) send("sweep", run);
  if (!kept?.token || !run) return;
  job.token = kept.token; // which starting stops
  begin(run);
}

/** @param {Values} entered */
export function remember(entered) {
  form = { ...form, ...entered };
  send("sweep-form", form);
  job.show(); // the tab may have just been opened
}

/** @param {SweepPlan} plan */
export function begin({ values, axes }) {
  run = { values, axes };
  send("sweep", run);
  job.start(run);
}

/** @param {JobNews} news */
function receive({ outcomes }) {
  if (!run || !outcomes?.length) return;
  run = { ...run, outcomes };
  send("sweep", run);
}

/** @param {JobNews} end */
function ended(end) {
  receive(end);
  if (!run) return;
  const { outcomes = [null] } = run;
  // Its last points went astray: they are in the cache.
  if (!end.error && outcomes.includes(null)) return begin(run);
  job.show(0, end.errorText ?? end.error ?? `${outcomes.length} points`);
  if (end.error !== CANCELLED) isRefused(end);
  tabState.save();
}
