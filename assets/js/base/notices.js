// Speaks to the user: a passing note, a dialog with text, and the clipboard.

/** @import { Answer } from "messages" */

import { element, put } from "./components.js";

/** @typedef {{ label: string, take: () => unknown }} Offer */

/** @type {(text: string) => void} */
let onConfirm = () => {};
/** @type {Offer | undefined} */
let offered;
/** @type {Offer | undefined} */
let standingOffer;
let timer = 0;

/** Nothing works until the page is reloaded, so every later note offers that. @param {string} text */
export function askForReload(text) {
  standingOffer = { label: "Reload", take: () => location.reload() };
  toast(text, { error: true });
  return text;
}

/** @param {string} text @param {{ error?: boolean, lasting?: boolean, offer?: Offer }} how */
export function toast(text, { error = false, lasting = false, offer = standingOffer } = {}) {
  offered = offer;
  put("toast-text", { children: text });
  put("toast-offer", { children: offer?.label, class_name: offer ? "" : "d-none" });
  put("toast", { is_open: true, class_name: error ? "note-error" : "note-done" });
  clearTimeout(timer);
  timer = setTimeout(put, offer ? 60000 : error || lasting ? 20000 : 6000, "toast", {
    is_open: false,
  });
}

export function takeOffer() {
  put("toast", { is_open: false });
  offered?.take();
}

/** Shows the answer's error if it has one, and says whether it had. @param {Answer} answer */
export function isRefused({ error, errorText }) {
  if (error) toast(errorText ?? error, { error: true });
  return Boolean(error);
}

/** @param {{ title: string, text: string, label: string, confirm: (text: string) => void }} asked */
export function openDialog({ title, text, label, confirm }) {
  onConfirm = confirm;
  put("dialog-title", { children: title });
  put("dialog-confirm", { children: label });
  put("dialog-text", { value: text });
  put("dialog", { is_open: true });
  setTimeout(() => element("dialog-text")?.focus(), 50);
}

/** @param {string} text */
export function confirmDialog(text) {
  onConfirm(text);
  put("dialog", { is_open: false });
}

/** Browsers refuse this to pages served over plain HTTP, except on this machine. @param {string} text */
export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

/** Shows text that the user can copy. @param {string} title @param {string} text */
export function showText(title, text) {
  const confirm = () => {
    /** @type {HTMLTextAreaElement} */ (element("dialog-text")).select();
    document.execCommand("copy");
  };
  openDialog({ title, text, label: "Copy", confirm });
}
