// What buttons and keys do. A button names its action in data-action, and the argument in data-key.

/** @import { Parcel } from "./messages.js" */

import { closeDialog, confirmDialog } from "./base/notices.js";
import { page } from "./base/page.js";
import * as parts from "./base/parts.js";
import * as server from "./base/server.js";
import * as store from "./store.js";
import * as controls from "./views/controls.js";
import * as menus from "./views/menus.js";
import * as pins from "./views/pins.js";
import * as result from "./views/result.js";
import * as sharing from "./views/sharing.js";
import * as sweep from "./views/sweep.js";
import * as tabs from "./views/tabs.js";
import * as theme from "./views/theme.js";
import * as uploads from "./views/uploads.js";

/** @type {Record<string, (key: string, button: Element) => unknown>} */
const ACTIONS = {
  theme: theme.toggle,
  menu: (_, button) => menus.toggle(button),
  tab: openTab,
  closeDialog,
  confirmDialog,

  undo: store.undo,
  redo: store.redo,
  reset: () => store.load(store.state.opened),
  example: (key) => server.command("example", { key, values: {} }).then(sharing.deliver),
  act: (key) => server.command("act", about(key)).then(takeChanges),
  run: (channel) => (channel === "sweep" ? sweep.begin() : result.refresh({ run: true })),
  cancel: (channel) => jobOf(channel).cancel(),

  addRow: controls.addRow,
  removeRow: controls.removeRow,
  removeFile: (key) => store.change({ [key]: null }),
  confirmChoices: uploads.confirm,
  dropQuestion: uploads.dropQuestion,
  paste: uploads.paste,

  pin: pins.pinPresent,
  rivals: pins.pinRival,
  unpin: (index) => pins.remove(Number(index)),
  loadPin: (index) => pins.load(Number(index)),

  export: (key) => server.command("export", about(key)),
  plotData: (key) => server.command("plotData", about(key)),
  sweepData: sweep.download,
  handOver: (key) => server.command("handOver", about(key)).then(sharing.deliver),
  copyLink: sharing.copyLink,
  copyPython: sharing.copyPython,
};

export function start() {
  document.addEventListener("click", ({ target }) => {
    const button = /** @type {Element} */ (target).closest("[data-action]");
    menus.close(button);
    if (button instanceof HTMLElement)
      ACTIONS[button.dataset.action ?? ""](button.dataset.key ?? "", button);
  });
  document.addEventListener("keydown", onKey);
}

/** A request on the present design. @param {string} key */
export function about(key) {
  return { key, values: store.state.values };
}

/** @param {Parcel | null} answer */
export function takeChanges(answer) {
  if (answer?.changes && Object.keys(answer.changes).length) store.change(answer.changes);
}

/** @param {string} channel */
export function jobOf(channel) {
  return channel === "sweep" ? sweep.job : result.job;
}

/** @param {string} title */
function openTab(title) {
  tabs.show(title);
  if (title === "Theory" && !parts.node("theory").childElementCount) server.command("theory", {});
  else if (title === "Sweep") sweep.draw();
  else result.redraw();
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  if (event.key === "Escape") menus.close();
  const typing = /** @type {Element} */ (event.target).matches(
    'textarea, input:not([type="checkbox"])',
  );
  if (!page.problem || typing || !(event.ctrlKey || event.metaKey)) return;
  if (event.key.toLowerCase() === "z") (event.shiftKey ? store.redo : store.undo)();
}
