// Light or dark: the user's last choice, or else the system's.

export function start() {
  const preferred = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  show(localStorage.getItem("arraydash-theme") ?? preferred);
}

export function toggle() {
  const theme = document.documentElement.dataset.bsTheme === "dark" ? "light" : "dark";
  show(theme);
  localStorage.setItem("arraydash-theme", theme);
}

/** @param {string} theme */
function show(theme) {
  document.documentElement.dataset.bsTheme = theme;
  for (const node of [document.documentElement, document.body]) node.dataset.agThemeMode = theme;
}
