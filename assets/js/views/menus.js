// The toolbar's menus.

import * as parts from "../base/parts.js";

/** @param {Element} button */
export function toggle(button) {
  button.ariaExpanded = String(button.ariaExpanded !== "true");
}

/** @param {Element | null} [except] */
export function close(except) {
  for (const button of document.querySelectorAll('.menu > [aria-expanded="true"]')) {
    if (button !== except) button.ariaExpanded = "false";
  }
}

/** @param {string[]} names The files that the result has. */
export function showExports(names) {
  if (!parts.learn("exports", "", "names", names)) return;
  const items = names.map((name) => {
    const item = document.createElement("button");
    Object.assign(item, { type: "button", className: "dropdown-item", textContent: name });
    Object.assign(item.dataset, { action: "export", key: name });
    return item;
  });
  parts.node("exports").replaceChildren(...items);
}
