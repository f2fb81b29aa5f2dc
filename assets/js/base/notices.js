// Speaks to the user: a passing note, a dialog with text, and the clipboard.

import * as parts from "./parts.js";

/** @type {(text: string) => void} */
let onConfirm = () => {};

/** @param {string} text @param {{ error?: boolean, offer?: { label: string, take: () => unknown } }} how */
export function toast(text, { error = false, offer } = {}) {
  document.querySelector(".toast-note")?.remove();
  const note = document.createElement("div");
  note.className = `toast-note note ${error ? "note-error" : "note-done"}`;
  note.setAttribute("role", error ? "alert" : "status");
  note.textContent = text;
  if (offer) {
    const look = { type: "button", className: "btn btn-primary btn-sm", textContent: offer.label };
    note.append(Object.assign(document.createElement("button"), look, { onclick: offer.take }));
  }
  note.onclick = () => note.remove();
  document.body.append(note);
  setTimeout(() => note.remove(), offer ? 60000 : error ? 15000 : 4000);
}

/** @param {{ title: string, text: string, label: string, confirm: (text: string) => void }} asked */
export function openDialog({ title, text, label, confirm }) {
  parts.write("dialog-title", "", title);
  parts.write("dialog-confirm", "", label);
  parts.send("dialog-text", "", { value: text });
  onConfirm = confirm;
  document.querySelector("dialog")?.showModal();
}

export function closeDialog() {
  document.querySelector("dialog")?.close();
}

export function confirmDialog() {
  onConfirm(parts.input("dialog-text").value);
  closeDialog();
}

/**
 * Browsers keep the clipboard from pages served over plain HTTP, except on this machine.
 * @param {string} text
 */
export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

/** Shows text to copy by hand. @param {string} title @param {string} text */
export function offer(title, text) {
  const confirm = () => {
    /** @type {HTMLTextAreaElement} */ (parts.node("dialog-text")).select();
    document.execCommand("copy");
  };
  openDialog({ title, text, label: "Copy", confirm });
}
