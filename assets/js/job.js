// Follows a background job: its progress and its time, its end, Stop and Cancel.

/** @import { FoundJob, JobNews } from "messages" */

import { part, put, send } from "./base/components.js";
import { ask, user } from "./base/server.js";
import { token as newToken } from "./base/storage.js";
import { save } from "./base/tab-state.js";

const GONE = "The job is gone: it was killed, or the server was restarted. Run it again.";
const SILENCE_MS = 1500;

/** Every job of the page, by the name of its stores. @type {Record<string, Job>} */
export const jobs = {};

export class Job {
  /** The token is set while the job runs. @type {string | null} */
  token = null;
  /** What the job's panel shows. @type {JobNews & { isStopping?: boolean }} */
  news = {};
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

  /** Starts the job, in place of one that is running. @param {object} request */
  start(request) {
    this.drop();
    const token = newToken();
    send(part("job", this.name), { ...user, ...request, token });
    this.follow(token);
  }

  /** Follows a job, which may have been started before a reload. @param {string} token */
  follow(token) {
    this.token = token;
    this.step({ token, stage: "Starting" });
    save();
  }

  /** @param {JobNews} step */
  step(step) {
    if (step.token !== this.token) return;
    this.show({ ...this.news, ...step });
    this.listeners.onStep?.(step);
    this.#listen(step.token);
  }

  /** @param {JobNews} outcome */
  end(outcome, { isSilent = false } = {}) {
    if (!this.token || outcome.token !== this.token) return;
    clearTimeout(this.#timer);
    this.token = null;
    this.show({});
    save();
    if (!isSilent) this.listeners.onEnd(outcome);
  }

  /** Stops the job without a word, because its design has been replaced. */
  drop = () => this.cancel({ isSilent: true });

  cancel({ isSilent = false } = {}) {
    if (!this.token) return;
    ask("stop-job", { token: this.token });
    this.end(
      { token: this.token, error: "The job was cancelled.", isCancelled: true },
      { isSilent },
    );
  }

  /** Ends the search. The job goes on to measure its best design so far. */
  keepBest() {
    ask("stop-job", { token: this.token, keepBest: true });
    this.show({ ...this.news, isStopping: true });
  }

  /** Fills the job's panel. With no argument it shows the last state again. */
  show(news = this.news) {
    this.news = news;
    const {
      fraction = 0,
      stage = "",
      timeSpent,
      timeLeft,
      late,
      canStop,
      isStopping = false,
    } = news;
    const { name, token } = this;
    const percent = Math.round(100 * fraction);
    put(part("status", name), { children: percent ? `${percent} % · ${stage}` : stage });
    put(part("progress", name), { value: percent });
    put(part("time", name), { children: [timeSpent, timeLeft].filter(Boolean).join(", ") });
    put(part("late", name), { children: late ?? "" });
    put(part("job-panel", name), { className: token ? "job running" : "job" });
    put(part("cancel", name), { disabled: !token });
    put(part("keep-best", name), { class_name: canStop ? "" : "d-none", disabled: isStopping });
  }

  /**
   * Dash's own polling ends with a reload or a failed request, so a silent job is asked after.
   * @param {string} token
   */
  #listen(token, misses = 0) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(async () => {
      /** @type {FoundJob & { unreachable?: boolean }} */
      const { step, end, unreachable } = await ask("find-job", { token });
      if (token !== this.token) return;
      if (step) return this.step(step);
      if (unreachable)
        return this.step({ token, fraction: 0, stage: "The server does not answer" });
      if (end || misses > 1) return this.end({ ...(end ?? { error: GONE }), token });
      this.#listen(token, misses + 1);
    }, SILENCE_MS);
  }
}
