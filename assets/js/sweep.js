// Keeps the Sweep tab's form and its last sweep through a reload, and runs the sweep's job.

/** @import { JobNews, SweepPlan } from "messages" */

import { propsOf, send } from "./base/components.js";
import { isRefused } from "./base/notices.js";
import * as tabState from "./base/tab-state.js";
import { Job } from "./job.js";

export const job = new Job("sweep", { onStep: receive, onEnd: ended });
/** The design, axes and outcomes of the last sweep. @type {(SweepPlan & JobNews) | null} */
export let run = null;

/** A sweep that a reload cut off starts again. The cache holds the points that it had solved. */
export function start() {
  const current = () => ({ form: propsOf("sweep-form")?.data, run, token: job.token });
  const kept = tabState.share("sweep", current);
  run = kept?.run ?? null;
  if (kept) send("sweep-form", kept.form);
  if (run) send("sweep", run);
  if (!kept?.token || !run) return;
  job.token = kept.token; // so that the new start cancels the old job
  begin(run);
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
  // The job's last points did not reach this page, but they are in the cache.
  if (!end.error && outcomes.includes(null)) return begin(run);
  job.show({ stage: end.errorText ?? end.error ?? `${outcomes.length} points` });
  if (!end.isCancelled) isRefused(end);
  tabState.save();
}
