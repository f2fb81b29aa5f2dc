// The design on the page, with its history and its pins. Everything else is drawn from it.

const Design = {
  MAX_HISTORY: 100,
  SAME_EDIT_MS: 1200,
  SHOW_DELAY_MS: 15,

  values: {},
  sources: {}, // how each uploaded file was read
  opened: {}, // what Reset goes back to
  past: [],
  future: [],
  pins: [],
  lastEdit: {},

  async restore() {
    const kept = (await Vault.get(Vault.inThisTab(Page.problem))) ?? {};
    Object.assign(Design, { values: Page.example, opened: Page.example }, kept.design);
    return kept;
  },

  keep() {
    const { values, sources, opened, past, future, pins } = Design;
    const design = { values, sources, opened, past, future, pins };
    const kept = { design, last: View.last, job: Jobs.solve.token, sweep: Sweep.kept() };
    return Vault.put(Vault.inThisTab(Page.problem), kept);
  },

  // Quick changes from one control, as in dragging a slider, are one step of the history.
  change(changes, { from = null, sources = {} } = {}) {
    const continues = from && from === Design.lastEdit.from;
    if (!continues || Date.now() - Design.lastEdit.at > Design.SAME_EDIT_MS) Design.remember();
    Design.lastEdit = { from, at: Date.now() };
    const forgotten = Object.fromEntries(Object.keys(changes).map((key) => [key, null]));
    Design.values = { ...Design.values, ...changes };
    Design.sources = { ...Design.sources, ...forgotten, ...sources };
    Design.changed();
  },

  // A whole design. If it is slow, its job starts by itself.
  load(values, { opened = true } = {}) {
    Design.remember();
    const unchanged = ([key]) => JSON.stringify(values[key]) === JSON.stringify(Design.values[key]);
    Design.sources = Object.fromEntries(Object.entries(Design.sources).filter(unchanged));
    Design.values = values;
    if (opened) Design.opened = values;
    Design.changed({ run: true, rezoom: opened });
  },

  remember() {
    const { values, sources } = Design;
    Design.past = [...Design.past.slice(1 - Design.MAX_HISTORY), { values, sources }];
    Design.future = [];
    Design.lastEdit = {};
  },

  step(from, to) {
    if (!from.length) return;
    to.push({ values: Design.values, sources: Design.sources });
    Object.assign(Design, from.pop(), { lastEdit: {} });
    Design.changed();
  },

  changed(options) {
    View.refresh(options);
    // After the request has left, so that the server works while the controls are brought in line.
    clearTimeout(Design.showing);
    Design.showing = setTimeout(() => (Controls.show(), Design.keep()), Design.SHOW_DELAY_MS);
  },

  pin(name, values) {
    const others = Design.pins.filter((pin) => pin.name !== name);
    if (others.length >= Page.maxPins) {
      UI.toast(`There is room for ${Page.maxPins} pins. Unpin one first.`, { error: true });
      return false;
    }
    Design.setPins([...others, { name, values }]);
    return true;
  },

  setPins(pins) {
    Design.pins = pins;
    Design.changed();
  },

  // Whether any of the conditions holds, as `holds` in arraydash/inputs/settings.py.
  holds(when) {
    const matches = ([key, wanted]) => {
      const value = Design.values[key];
      if (typeof wanted !== "boolean") return [wanted].flat().includes(value);
      return Boolean(Array.isArray(value) ? value.length : value) === wanted;
    };
    return !when.length || when.some((condition) => Object.entries(condition).every(matches));
  },
};
