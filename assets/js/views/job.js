// Follows a background job: its progress, its end, and Cancel.

/** @import { JobNews } from "../messages.js" */

import { keep } from "../base/keeper.js";
import { page } from "../base/page.js";
import * as parts from "../base/parts.js";
import * as server from "../base/server.js";
import * as vault from "../base/vault.js";

export const CANCELLED = "Cancelled.";
const GONE = "The job is gone: it was killed, or the server was restarted. Run it again.";
const SILENCE_MS = 1500;

/** @template {object} Request */
export class Job {
  /** Set while it runs. @type {string | null} */
  token = null;
  #missed = 0;
  #timer = 0;

  /**
   * @param {"solve" | "sweep"} channel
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
      data: { problem: page.problem, token: this.token, ...request },
    });
  }

  /** Also for a job that was started before the page was reloaded. @param {string} token */
  follow(token) {
    this.token = token;
    this.#missed = 0;
    this.show(0, "Starting");
    this.#listen(token);
    keep();
  }

  /** @param {JobNews} step */
  step(step) {
    if (step.token !== this.token) return;
    this.show(step.fraction ?? 0, step.stage ?? "");
    this.listeners.onStep(step);
    this.#listen(step.token);
  }

  /** @param {JobNews} outcome */
  end(outcome) {
    if (outcome.token !== this.token) return;
    clearTimeout(this.#timer);
    this.token = null;
    this.show(0, "");
    this.listeners.onEnd(outcome);
    keep();
  }

  cancel() {
    if (!this.token) return;
    this.#stop();
    this.end({ token: this.token, error: CANCELLED });
  }

  /** @param {number} fraction @param {string} text */
  show(fraction, text) {
    const [percent, bar] = [Math.round(100 * fraction), parts.node("bar", this.channel)];
    parts.write("status", this.channel, percent ? `${percent} % · ${text}` : text);
    parts.node("status", this.channel).title = text;
    bar.style.width = `${percent}%`;
    bar.closest(".job")?.classList.toggle("running", Boolean(this.token));
    parts.set("cancel", this.channel, { disabled: !this.token });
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
      const { presence, unreachable } = await server.ask("findJob", { token });
      if (token !== this.token) return;
      this.#missed = presence || unreachable ? 0 : this.#missed + 1;
      if (presence?.done) return this.end({ token });
      if (presence?.ended || this.#missed > 2)
        return this.end({ token, error: presence?.ended ?? GONE });
      if (presence) this.show(presence.fraction, presence.stage);
      if (unreachable) this.show(0, "The server does not answer");
      this.#listen(token);
    }, SILENCE_MS);
  }
}
