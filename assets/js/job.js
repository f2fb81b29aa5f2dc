// Follows a background job: its progress and its time, its end, Stop and Cancel.

/** @import { FoundJob, JobNews } from "messages" */

import { part, put, send } from "./base/components.js";
import { page } from "./base/page.js";
import { ask, user } from "./base/server.js";
import { token as newToken } from "./base/storage.js";
import { save } from "./base/tab-state.js";

export const CANCELLED = "Cancelled.";
const GONE = "The job is gone: it was killed, or the server was restarted. Run it again.";
const SILENCE_MS = 1500;

/** Every job of the page, by the name of its stores. @type {Record<string, Job>} */
export const jobs = {};

export class Job {
  /** It is set while the job runs. @type {string | null} */
  token = null;
  /** What a reloaded page must be told. @type {{ began?: number, canStop?: boolean }} */
  known = {};
  /** @type {JobNews} */
  #last = {};
  #missed = 0;
  #timer = 0;

  /**
   * @param {string} name
   * @param {{ onStep?: (step: JobNews) => void, onEnd: (end: JobNews) => void }} listeners
   */
  constructor(name, listeners) {
    this.name = name;
    this.listeners = listeners;
    jobs[name] = this;
  }

  /** It replaces the one that is running. @param {object} request */
  start(request) {
    this.drop();
    const token = newToken();
    send(part("job", this.name), { problem: page.problem, ...user, ...request, token });
    this.follow(token);
  }

  /** It may have been started before the page was reloaded. @param {string} token */
  follow(token, known = {}) {
    Object.assign(this, { token, known });
    this.#missed = 0;
    if (this.name === "solve") put("keep-best", { disabled: false });
    this.show(0, "Starting");
    this.#listen(token);
    save();
  }

  /** @param {JobNews} step */
  step(step) {
    if (step.token !== this.token) return;
    if (step.seconds !== undefined) {
      const isNews = step.canStop !== this.known.canStop || !this.known.began;
      this.known = { began: Date.now() - 1000 * step.seconds, canStop: step.canStop };
      if (isNews) save();
    }
    this.show(step.fraction ?? 0, step.stage ?? "", step);
    this.listeners.onStep?.(step);
    this.#listen(step.token);
  }

  /** @param {JobNews} outcome */
  end(outcome) {
    if (!this.token || outcome.token !== this.token) return;
    this.#forget();
    this.listeners.onEnd(outcome);
  }

  /** Stops it without a word, because its design has been replaced. */
  drop() {
    if (!this.token) return;
    ask("stop-job", { token: this.token });
    this.#forget();
  }

  cancel() {
    const { token } = this;
    this.drop();
    if (token) this.listeners.onEnd({ token, error: CANCELLED });
  }

  /** Ends the search. The job goes on to measure its best so far. */
  keepBest() {
    ask("stop-job", { token: this.token, keepBest: true });
    put("keep-best", { disabled: true });
  }

  /** With no arguments it shows the last state again. @param {JobNews} timing */
  show(fraction = this.#last.fraction ?? 0, stage = this.#last.stage ?? "", timing = this.#last) {
    const { name, token, known } = this;
    const { timeLeft, late = "" } = token ? timing : {};
    this.#last = { fraction, stage, timeLeft, late };
    const percent = Math.round(100 * fraction);
    const spent = known.began ? `${duration((Date.now() - known.began) / 1000)} spent` : "";
    put(part("status", name), { children: percent ? `${percent} % · ${stage}` : stage });
    put(part("progress", name), { value: percent });
    put(part("time", name), { children: timeLeft ? `${spent}, about ${timeLeft} left` : spent });
    put(part("late", name), { children: late });
    put(part("job-panel", name), { className: token ? "job running" : "job" });
    put(part("cancel", name), { disabled: !token });
    if (name === "solve") put("keep-best", { class_name: known.canStop ? "" : "d-none" });
  }

  #forget() {
    clearTimeout(this.#timer);
    Object.assign(this, { token: null, known: {} });
    this.show(0, "");
    save();
  }

  /**
   * Dash's own polling ends with a reload or a failed request. In any silence we ask for ourselves.
   * @param {string} token
   */
  #listen(token) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(async () => {
      /** @type {FoundJob & { unreachable?: boolean }} */
      const { step, end, unreachable } = await ask("find-job", { token });
      if (token !== this.token) return;
      this.#missed = step || unreachable ? 0 : this.#missed + 1;
      if (end || this.#missed > 2) return this.end({ ...(end ?? { error: GONE }), token });
      if (step) return this.step({ timeLeft: this.#last.timeLeft, late: this.#last.late, ...step });
      if (unreachable) this.show(0, "The server does not answer");
      this.#listen(token);
    }, SILENCE_MS);
  }
}

/** @param {number} seconds */
function duration(seconds) {
  return seconds < 100 ? `${Math.round(seconds)} s` : `${Math.round(seconds / 60)} min`;
}
