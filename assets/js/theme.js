// Light or dark: the user's last choice, or else the system's.

const Theme = {
  set(theme) {
    document.documentElement.dataset.bsTheme = theme;
    for (const node of [document.documentElement, document.body]) node.dataset.agThemeMode = theme;
  },

  toggle() {
    const theme = document.documentElement.dataset.bsTheme === "dark" ? "light" : "dark";
    Theme.set(theme);
    localStorage.setItem("arraydash-theme", theme);
  },
};

Theme.set(
  localStorage.getItem("arraydash-theme") ??
    (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light"),
);
