// The tabs under the main plot. They are one tab stop, and the arrow keys move among them.

/** The title of the one that is open. */
export let current = "";

export function start() {
  show(titles()[0]);
}

/** @param {string} title */
export function show(title) {
  current = title;
  for (const node of document.querySelectorAll('[role="tab"], [role="tabpanel"]')) {
    const active = (node.getAttribute("data-key") ?? node.ariaLabel) === title;
    node.classList.toggle("active", active);
    if (node.role === "tab")
      Object.assign(node, { ariaSelected: `${active}`, tabIndex: +active - 1 });
  }
}

/** @param {number} places */
export function neighbour(places) {
  const all = titles();
  return all[(all.indexOf(current) + places + all.length) % all.length];
}

function titles() {
  const tabs = document.querySelectorAll('[role="tab"]:not([hidden])');
  return [...tabs].map((tab) => tab.getAttribute("data-key") ?? "");
}
