// Starts a problem's page, and hands the events of Dash's components to whoever deals with them.

const Page = {
  ready: false,

  // The description comes from layouts/page.py.
  async start(description) {
    Object.assign(Page, description);
    Server.watchRequests();
    await Vault.open();
    const kept = await Design.restore();
    while (!UI.node("workbench")) await new Promise((resolve) => setTimeout(resolve, 10));
    View.last = kept.last ?? null;
    View.showTab(document.querySelector('[role="tab"]').dataset.key);
    Page.ready = true;
    await Uploads.start();
    Sweep.restore(kept.sweep);
    if (kept.job) Jobs.solve.follow(kept.job);
    Controls.watchTyping();
    Page.keepControlsNamed();
    addEventListener("hashchange", Page.followLink);
    if (!(await Page.followLink()) && !(await Page.takeDelivery())) Design.changed({ run: !kept.design });
  },

  keepControlsNamed() {
    let timer;
    const soon = () => (timer ??= setTimeout(() => ((timer = undefined), UI.nameControls()), 200));
    new MutationObserver(soon).observe(document.querySelector("main"), { childList: true, subtree: true });
    UI.nameControls();
  },

  async followLink() {
    if (!location.hash.startsWith("#d=")) return false;
    const link = location.hash.slice(3);
    history.replaceState(null, "", location.pathname); // or a reload would undo later edits
    const answer = await Server.command("followLink", { link, values: null });
    await Page.deliver(answer);
    return Boolean(answer);
  },

  // Takes a whole design (values) or a part (changes), on this page or on its own.
  async deliver(parcel) {
    if (!parcel) return;
    if (parcel.problem !== Page.problem) {
      await Vault.put(Vault.inThisTab("parcel"), parcel);
      location.assign(Page.root + parcel.problem);
    } else if (parcel.values) {
      Design.load(parcel.values);
    } else {
      Design.load({ ...Design.values, ...parcel.changes }, { opened: false });
      const [key] = Object.keys(parcel.changes);
      UI.node("control", key).closest("details").open = true;
      UI.toast(`${Page.fields[key].title}: now ${parcel.changes[key].name}.`);
    }
  },

  async takeDelivery() {
    const parcel = await Vault.get(Vault.inThisTab("parcel"));
    if (parcel?.problem !== Page.problem) return false;
    await Vault.put(Vault.inThisTab("parcel"), null);
    await Page.deliver(parcel);
    return true;
  },

  // What to do when a property of each kind of component changes.
  edits: {
    input: (key, value) => Controls.edit(key, value),
    slider: (key, value) => Controls.edit(key, value),
    knob: (key, value) => value !== null && Knobs.turn(key, value),
    option: (name, value) => Uploads.choose(name, value),
    reuse: (key, index) => index !== "none" && Uploads.reuse(key, index),
    sweep: (name, value) => Sweep.edit(name, value),

    table(_, name) {
      View.table = name;
      View.refresh();
    },
  },

  events: {
    answer: (_, answer) => Server.answer(answer),
    step: (channel, step) => Jobs[channel].step(step),
    done: (channel, outcome) => Jobs[channel].end(outcome),
    grid: (key, edits) => Controls.editCells(key, edits),

    pin(index, name) {
      const pin = Design.pins[index];
      if (pin && name !== pin.name) Design.setPins(Design.pins.with(index, { ...pin, name }));
    },

    upload(key, contents, name) {
      UI.send("upload", key, { contents: null }); // so that the same file can come again
      Uploads.read(key, { name, contents });
    },

    async open(key, contents, names) {
      UI.send("open", key, { contents: null });
      const files = names.map((name, index) => ({ name, contents: contents[index] }));
      if (files.length) Page.deliver(await Server.command("open", { files, values: null }));
    },

    graph(key, { points, range, lassoPoints }) {
      if (range && Page.boxable.includes(key)) {
        Plotly.relayout(UI.node("graph", key).querySelector(".js-plotly-plot"), { selections: [] });
        Actions.changeBy("box", { key, x: range.x, y: range.y });
      } else if (points?.length && !range && !lassoPoints) {
        const [{ x, y }] = points;
        if (key === "parameter-sweep") Sweep.load({ x, y });
        else if (Page.clickable.includes(key)) Actions.changeBy("click", { key, x, y });
        UI.send("graph", key, { clickData: null });
      }
    },
  },

  hear() {
    if (!Page.ready) return;
    const { triggered, states } = dash_clientside.callback_context;
    for (const { prop_id: name, value } of triggered) {
      const [, id, prop] = name.match(/^(\{.*\})\.(\w+)$/) ?? [];
      if (!id) continue;
      const { kind, key } = JSON.parse(id);
      if (kind in Page.edits) {
        if (UI.learn(kind, key, prop, value)) Page.edits[kind](key, value ?? null);
      } else if (value) {
        Page.events[kind](key, value, states[`${id}.filename`]);
      }
    }
  },
};

window.dash_clientside = window.dash_clientside ?? {};
window.dash_clientside.arraydash = {
  hear: Page.hear,
  start(description) {
    Page.start(description);
    return true;
  },
};
