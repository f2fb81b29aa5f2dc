// What buttons do. A button names its action in data-action, and the argument in data-key.

const Actions = {
  theme: () => Theme.toggle(),
  menu: (_, button) => button.setAttribute("aria-expanded", button.ariaExpanded !== "true"),
  tab: (title) => View.openTab(title),

  undo: () => Design.step(Design.past, Design.future),
  redo: () => Design.step(Design.future, Design.past),
  reset: () => Design.load(Design.opened),
  example: async (key) => Page.deliver(await Server.command("example", { key, values: null })),
  act: (key) => Actions.changeBy("act", { key }),

  async changeBy(command, details) {
    const answer = await Server.command(command, details);
    if (answer && Object.keys(answer.changes).length) Design.change(answer.changes);
  },

  run: (channel) => (channel === "sweep" ? Sweep.start() : View.refresh({ run: true })),
  cancel: (channel) => Jobs[channel].cancel(),

  addRow: (key) => Controls.addRow(key),
  removeRow: (key) => Controls.removeRow(key),
  removeFile: (key) => Design.change({ [key]: null }),

  confirmChoices: (key) => Uploads.confirm(key),

  dropQuestion(key) {
    delete Uploads.questions[key];
    Uploads.show(key);
  },

  paste(key) {
    const title = `${Page.fields[key].title}: paste columns from a spreadsheet or a text file`;
    UI.dialog({ title, text: "", label: "Read", confirm: (text) => Uploads.read(key, { name: "pasted", text }) });
  },

  pin() {
    if (!View.answer.solved) return UI.toast("There is no result to pin yet.", { error: true });
    let number = 1;
    while (Design.pins.some(({ name }) => name === `Pin ${number}`)) number += 1;
    if (Design.pin(`Pin ${number}`, Design.values)) UI.toast("Pinned. Change the design to compare.");
  },

  unpin: (index) => Design.setPins(Design.pins.toSpliced(index, 1)),
  loadPin: (index) => Design.load(Design.pins[index].values, { opened: false }),

  async rivals() {
    const answer = await Server.command("rivals");
    if (answer && Design.pin(answer.name, answer.paper)) Design.load(answer.ours, { opened: false });
  },

  export: (key) => Server.command("export", { key }),
  plotData: (key) => Server.command("plotData", { key }),
  handOver: async (key) => Page.deliver(await Server.command("handOver", { key })),

  sweepData() {
    if (Sweep.run?.outcomes) Server.command("sweepData", Sweep.run);
    else UI.toast("Run a sweep first.", { error: true });
  },

  async copyLink() {
    const answer = await Server.command("link");
    if (!answer) return;
    const link = `${location.origin}${location.pathname}#d=${answer.text}`;
    if (await UI.copy(link)) UI.toast("Link copied. It holds the design and its data.");
    else Actions.offer("A link to this design", link);
  },

  async copyPython() {
    const answer = await Server.command("python");
    if (!answer) return;
    const copied = await UI.copy(answer.text);
    Actions.offer(`A script that gives this result${copied ? " (copied)" : ""}`, answer.text);
  },

  offer(title, text) {
    const confirm = () => {
      UI.node("dialog-text").select();
      document.execCommand("copy");
    };
    UI.dialog({ title, text, label: "Copy", confirm });
  },

  confirmDialog() {
    UI.confirm();
    Actions.closeDialog();
  },

  closeDialog: () => document.querySelector("dialog").close(),

  closeMenus(except) {
    for (const toggle of document.querySelectorAll('.menu > [aria-expanded="true"]')) {
      if (toggle !== except) toggle.setAttribute("aria-expanded", "false");
    }
  },
};

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-action]");
  Actions.closeMenus(button);
  if (button) Actions[button.dataset.action](button.dataset.key, button);
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") Actions.closeMenus();
  const typing = event.target.matches('textarea, input:not([type="checkbox"])');
  if (!Page.problem || typing || !(event.ctrlKey || event.metaKey)) return;
  if (event.key.toLowerCase() === "z") Actions[event.shiftKey ? "redo" : "undo"]();
});
