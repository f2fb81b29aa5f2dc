// The Sweep tab: its form, its plot as it fills in, and a click on that plot.

const Sweep = {
  form: { "y.key": "none" },
  run: null, // the design, axes and outcomes of the last sweep
  axisValues: [],
  drawing: false,
  again: false,

  kept: () => ({ form: Sweep.form, run: Sweep.run, token: Jobs.sweep.token }),

  // A sweep that a reload cut off starts again; the cache holds the points it had solved.
  restore({ form, run, token } = {}) {
    Object.assign(Sweep, { form: form ?? Sweep.form, run: run ?? null });
    if (!token || !run) return;
    Jobs.sweep.token = token;
    Jobs.sweep.start({ values: run.values, axes: run.axes });
  },

  showForm() {
    const numeric = ([, { kind, when }]) => ["integer", "number"].includes(kind) && Design.holds(when);
    const fields = Object.entries(Page.fields).filter(numeric);
    const options = fields.map(([value, { title }]) => ({ value, label: title }));
    const offered = (key) => options.some(({ value }) => value === key);
    if (!offered(Sweep.form["x.key"])) Sweep.vary("x", offered(Page.sweepKey) ? Page.sweepKey : options[0].value);
    if (!offered(Sweep.form["y.key"])) Sweep.vary("y", "none");
    UI.set("sweep", "x.key", { options });
    UI.set("sweep", "y.key", { options: [{ value: "none", label: "Nothing else" }, ...options] });
    for (const [name, value] of Object.entries(Sweep.form)) UI.set("sweep", name, { value });
    for (const name of ["y.start", "y.stop", "y.count"]) {
      UI.set("sweep", name, { disabled: Sweep.form["y.key"] === "none" });
    }
  },

  // Proposes a range round the present value, within what the field allows.
  vary(axis, key) {
    let range = ["", "", ""];
    if (key !== "none") {
      const { slider, limits, kind } = Page.fields[key];
      const [low, high] = slider ?? limits ?? [-Infinity, Infinity];
      const value = Design.values[key] || 0;
      const reach = Math.abs(value) / 2 || Math.min((high - low) / 2, 10);
      const tidy = (end) => (kind === "integer" ? Math.round(end) : Number(end.toPrecision(3)));
      const ends = [value - reach, value + reach].map((end) => Controls.within([low, high], end));
      range = [...ends.map(tidy), 9];
    }
    const [start, stop, count] = range;
    for (const [name, value] of Object.entries({ key, start, stop, count })) {
      Sweep.form[`${axis}.${name}`] = value;
    }
  },

  edit(name, value) {
    if (name.endsWith(".key")) Sweep.vary(name[0], value);
    else Sweep.form[name] = value;
    Sweep.showForm();
    Design.keep();
    if (name === "metric") Sweep.draw();
  },

  async start() {
    // Read from the boxes, whose last keystrokes may not have been heard yet.
    const typed = (name) => UI.node("sweep", name).value;
    const names = ["key", "start", "stop", "count"];
    const axes = ["x", "y"]
      .map((axis) => Object.fromEntries(names.map((name) => [name, typed(`${axis}.${name}`)])))
      .filter(({ key }) => key !== "none");
    const run = { values: Design.values, axes };
    if (!(await Sweep.plot(run))) return;
    Sweep.run = run;
    Jobs.sweep.start(run);
  },

  receive({ outcomes }) {
    if (!outcomes?.length) return;
    Sweep.run = { ...Sweep.run, outcomes };
    Sweep.draw();
  },

  ended(outcome) {
    Sweep.receive(outcome);
    const { outcomes = [null], values, axes } = Sweep.run;
    // Its last points went astray: they are in the cache.
    if (!outcome.error && outcomes.includes(null)) return Jobs.sweep.start({ values, axes });
    Jobs.sweep.show(0, outcome.error ?? `${outcomes.length} points`);
    if (outcome.error && outcome.error !== Jobs.CANCELLED) UI.toast(outcome.error, { error: true });
  },

  async draw() {
    Sweep.again = true;
    if (Sweep.drawing || !Sweep.run) return;
    Sweep.drawing = true;
    while (Sweep.again) {
      Sweep.again = false;
      await Sweep.plot(Sweep.run);
    }
    Sweep.drawing = false;
  },

  async plot(run) {
    const answer = await Server.command("sweepPlot", { ...run, metric: UI.node("sweep", "metric").value });
    if (answer) Sweep.axisValues = answer.axisValues;
    UI.node("plot", "parameter-sweep").classList.toggle("drawn", Boolean(answer || Sweep.run));
    return answer;
  },

  load({ x, y }) {
    const nearest = (values, to) => values.reduce((a, b) => (Math.abs(b - to) < Math.abs(a - to) ? b : a));
    const point = Sweep.run.axes.map(({ key }, i) => [key, nearest(Sweep.axisValues[i], [x, y][i])]);
    Design.load({ ...Sweep.run.values, ...Object.fromEntries(point) }, { opened: false });
    UI.toast(`Loaded ${point.map(([key, value]) => `${Page.fields[key].title} = ${value}`).join(", ")}.`);
  },
};
