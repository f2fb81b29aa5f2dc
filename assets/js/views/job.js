// Follows a background job: its progress and its time, its end, Stop and Cancel.

/** @import { JobNews } from "../messages.js" */

import { keep } from "../base/keeper.js";
import { page } from "../base/page.js";
import * as parts from "../base/parts.js";
import * as server from "../base/server.js";
import * as vault from "../base/vault.js";
import { Pace } from "./pace.js";

export const CANCELLED = "Cancelled.";
const GONE = "The job is gone: it was killed, or the server was restarted. Run it again.";
const SILENCE_MS = 1500;

/** @template {object} Request */
export class Job {
  /** Set while it runs. @type {string | null} */
  token = null;
  /** What a reloaded page must be told. @type {{ began?: number, deadline?: number, canStop?: boolean }} */
  known = {};
  #pace = new Pace();
  /** @type {number | undefined} */
  #trialsThatFit;
  #isStopping = false;
  #ticker = 0;
  #missed = 0;
  #timer = 0;

  /**
   * @param {"solve" | "sweep" | "read"} channel
   * @param {{ onStep: (step: JobNews) => void, onEnd: (end: JobNews) => void }} listeners
   */
  constructor(channel, listeners) {
    this.channel = channel;
    this.listeners = listeners;
  }

  /** @param {Omit<Request, "problem" | "token">} request */
  start(request) {
    this.#stop();
    this.follow(vault.token());
    parts.send("job", this.channel, {
      data: { problem: page.problem, token: this.token, ...server.user, ...request },
    });
  }

  /** Also for a job that was started before the page was reloaded. @param {string} token */
  follow(token, known = {}) {
    this.token = token;
    this.known = known;
    this.#pace = new Pace();
    this.#trialsThatFit = undefined;
    this.#isStopping = false;
    clearInterval(this.#ticker);
    this.#ticker = setInterval(() => this.#showTime(), 1000);
    this.#missed = 0;
    this.show(0, "Starting");
    this.#listen(token);
    keep();
  }

  /** @param {JobNews} step */
  step(step) {
    if (step.token !== this.token) return;
    if (step.seconds !== undefined) {
      const { canStop, deadline } = step;
      const isNews = canStop !== this.known.canStop || !this.known.began;
      this.known = { began: Date.now() - 1000 * step.seconds, deadline, canStop };
      if (isNews) keep();
    }
    this.#trialsThatFit = step.trialsThatFit;
    this.show(step.fraction ?? 0, step.stage ?? "");
    this.listeners.onStep(step);
    this.#listen(step.token);
  }

  /** @param {JobNews} outcome */
  end(outcome) {
    if (outcome.token !== this.token) return;
    clearTimeout(this.#timer);
    clearInterval(this.#ticker);
    this.token = null;
    this.known = {};
    this.show(0, "");
    this.listeners.onEnd(outcome);
    keep();
  }

  cancel() {
    if (!this.token) return;
    this.#stop();
    this.end({ token: this.token, error: CANCELLED });
  }

  /** Ends the search. The job goes on to measure its best so far. */
  keepBest() {
    if (!this.token) return;
    this.#isStopping = true;
    server.ask("stopSearch", { token: this.token });
    parts.send("stop", this.channel, { disabled: true });
  }

  /** @param {number} fraction @param {string} text */
  show(fraction, text) {
    const [percent, bar] = [Math.round(100 * fraction), parts.node("bar", this.channel)];
    parts.write("status", this.channel, percent ? `${percent} % · ${text}` : text);
    parts.node("status", this.channel).title = text;
    bar.style.width = `${percent}%`;
    bar.closest(".job")?.classList.toggle("running", Boolean(this.token));
    parts.send("cancel", this.channel, { disabled: !this.token });
    parts.send("stop", this.channel, { hidden: !this.known.canStop, disabled: this.#isStopping });
    if (this.known.began) this.#pace.note(this.#spent(), fraction);
    this.#showTime();
  }

  #spent() {
    return (Date.now() - (this.known.began ?? 0)) / 1000;
  }

  #showTime() {
    const { began, deadline = Infinity, canStop } = this.known;
    const [time, late] = began ? this.#pace.words(this.#spent(), deadline) : ["", ""];
    const remedy = canStop ? "Stop and keep the best before then" : "Make the problem smaller";
    parts.write("time", this.channel, time);
    const fit = this.#trialsThatFit ? ` About ${this.#trialsThatFit} trials would fit.` : "";
    parts.write("late", this.channel, late && `${late}${fit} ${remedy}, or use the command line.`);
  }

  #stop() {
    if (this.token) server.ask("stopJob", { token: this.token });
  }

  /**
   * Dash's own polling ends with a reload or a failed request. In any silence we ask for ourselves.
   * @param {string} token
   */
  #listen(token) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(async () => {
      const { step, end, unreachable } = await server.ask("findJob", { token });
      if (token !== this.token) return;
      this.#missed = step || unreachable ? 0 : this.#missed + 1;
      if (end || this.#missed > 2) return this.end({ ...(end ?? { error: GONE }), token });
      if (step) this.show(step.fraction ?? 0, step.stage ?? "");
      if (unreachable) this.show(0, "The server does not answer");
      this.#listen(token);
    }, SILENCE_MS);
  }
}
