// The keyboard, the focus, and the names for screen readers that Dash's components cannot be given.

import { element, identify, part, propsOf, put } from "./base/components.js";
import * as controls from "./controls.js";
import * as handles from "./handles.js";
import * as history from "./history.js";
import { openTab } from "./sharing.js";

const TAB = "#tabs > :not(.d-none) > .nav-link";

export function start() {
  addEventListener(
    "keydown",
    (event) => (onHistoryKey(event) || onKey(event)) && event.preventDefault(),
  );
  addEventListener("focusin", ({ target }) => controls.visit(/** @type {Element} */ (target)));
  addEventListener("focusout", ({ target }) => controls.leave(/** @type {Element} */ (target)));
  addEventListener("pointerdown", controls.flush, { capture: true });
  addEventListener("click", onClick);
  for (const type of ["focusin", "pointerdown"]) addEventListener(type, mountMenus);
  let frame = 0;
  const completeSoon = () => {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(complete);
  };
  new MutationObserver(completeSoon).observe(document.body, { childList: true, subtree: true });
  addEventListener("input", completeSoon);
  history.subscribe(({ isSolved }) => isSolved && completeSoon());
}

/** Gives the components on the page what they have no property for. */
function complete() {
  for (const node of document.querySelectorAll(":is([role=slider], [name]):not([aria-label])")) {
    if (node.matches("meta, [type=radio]")) continue;
    const control = node.closest("[data-label]");
    node.ariaLabel = node.getAttribute("name") ?? control?.getAttribute("data-label") ?? null;
  }
  for (const bar of document.querySelectorAll("[role=progressbar]:not([aria-label])")) {
    bar.ariaLabel = "Progress";
  }
  for (const box of document.querySelectorAll(".control > input[type=text]")) {
    const text = /** @type {HTMLInputElement} */ (box).value;
    box.toggleAttribute("data-has-unit", controls.ENDS_IN_A_UNIT.test(text));
    box.ariaDescription ||= box.parentElement?.querySelector("label")?.dataset.help ?? "";
  }
  const open = propsOf("tabs")?.active_tab;
  for (const tab of document.querySelectorAll("#tabs .nav-link")) {
    const isOpen = identify(tab.parentElement?.id ?? "").key === open;
    tab.setAttribute("aria-controls", "tab-content");
    Object.assign(tab, { id: "", ariaSelected: `${isOpen}`, tabIndex: isOpen ? 0 : -1 });
    Object.assign(tab.parentElement ?? {}, { role: "presentation" });
  }
  Object.assign(element("tab-content") ?? {}, { ariaLabel: open });
  for (const plot of document.querySelectorAll(".plot.result .js-plotly-plot")) {
    handles.watch(/** @type {PlotlyElement} */ (plot));
  }
}

/** The long menus are mounted only while the user is in the toolbar. @param {Event} event */
function mountMenus({ target }) {
  const value = target instanceof Element && target.closest(".toolbar") ? "open" : "closed";
  for (const id of ["example-items", "export-items"]) put(id, { value });
}

/** @param {MouseEvent} event */
function onClick(event) {
  const target = /** @type {Element} */ (event.target);
  const key = target.closest("[data-reveal]")?.getAttribute("data-reveal");
  if (key) {
    event.preventDefault();
    controls.reveal(key);
  } else if (target.matches(TAB)) {
    openTab(identify(target.parentElement?.id ?? "").key);
    target.closest(".details")?.scrollIntoView({ block: "nearest" });
  }
}

/**
 * Only text that is no part of the design is left to the browser's own undo, which would otherwise
 * take a step too. Says whether the key was ours.
 * @param {KeyboardEvent} event
 */
function onHistoryKey({ target, key, ctrlKey, metaKey, shiftKey }) {
  const node = /** @type {Element} */ (target);
  const letter = ctrlKey || metaKey ? key.toLowerCase() : "";
  const isOtherText = node.matches(':is(textarea, [type="text"]):not(.control > *, .cells *)');
  if (isOtherText || !(letter === "z" || (letter === "y" && ctrlKey))) return false;
  controls.leave(node);
  (shiftKey || letter === "y" ? history.redo : history.undo)();
  return true;
}

/** Says whether the key was ours. @param {KeyboardEvent} event */
function onKey({ target, key: pressed }) {
  const node = /** @type {HTMLElement} */ (target);
  const [{ kind, key }, control] = [identify(node.id), node.closest("[data-field]")];
  const sideways = { ArrowLeft: -1, ArrowRight: 1 }[pressed];
  const down = { ArrowUp: -1, ArrowDown: 1 }[pressed];
  if (pressed === "Enter") controls.leave(node);
  if (pressed === "F1" && control) {
    control.toggleAttribute("data-helped");
    node.addEventListener("blur", () => control.removeAttribute("data-helped"), { once: true });
  } else if (sideways && node.matches(TAB)) {
    const tabs = /** @type {HTMLElement[]} */ ([...document.querySelectorAll(TAB)]);
    const next = tabs[(tabs.indexOf(node) + sideways + tabs.length) % tabs.length];
    next.focus();
    next.click();
  } else if (down && kind === "cell" && node.matches("input")) {
    const [table, row, column] = key.split("/");
    const next = element(part("cell", `${table}/${Number(row) + down}/${column}`));
    next?.focus();
    if (next instanceof HTMLInputElement) next.select();
  } else return false;
  return true;
}
