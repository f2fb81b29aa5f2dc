// Files: reading them, the import panel, and the shelf of patterns that all pages share.

const Uploads = {
  SHELF_SIZE: 8,
  shelf: [],
  questions: {}, // files that wait for a choice, and are not in the design yet
  shown: {},

  async start() {
    Uploads.shelf = (await Vault.get("shelf")) ?? [];
    Uploads.showShelf();
    // dcc.Upload drops a file that is too large without a word.
    for (const type of ["change", "drop"]) document.addEventListener(type, Uploads.checkSize, true);
  },

  checkSize(event) {
    const files = [...(event.dataTransfer?.files ?? event.target.files ?? [])];
    const file = files.find(({ size }) => size > Page.maxFileBytes);
    if (!file) return;
    const [size, limit] = [(file.size / 1e6).toFixed(1), Page.maxFileBytes / 1e6];
    const key = event.target.closest("[data-field]")?.dataset.field;
    Uploads.refuse(key, `${file.name} is ${size} MB, and the limit is ${limit} MB. Export less of it.`);
  },

  refuse(key, message) {
    UI.toast(message, { error: true });
    if (key) UI.text("error", key, `${message} The design is as it was.`);
  },

  // The file has a name, and contents, text, or the digest of one that was read before.
  async read(key, file) {
    UI.node("control", key).classList.add("reading");
    const answer = await Server.ask("command", { command: "read", key, values: Design.values, ...file });
    UI.node("control", key).classList.remove("reading");
    UI.text("error", key, "");
    if (answer.error) {
      Uploads.refuse(key, answer.error);
      Uploads.show(key, { afresh: true }); // puts back an option that was refused
    } else if (answer.changes) {
      delete Uploads.questions[key];
      Design.change(answer.changes, { sources: { [key]: answer.source } });
      if (Page.fields[key].isPattern) Uploads.shelve(answer.changes[key], answer.source);
    } else {
      Uploads.questions[key] = answer.source;
      Uploads.show(key);
    }
  },

  choose(name, value) {
    const [key, option] = name.split("/");
    const source = Uploads.source(key);
    if (!source) return;
    const choices = { ...source.choices, [option]: value };
    if (value === null || value === "") delete choices[option];
    // The unit of one column says nothing of another's.
    if (option === "column" && source.choices.scale !== undefined) delete choices.scale;
    Uploads.read(key, { name: source.name, digest: source.digest, choices });
  },

  // What was guessed becomes the user's own choice, and is no longer warned of.
  confirm(key) {
    const { name, digest, options } = Uploads.source(key);
    const choices = Object.fromEntries(options.map((option) => [option.key, option.value]));
    Uploads.read(key, { name, digest, choices });
  },

  source: (key) => Uploads.questions[key] ?? Design.sources[key] ?? null,

  async show(key, { afresh = false } = {}) {
    const [value, source, before] = [Design.values[key], Uploads.source(key), Uploads.shown[key]];
    if (!afresh && before && before.value === value && before.source === source) return;
    const now = (Uploads.shown[key] = { value, source });
    const hasContent = value || source?.question;
    const answer = hasContent && (await Server.command("panel", { key, value, source, values: null }));
    if (Uploads.shown[key] !== now) return;
    for (const option of source?.options ?? []) {
      UI.learn("option", `${key}/${option.key}`, "value", option.value);
    }
    UI.send("panel", key, { children: answer?.children ?? null });
  },

  async shelve(value, source) {
    const others = ((await Vault.get("shelf")) ?? []).filter((kept) => kept.value.name !== value.name);
    Uploads.shelf = [{ value, source }, ...others].slice(0, Uploads.SHELF_SIZE);
    Vault.put("shelf", Uploads.shelf);
    Uploads.showShelf();
  },

  showShelf() {
    const kept = Uploads.shelf.map(({ value }, index) => ({ label: value.name, value: `${index}` }));
    const options = [{ label: "Or reuse an earlier upload…", value: "none" }, ...kept];
    for (const [key, field] of Object.entries(Page.fields)) {
      if (!field.isPattern) continue;
      UI.set("reuse", key, { options, value: "none", class_name: kept.length ? "" : "d-none" });
    }
  },

  reuse(key, index) {
    const { value, source } = Uploads.shelf[index];
    delete Uploads.questions[key];
    Design.change({ [key]: value }, { sources: { [key]: source } });
    Uploads.showShelf();
  },
};
