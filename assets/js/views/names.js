// Dash gives its sliders, file inputs and selects no name for a screen reader.

const UNNAMED = ':is([role="slider"], input, select):not([aria-label]):not(.ag-root *)';
const DELAY_MS = 200;

export function start() {
  let isDue = false;
  const soon = () => {
    if (isDue) return;
    isDue = true;
    setTimeout(() => {
      isDue = false;
      nameControls();
    }, DELAY_MS);
  };
  const main = /** @type {HTMLElement} */ (document.querySelector("main"));
  new MutationObserver(soon).observe(main, { childList: true, subtree: true });
  nameControls();
}

function nameControls() {
  for (const node of document.querySelectorAll(UNNAMED)) {
    if (/** @type {HTMLInputElement} */ (node).labels?.length) continue;
    const label = node.closest("[data-label]")?.getAttribute("data-label");
    node.setAttribute("aria-label", label ?? "Open a design");
  }
}
