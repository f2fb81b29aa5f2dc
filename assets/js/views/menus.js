// The toolbar's menus, and the list of warnings, which unfolds like one.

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
  const item = { type: "button", class: "dropdown-item", "data-action": "export" };
  const children = names.map((name) => ["button", { ...item, "data-key": name }, name]);
  parts.send("exports", "", { children });
}
