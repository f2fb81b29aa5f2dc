// Speaks to the user in a passing note, which may offer a button.

/** @import { Answer } from "messages" */

import { put } from "./components.js";

/** @typedef {{ label: string, take: () => unknown }} Offer */

/** @type {Offer | undefined} */
let offered;
/** @type {Offer | undefined} */
let standingOffer;
let timer = 0;

/** Nothing works until the page is reloaded, so every later note offers that. @param {string} text */
export function askForReload(text) {
  standingOffer = { label: "Reload", take: () => location.reload() };
  refuse(text);
  return text;
}

/** @param {string} text @param {{ error?: boolean, lasting?: boolean, offer?: Offer }} how */
export function toast(text, { error = false, lasting = false, offer = standingOffer } = {}) {
  offered = offer;
  put("toast-text", { children: text });
  put("toast-offer", { children: offer?.label, class_name: offer ? "" : "d-none" });
  put("toast", { is_open: true, class_name: error ? "note-error" : "note-done" });
  clearTimeout(timer);
  const shownForMs = offer ? 60000 : error || lasting ? 20000 : 6000;
  timer = setTimeout(put, shownForMs, "toast", { is_open: false });
}

/** @param {string} error */
export const refuse = (error) => toast(error, { error: true });

export function takeOffer() {
  put("toast", { is_open: false });
  offered?.take();
}

/** Shows the answer's error if it has one, and says whether it had. @param {Answer} answer */
export function isRefused({ error, errorText }) {
  if (error) refuse(errorText ?? error);
  return Boolean(error);
}
