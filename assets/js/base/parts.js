// Reads and sets the properties of Dash's components, which are known by a kind and a key.

/** @import { Update } from "../messages.js" */

/** What each property holds, as JSON. @type {Map<string, string>} */
const known = new Map();

/** @param {string} kind */
export function find(kind, key = "") {
  return document.getElementById(JSON.stringify({ key, kind }));
}

/** One that the page is sure to have. @param {string} kind */
export function node(kind, key = "") {
  return /** @type {HTMLElement} */ (find(kind, key));
}

/** What a box or a select shows. @param {string} kind */
export function typed(kind, key = "") {
  return /** @type {HTMLInputElement} */ (node(kind, key)).value;
}

/**
 * Notes a property's value, and says whether it is news. Our own updates echo back as events.
 * @param {string} kind @param {string} key @param {string} prop @param {unknown} value
 */
export function learn(kind, key, prop, value) {
  const [name, json] = [`${kind}/${key}/${prop}`, JSON.stringify(value ?? "")];
  const isNews = known.get(name) !== json;
  known.set(name, json);
  return isNews;
}

/** @param {string} kind */
export function forget(kind) {
  for (const name of known.keys()) if (name.startsWith(`${kind}/`)) known.delete(name);
}

/** @param {string} kind @param {string} key @param {Record<string, unknown>} props */
export function send(kind, key, props) {
  dash_clientside.set_props({ kind, key }, props);
}

/**
 * Every update makes Dash visit every component, so only what has changed is sent.
 * @param {string} kind @param {string} key @param {Record<string, unknown>} props
 */
export function set(kind, key, props) {
  const news = Object.entries(props).filter(([prop, value]) => learn(kind, key, prop, value));
  if (news.length) send(kind, key, Object.fromEntries(news));
}

/** @param {Update[]} updates */
export function apply(updates = []) {
  for (const [{ kind, key }, props] of updates) set(kind, key, props);
}

/**
 * For empty elements whose text is ours alone: React need not know.
 * @param {string} kind @param {string} key @param {string} text
 */
export function write(kind, key, text) {
  const element = find(kind, key);
  if (element && element.textContent !== text) element.textContent = text;
}

/** Opens the group that a field's control is in. @param {string} key */
export function unfold(key) {
  node("control", key).closest("details")?.setAttribute("open", "");
}

/** @param {number} milliseconds */
export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
