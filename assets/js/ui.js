// Sets the properties of Dash's components, and shows messages.

const UI = {
  known: new Map(), // what each property holds, as JSON

  id: (kind, key = "") => JSON.stringify({ key, kind }),
  node: (kind, key) => document.getElementById(UI.id(kind, key)),

  // Notes a property's value, and says whether it is news. Our own updates echo back as events.
  learn(kind, key, prop, value) {
    const [name, json] = [`${kind}/${key}/${prop}`, JSON.stringify(value ?? "")];
    const isNews = UI.known.get(name) !== json;
    UI.known.set(name, json);
    return isNews;
  },

  forget(prefix) {
    for (const name of UI.known.keys()) if (name.startsWith(prefix)) UI.known.delete(name);
  },

  // Every update makes Dash visit every component, so only what has changed is sent.
  set(kind, key, props) {
    const news = Object.entries(props).filter(([prop, value]) => UI.learn(kind, key, prop, value));
    if (news.length) UI.send(kind, key, Object.fromEntries(news));
  },

  send: (kind, key, props) => dash_clientside.set_props({ kind, key }, props),

  // For empty elements whose text is ours alone: React need not know.
  text(kind, key, text) {
    const node = UI.node(kind, key);
    if (node && node.textContent !== text) node.textContent = text;
  },

  apply(updates = []) {
    for (const [{ kind, key }, props] of updates) UI.set(kind, key, props);
  },

  toast(text, { error = false } = {}) {
    document.querySelector(".toast-note")?.remove();
    const note = document.createElement("div");
    note.className = `toast-note note ${error ? "note-error" : "note-done"}`;
    note.setAttribute("role", error ? "alert" : "status");
    note.textContent = text;
    note.onclick = () => note.remove();
    document.body.append(note);
    setTimeout(() => note.remove(), error ? 15000 : 4000);
  },

  dialog({ title, text, label, confirm }) {
    UI.text("dialog-title", "", title);
    UI.text("dialog-confirm", "", label);
    UI.send("dialog-text", "", { value: text });
    UI.confirm = () => confirm(UI.node("dialog-text").value);
    document.querySelector("dialog").showModal();
  },

  // Browsers keep the clipboard from pages served over plain HTTP, except on this machine.
  async copy(text) {
    try {
      await navigator.clipboard.writeText(text);
      return true;
    } catch {
      return false;
    }
  },

  // Dash gives its sliders, file inputs and selects no name for a screen reader.
  nameControls() {
    const unnamed = ':is([role="slider"], input, select):not([aria-label]):not(.ag-root *)';
    for (const node of document.querySelectorAll(unnamed)) {
      if (node.labels?.length) continue;
      node.setAttribute("aria-label", node.closest("[data-label]")?.dataset.label ?? "Open a design");
    }
  },
};
