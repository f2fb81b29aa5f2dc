// Builds HTML from the JSON of arraydash/workbench/markup.py. Text is never parsed.

/** @import { Markup } from "../messages.js" */

/** @typedef {Array<Markup | string>} Children */

/** The attributes that each element was last given. @type {WeakMap<Node, Record<string, unknown>>} */
const given = new WeakMap();

/**
 * Elements that are there already are changed in place, and so keep their focus and scrolling.
 * @param {Element} parent @param {Children} children
 */
export function render(parent, children) {
  let present = parent.firstChild;
  for (const child of children) {
    const name = typeof child === "string" ? "#text" : child[0];
    if (present?.nodeName.toLowerCase() !== name) {
      const made = name === "#text" ? new Text() : document.createElement(name);
      if (present) present.replaceWith(made);
      else parent.append(made);
      present = made;
    }
    const node = /** @type {ChildNode} */ (present);
    if (typeof child !== "string") update(/** @type {HTMLElement} */ (node), child);
    else if (node.nodeValue !== child) node.nodeValue = child;
    present = node.nextSibling;
  }
  while (present) {
    const next = present.nextSibling;
    present.remove();
    present = next;
  }
}

/** @param {HTMLElement} element @param {Markup} markup */
function update(element, [, attributes, ...children]) {
  const before = given.get(element) ?? {};
  for (const name in before) if (!(name in attributes)) element.removeAttribute(name);
  for (const [name, value] of Object.entries(attributes)) {
    if (before[name] === value) continue;
    element.setAttribute(name, value);
    if (name === "value" && element instanceof HTMLInputElement) element.value = value;
    // A content security policy refuses a style attribute.
    if (name === "data-color") element.style.setProperty("--color", value);
  }
  given.set(element, attributes);
  render(element, children);
}

/** @param {Array<[string, string]>} choices Each one's value and label. @returns {Children} */
export function options(choices) {
  return choices.map(([value, label]) => ["option", { value }, label]);
}
