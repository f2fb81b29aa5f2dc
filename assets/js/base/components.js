// Reads and sets Dash's components through its public API. The ids are those of workbench/ids.py.

/** @typedef {string | Record<string, string>} Id */
/** @typedef {{ kind: string, key: string, value: any }} Trigger A property that has changed. */

/** @param {string} kind @returns {Id} */
export const part = (kind, key = "") => (key ? { [kind]: key } : kind);

/** @param {Id} id */
export const inHtml = (id) => (typeof id === "string" ? id : JSON.stringify(id));

/** @param {Id} id */
export const element = (id) => document.getElementById(inHtml(id));

/** Returns the kind and the key in an id, as the document writes it. @param {string} id */
export function identify(id) {
  const [kind, key] = id[0] === "{" ? Object.entries(JSON.parse(id))[0] : [id, ""];
  return { kind, key: String(key) };
}

/** @param {{ prop_id: string, value: unknown }} changed @returns {Trigger} */
export const toTrigger = ({ prop_id, value }) => ({
  ...identify(prop_id.replace(/\.\w*$/, "")),
  value,
});

/** Returns null for a component that is not on the page. @param {Id} id */
export function propsOf(id) {
  try {
    const props = dash_component_api.getLayout(id)?.props;
    return props?.id ? props : null;
  } catch {
    return null;
  }
}

/** Sets only the properties that differ, since every update costs Dash a pass over the page.
 * @param {Id} id @param {Record<string, unknown>} props */
export function put(id, props) {
  const present = propsOf(id);
  if (!present) return;
  const changed = Object.entries(props).filter(([name, value]) => !isSame(value, present[name]));
  if (changed.length) dash_clientside.set_props(id, Object.fromEntries(changed));
}

/** Sets a store's data, which runs the callbacks that take it. @param {Id} id @param {unknown} data */
export const send = (id, data) => dash_clientside.set_props(id, { data });

/** @param {unknown} one @param {unknown} other */
export const isSame = (one, other) =>
  one === other || JSON.stringify(one ?? "") === JSON.stringify(other ?? "");

/** @param {number} milliseconds */
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
