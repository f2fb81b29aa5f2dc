// Follows a background job: its progress, its end, and Cancel.

class Job {
  static SILENCE_MS = 1500;

  token = null;

  constructor(channel, { onStep, onEnd }) {
    Object.assign(this, { channel, onStep, onEnd });
  }

  start(request) {
    if (this.token) this.stop();
    this.follow(Vault.token());
    UI.send("job", this.channel, { data: { problem: Page.problem, token: this.token, ...request } });
  }

  // Also for a job that was started before the page was reloaded.
  follow(token) {
    this.token = token;
    this.missed = 0;
    this.show(0, "Starting");
    this.listen();
    Design.keep();
  }

  step(step) {
    if (step?.token !== this.token) return;
    this.show(step.fraction, step.stage);
    this.onStep(step);
    this.listen();
  }

  end(outcome) {
    if (outcome?.token !== this.token) return;
    clearTimeout(this.timer);
    this.token = null;
    this.show(0, "");
    this.onEnd(outcome);
    Design.keep();
  }

  cancel() {
    if (!this.token) return;
    this.stop();
    this.end({ token: this.token, error: Jobs.CANCELLED });
  }

  stop() {
    Server.ask("command", { command: "stopJob", token: this.token });
  }

  // Dash's own polling ends with a reload or a failed request. In any silence we ask for ourselves.
  listen() {
    clearTimeout(this.timer);
    const token = this.token;
    this.timer = setTimeout(async () => {
      const { presence, unreachable } = await Server.ask("command", { command: "findJob", token });
      if (token !== this.token) return;
      this.missed = presence || unreachable ? 0 : this.missed + 1;
      if (presence?.done) return this.end({ token });
      if (presence?.ended || this.missed > 2) return this.end({ token, error: presence?.ended ?? Jobs.GONE });
      if (presence) this.show(presence.fraction, presence.stage);
      if (unreachable) this.show(0, "The server does not answer");
      this.listen();
    }, Job.SILENCE_MS);
  }

  show(fraction, text) {
    const percent = Math.round(100 * fraction);
    UI.text("status", this.channel, percent ? `${percent} % · ${text}` : text);
    UI.node("status", this.channel).title = text;
    UI.node("bar", this.channel).style.width = `${percent}%`;
    UI.node("bar", this.channel).closest(".job").classList.toggle("running", Boolean(this.token));
    UI.set("cancel", this.channel, { disabled: !this.token });
  }
}

const Jobs = {
  CANCELLED: "Cancelled.",
  GONE: "The job is gone: it was killed, or the server was restarted. Run it again.",
  solve: new Job("solve", { onStep: (step) => View.drawLive(step), onEnd: (end) => View.jobEnded(end) }),
  sweep: new Job("sweep", { onStep: (step) => Sweep.receive(step), onEnd: (end) => Sweep.ended(end) }),
};
