// Keeps the result in step with the design. One request is in flight; changes meanwhile merge.

const View = {
  last: null, // the fingerprint of the result that is drawn
  lastValid: null,
  answer: {},
  tab: null,
  table: null,
  busy: false,
  again: false,
  mayRun: false,
  notice: "", // why the last job gave no result

  async refresh({ run = false, rezoom = false, notice = "" } = {}) {
    View.mayRun ||= run;
    Plots.zoom += rezoom;
    View.notice = notice;
    View.again = true;
    if (View.busy) return;
    View.busy = true;
    const slow = setTimeout(() => View.dim(true), 600);
    while (View.again) {
      View.again = false;
      const values = Design.values;
      View.receive(await Server.ask("view", View.request(values)), values);
    }
    clearTimeout(slow);
    View.busy = false;
    View.runIfAsked();
    View.showState();
  },

  request(values) {
    const plots = [...Page.plots, ...(Page.tabs[View.tab] ?? [])];
    return { values, plots, pins: Design.pins, tab: View.tab, table: View.table, last: View.last };
  },

  receive(answer, values) {
    View.answer = answer;
    if (answer.fingerprint) View.lastValid = values;
    Plots.draw(answer.props);
    Knobs.show(answer);
    Controls.flag(answer.errorKey, answer.error);
    if (answer.shown && answer.shown !== View.last) {
      View.last = answer.shown;
      Design.keep();
    }
  },

  runIfAsked() {
    const { error, solved, pinsWaiting, overran, fingerprint } = View.answer;
    const wanted = View.mayRun || (overran && !View.notice);
    const underWay = Jobs.solve.token && [fingerprint, undefined].includes(Jobs.solve.fingerprint);
    if (wanted && !error && (!solved || pinsWaiting) && !underWay) {
      Jobs.solve.start({ values: Design.values, pins: Design.pins });
      Jobs.solve.fingerprint = fingerprint;
    }
    View.mayRun = false;
  },

  showState() {
    const { error, solved, preview, pinsWaiting, seconds } = View.answer;
    const needsRun = !error && (!solved || pinsWaiting);
    View.dim(!solved && !preview);
    UI.text("problem", "", error ?? (needsRun && View.notice !== Jobs.CANCELLED ? View.notice : ""));
    UI.node("run", "solve").classList.toggle("idle", !needsRun);
    UI.node("workbench").classList.toggle("empty", !View.answer.shown);
    if (Jobs.solve.token) return;
    const time = seconds < 1 ? `${Math.ceil(seconds * 1000)} ms` : `${seconds?.toFixed(1)} s`;
    const due = preview ? "Preview: press Run for all" : "Out of date: press Run";
    const waiting = View.notice === Jobs.CANCELLED ? "Cancelled" : due;
    Jobs.solve.show(0, error ? "Not solved" : needsRun ? waiting : `Solved in ${time}`);
  },

  dim(stale) {
    UI.node("workbench").classList.toggle("stale", stale);
    if (!stale || !Jobs.solve.token) {
      for (const plot of document.querySelectorAll(".plot.live")) plot.classList.remove("live");
    }
  },

  // A running job's plots, unless the controls have moved on to another design.
  drawLive({ props = [] }) {
    const { solved, fingerprint } = View.answer;
    if (solved || fingerprint !== Jobs.solve.fingerprint) return;
    Plots.draw(props);
    for (const [{ key }] of props) UI.node("plot", key)?.classList.add("live");
  },

  // A finished job's result is shown, dimmed, even if the controls have moved on.
  jobEnded({ error }) {
    if (!error && Jobs.solve.fingerprint) View.last = Jobs.solve.fingerprint;
    View.refresh({ notice: error ?? "" });
  },

  showTab(tab) {
    View.tab = tab;
    for (const node of document.querySelectorAll('[role="tab"], [role="tabpanel"]')) {
      const active = (node.dataset.key ?? node.ariaLabel) === tab;
      node.classList.toggle("active", active);
      if (node.role === "tab") node.ariaSelected = active;
    }
  },

  openTab(tab) {
    View.showTab(tab);
    if (tab === "Theory" && !UI.node("theory").childElementCount) Server.command("theory");
    else if (tab === "Sweep") Sweep.draw();
    else View.refresh({ notice: View.notice });
  },
};
