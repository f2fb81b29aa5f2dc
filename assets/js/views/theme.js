// Light or dark: the user's last choice, or else the system's.

import * as vault from "../base/vault.js";

export function start() {
  const preferred = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  show(vault.preference("theme") ?? preferred);
}

export function toggle() {
  const theme = document.documentElement.dataset.bsTheme === "dark" ? "light" : "dark";
  show(theme);
  vault.prefer("theme", theme);
}

/** @param {string} theme */
function show(theme) {
  document.documentElement.dataset.bsTheme = theme;
}
