// Shows the design in its controls, and turns their events into changes.

/** @import { Markup } from "../messages.js" */

import { page } from "../base/page.js";
import * as parts from "../base/parts.js";
import * as store from "../store.js";
import * as boxes from "./boxes.js";
import * as tables from "./tables.js";
import * as units from "./units.js";

/** @type {string | null} */
let flagged = null;
/** One that a message led to, and that is shown even if the design does not use it. @type {string | null} */
let revealed = null;

export function show() {
  for (const [key, field] of Object.entries(page.fields)) {
    const hidden = !store.holds(field.when) && key !== flagged && key !== revealed;
    parts.send("control", key, { hidden });
    if (field.kind === "table") tables.show(key);
    else if (field.kind !== "file") put(key);
  }
  for (const group of document.querySelectorAll(".control-groups > details")) {
    const hidden = !group.querySelector(".control:not([hidden])");
    for (const kind of ["group", "jump"]) parts.send(kind, parts.identify(group).key, { hidden });
  }
  page.actions.forEach((when, index) => {
    parts.send("action", `${index}`, { hidden: !store.holds(when) });
  });
  parts.send("undo", "", { disabled: !store.state.past.length });
  parts.send("redo", "", { disabled: !store.state.future.length });
}

/** @param {string} key @param {HTMLInputElement} control */
export function edit(key, control) {
  const { kind, unit: stored } = page.fields[key];
  if (kind === "switch") return store.change({ [key]: control.checked });
  if (kind === "choice") return store.change({ [key]: control.value || null });
  boxes.watch(control, () => {
    const unit = units.reading(key)?.unit ?? stored;
    const value =
      kind === "list"
        ? boxes.withUnit(control.value.replace(/^\s*\[|[\s,;\]]+$/g, ""), stored, unit) || []
        : boxes.toValue(control.value, stored, unit);
    boxes.claim(control, value, unit);
    store.change({ [key]: value }, { from: control, lasting: true });
  });
}

/** @param {string} key @param {HTMLInputElement} slider */
export function slide(key, slider) {
  const stored = page.fields[key].unit;
  const value = boxes.toValue(slider.value, stored, units.reading(key)?.unit ?? stored);
  store.change({ [key]: value }, { from: slider });
  boxes.showFill(slider);
  put(key);
}

/**
 * Marks the control at fault, and shows it even if its method is not chosen.
 * @param {string | null | undefined} faulty
 */
export function flag(faulty, message = "") {
  const key = faulty && faulty in page.fields ? faulty : null;
  if (flagged && flagged !== key) parts.write("error", flagged, "");
  if (key) parts.write("error", key, message);
  if (key && key !== flagged) parts.unfold(key);
  flagged = key;
}

/** Brings a field's control into view, and gives it the keyboard. @param {string} key */
export function reveal(key) {
  if (!(key in page.fields)) return;
  revealed = key;
  show();
  parts.unfold(key);
  const control = parts.node("control", key);
  control.scrollIntoView({ block: "nearest" });
  /** @type {HTMLElement | null} */ (
    parts.find("input", key) ?? control.querySelector("input:not([hidden]), button")
  )?.focus();
  glow(key);
}

/** @param {string} title A group's. */
export function jump(title) {
  const group = parts.node("group", title);
  group.setAttribute("open", "");
  group.parentElement?.scrollTo({ top: group.offsetTop });
}

/** Says which values followed an edit. @param {string[]} followed */
export function showFollowed(followed) {
  const keys = followed.filter((key) => store.holds(page.fields[key].when));
  /** @type {Array<Markup | string>} */
  const links = keys.flatMap((key, index) => [
    index ? ", " : "Followed your edit: ",
    ["a", { href: "#", "data-action": "reveal", "data-key": key }, page.fields[key].label],
  ]);
  parts.send("followed", "", { children: links });
  keys.forEach(glow);
}

/** For the keyboard: the **?** beside a label is no tab stop. @param {Element} within */
export function toggleHelp(within) {
  const control = within.closest("[data-field]");
  control?.classList.toggle("helped");
  control?.addEventListener("focusout", () => control.classList.remove("helped"), { once: true });
  return Boolean(control);
}

/** @param {string} key */
function glow(key) {
  const backgroundColor = ["var(--accent-wash)", "transparent"];
  parts.node("control", key).animate({ backgroundColor }, { duration: 2000, easing: "ease-in" });
}

/** @param {string} key */
function put(key) {
  const [{ kind, unit: stored }, value] = [page.fields[key], store.state.values[key]];
  if (kind === "switch") return parts.send("input", key, { checked: Boolean(value) });
  if (kind === "choice") return parts.send("input", key, { value: value ?? "" });
  const [reading, box] = [units.reading(key), parts.input("input", key)];
  // Until its unit is known, a bare number would have no meaning.
  box.readOnly = !reading;
  if (!reading) return;
  const read = units.isFresh(key) ? reading.value : undefined;
  boxes.show(box, value, stored, reading.unit, read);
  parts.write("unit", key, reading.unit);
  if (kind === "list") return;
  const at = value === null ? null : (read ?? Number(box.value));
  boxes.showSlider(parts.input("slider", key), reading, at);
}
