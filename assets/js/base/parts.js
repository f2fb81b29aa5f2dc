// Reads and sets the parts of the page, which are known by a kind and a key.

/** @import { Update } from "../messages.js" */

import { render } from "./markup.js";

/** These are Dash's own components. All others are plain HTML. */
const DASH_KINDS = ["ask", "job", "panel", "theory"];
/** What each property of a Dash component holds, as JSON. @type {Map<string, string>} */
const known = new Map();

/** @param {string} kind */
export function id(kind, key = "") {
  return JSON.stringify({ key, kind });
}

/** @param {EventTarget | null} element @returns {{ kind?: string, key: string }} */
export function identify(element) {
  return element instanceof Element && element.id[0] === "{" ? JSON.parse(element.id) : { key: "" };
}

/** @param {string} kind */
export function find(kind, key = "") {
  return document.getElementById(id(kind, key));
}

/** One that the page is sure to have. @param {string} kind */
export function node(kind, key = "") {
  return /** @type {HTMLElement} */ (find(kind, key));
}

/** A box, a slider or a select. @param {string} kind */
export function input(kind, key = "") {
  return /** @type {HTMLInputElement} */ (find(kind, key));
}

/**
 * Notes a property's value, and says whether it is news: Dash echoes our own updates as events.
 * @param {string} kind @param {string} key @param {string} prop @param {unknown} value
 */
export function learn(kind, key, prop, value) {
  const [name, json] = [`${kind}/${key}/${prop}`, JSON.stringify(value ?? "")];
  const isNews = known.get(name) !== json;
  known.set(name, json);
  return isNews;
}

/** @param {string} kind @param {string} key @param {Record<string, any>} props */
export function send(kind, key, props) {
  if (DASH_KINDS.includes(kind)) return dash_clientside.set_props({ kind, key }, props);
  /** @type {any} */
  const element = node(kind, key);
  for (const [prop, value] of Object.entries(props)) {
    if (prop === "children") render(element, value);
    else if (element[prop] !== value) element[prop] = value;
  }
}

/** @param {Update[]} updates */
export function apply(updates = []) {
  for (const [{ kind, key }, props] of updates) send(kind, key, props);
}

/** @param {string} kind @param {string} key @param {string} text */
export function write(kind, key, text) {
  const element = find(kind, key);
  if (element) render(element, text ? [text] : []);
}

/** Opens the group that a field's control is in. @param {string} key */
export function unfold(key) {
  node("control", key).closest("details")?.setAttribute("open", "");
}

/** @param {number} milliseconds */
export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
