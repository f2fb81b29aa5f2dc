// Shows the design in its controls, and turns their events into changes.

const Controls = {
  TABLE_ROWS: 8, // more than this scroll
  TYPING_PAUSE_MS: 600,
  shown: {},
  flagged: null,

  show() {
    for (const [key, field] of Object.entries(Page.fields)) {
      const value = Design.values[key];
      UI.set("control", key, { hidden: !Design.holds(field.when) && key !== Controls.flagged });
      if (field.kind === "file") Uploads.show(key);
      else if (!(key in Controls.shown) || Controls.shown[key] !== value) Controls.put(key, value);
    }
    Page.actions.forEach((when, index) => UI.set("action", `${index}`, { hidden: !Design.holds(when) }));
    UI.set("undo", "", { disabled: !Design.past.length });
    UI.set("redo", "", { disabled: !Design.future.length });
    Sweep.showForm();
  },

  put(key, value) {
    const { kind, slider } = Page.fields[key];
    Controls.shown[key] = value;
    if (kind === "table") {
      const rows = value ?? [];
      const height = 50 + 26 * Math.max(2, Math.min(rows.length, Controls.TABLE_ROWS));
      UI.send("grid", key, { rowData: structuredClone(rows), style: { height } }); // it edits in place
    } else if (kind === "list") {
      UI.set("input", key, { value: Array.isArray(value) ? value.join(", ") : (value ?? "") });
    } else {
      UI.set("input", key, { value: value ?? "" });
      if (slider) UI.set("slider", key, { value: Controls.within(slider, value ?? slider[0]) });
    }
  },

  within: ([start, stop], value) => Math.min(Math.max(value, start), stop),

  edit(key, value) {
    // An emptied list is an empty list; an emptied number is none.
    const emptied = value === "" || value === undefined || value === null;
    const empty = Page.fields[key].kind === "list" ? [] : null;
    Design.change({ [key]: emptied ? empty : value }, { from: key });
  },

  // Dash reports a box only some time after it is left: too late for a click on Run or Export.
  // So a box is read as it is left, and after a pause in typing.
  watchTyping() {
    let pause;
    const read = (box) => {
      const { key } = JSON.parse(box.id);
      const value = box.type === "number" && box.value !== "" ? Number(box.value) : box.value;
      if (UI.learn("input", key, "value", value)) Controls.edit(key, value);
    };
    for (const type of ["input", "change"]) {
      document.addEventListener(type, ({ target }) => {
        if (!target.matches("[data-field] > .control-head > .form-control")) return;
        clearTimeout(pause);
        if (type === "change") read(target);
        else pause = setTimeout(read, Controls.TYPING_PAUSE_MS, target);
      });
    }
  },

  editCells(key, edits) {
    const rows = [...Design.values[key]];
    for (const { rowIndex, colId, data } of edits) {
      rows[rowIndex] = { ...rows[rowIndex], [colId]: data[colId] };
    }
    Controls.shown[key] = rows; // the grid shows it already, and keeps its cursor
    Design.change({ [key]: rows });
  },

  addRow(key) {
    const rows = Design.values[key] ?? [];
    Design.change({ [key]: [...rows, { ...(rows.at(-1) ?? Page.fields[key].newRow) }] });
  },

  removeRow(key) {
    const rows = Design.values[key] ?? [];
    const selected = dash_ag_grid.getApi({ kind: "grid", key }).getFocusedCell()?.rowIndex;
    const index = Math.min(selected ?? Infinity, rows.length - 1);
    if (rows.length) Design.change({ [key]: rows.toSpliced(index, 1) });
  },

  // Marks the control at fault, and brings it into view even if its method is not chosen.
  flag(key, message) {
    key = key in Page.fields ? key : null;
    if (Controls.flagged && Controls.flagged !== key) UI.text("error", Controls.flagged, "");
    if (key) UI.text("error", key, message);
    if (key === Controls.flagged) return;
    Controls.flagged = key;
    Controls.show();
    if (key) UI.node("control", key).closest("details").open = true;
  },
};

// Sliders for numbers inside a table. Only the server knows what a turn changes.
const Knobs = {
  HOLD_MS: 1000, // a thumb in the user's hand is left alone for this long
  wanted: new Map(), // the latest value of each knob that is yet to be sent
  busy: false,
  turnedAt: 0,

  show({ knobs, knobControls }) {
    if (!knobs) return;
    const again = (delay) => (Knobs.timer = setTimeout(Knobs.show, delay, { knobs, knobControls }));
    clearTimeout(Knobs.timer);
    if (UI.learn("knobs", "", "children", knobControls)) {
      UI.forget("knob/");
      UI.send("knobs", "", { children: knobControls });
      return again(50);
    }
    if (knobs.length && !UI.node("knob-value", `${knobs.length - 1}`)) return again(50); // once they exist
    const lastEditWasATurn = Design.lastEdit.from?.startsWith("knob ");
    const turning = Knobs.busy || (lastEditWasATurn && Date.now() - Knobs.turnedAt < Knobs.HOLD_MS);
    knobs.forEach(({ value, unit, slider: [min, max, step] }, index) => {
      UI.text("knob-value", `${index}`, `${Number(value.toPrecision(5))}${unit === "°" ? "" : " "}${unit}`);
      if (!turning) UI.set("knob", `${index}`, { min, max, step, value: Controls.within([min, max], value) });
    });
    if (turning) again(Knobs.HOLD_MS);
  },

  async turn(key, value) {
    Knobs.wanted.set(key, value);
    if (Knobs.busy) return;
    Knobs.busy = true;
    for (const [key, value] of Knobs.wanted) {
      Knobs.wanted.delete(key);
      // The last valid design may lack the turn before this one, so it serves only after a refusal.
      const values = View.answer.fingerprint ? Design.values : View.lastValid;
      const answer = await Server.command("turn", { key, value, values });
      if (answer) Design.change(answer.changes, { from: `knob ${key}` });
    }
    Knobs.busy = false;
    Knobs.turnedAt = Date.now();
  },
};
