// The tabs under the main plot.

/** The title of the one that is open. */
export let current = "";

export function start() {
  show(document.querySelector('[role="tab"]')?.getAttribute("data-key") ?? "");
}

/** @param {string} title */
export function show(title) {
  current = title;
  for (const node of document.querySelectorAll('[role="tab"], [role="tabpanel"]')) {
    const active = (node.getAttribute("data-key") ?? node.ariaLabel) === title;
    node.classList.toggle("active", active);
    if (node.role === "tab") node.ariaSelected = String(active);
  }
}
