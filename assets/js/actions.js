// What buttons and keys do. A button names its action in data-action, and the argument in data-key.

/** @import { Parcel } from "./messages.js" */

import { closeDialog, confirmDialog } from "./base/notices.js";
import { page } from "./base/page.js";
import * as parts from "./base/parts.js";
import * as server from "./base/server.js";
import * as store from "./store.js";
import * as boxes from "./views/boxes.js";
import * as controls from "./views/controls.js";
import * as menus from "./views/menus.js";
import * as pins from "./views/pins.js";
import * as reading from "./views/reading.js";
import * as recent from "./views/recent.js";
import * as result from "./views/result.js";
import * as sharing from "./views/sharing.js";
import * as sweep from "./views/sweep.js";
import * as tables from "./views/tables.js";
import * as tabs from "./views/tabs.js";
import * as theme from "./views/theme.js";
import * as units from "./views/units.js";
import * as uploads from "./views/uploads.js";

const { about, deliver } = sharing;

/** @type {Record<string, (key: string, button: Element) => unknown>} */
const ACTIONS = {
  theme: theme.toggle,
  menu: (_, button) => menus.toggle(button),
  tab: openTab,
  unit: chooseUnit,
  jump: controls.jump,
  reveal: controls.reveal,
  closeDialog,
  confirmDialog,
  allRecent: recent.showAll,
  forget: recent.remove,

  undo: store.undo,
  redo: store.redo,
  reset: () => store.load(store.state.opened, { rezoom: true }),
  example: (key) => server.command("example", { key, values: {} }).then(deliver),
  act: async (key) => takeChanges(await server.command("act", await about(key))),
  remedy: (changes) => store.change(JSON.parse(changes), { run: true }),
  run: (channel) => (channel === "sweep" ? sweep.begin() : result.refresh({ run: true })),
  cancel: (channel) => jobOf(channel).cancel(),
  stop: () => result.job.keepBest(),

  addRow: tables.addRow,
  removeRow: tables.removeRow,
  moreRows: tables.showMore,
  browse: (_, button) => button.parentElement?.querySelector("input")?.click(),
  removeFile: (key) => store.change({ [key]: null }),
  confirmChoices: uploads.confirm,
  dropQuestion: uploads.dropQuestion,
  paste: uploads.paste,

  pin: pins.pinPresent,
  rivals: pins.pinRival,
  unpin: (index) => pins.remove(Number(index)),
  loadPin: (index) => pins.load(Number(index)),

  export: async (key) => server.download("export", await about(key)),
  plotData: async (key) => server.download("plotData", await about(key)),
  sweepData: sweep.download,
  handOver: async (key) => deliver(await server.command("handOver", await about(key))),
  copyLink: sharing.copyLink,
  copyPython: sharing.copyPython,
};

export function start() {
  document.addEventListener("click", (event) => {
    const button = /** @type {Element} */ (event.target).closest("[data-action]");
    menus.close(button);
    if (!(button instanceof HTMLElement)) return;
    event.preventDefault();
    boxes.flush();
    ACTIONS[button.dataset.action ?? ""](button.dataset.key ?? "", button);
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") menus.close();
    if (page.problem && (onHistoryKey(event) || onKey(event))) event.preventDefault();
  });
}

/** @param {Parcel | null} answer */
export function takeChanges(answer) {
  if (answer?.changes && Object.keys(answer.changes).length) store.change(answer.changes);
}

/** @param {string} channel */
export function jobOf(channel) {
  return { sweep: sweep.job, read: reading.job }[channel] ?? result.job;
}

/** @param {string} title */
function openTab(title) {
  tabs.show(title);
  if (title === "Theory" && !parts.node("theory").childElementCount) server.command("theory", {});
  else if (title === "Sweep") sweep.draw();
  else result.redraw();
}

/** @param {string} choice */
function chooseUnit(choice) {
  units.choose(choice);
  result.redraw();
  sweep.draw();
}

/**
 * Only text that is no part of the design is left to the browser's own undo, which would otherwise
 * take a step too. Says whether the key was ours.
 * @param {KeyboardEvent} event
 */
function onHistoryKey({ target, key, ctrlKey, metaKey, shiftKey }) {
  const letter = ctrlKey || metaKey ? key.toLowerCase() : "";
  const isOtherText = /** @type {Element} */ (target).matches(
    ':is(textarea, [type="text"]):not(.control-head > *, .cells *)',
  );
  if (isOtherText || !(letter === "z" || (letter === "y" && ctrlKey))) return false;
  boxes.flush();
  (shiftKey || letter === "y" ? store.redo : store.undo)();
  return true;
}

/** Says whether the key was ours. @param {KeyboardEvent} event */
function onKey({ target, key: pressed }) {
  const element = /** @type {HTMLElement} */ (target);
  const { kind, key } = parts.identify(element);
  const sideways = { ArrowLeft: -1, ArrowRight: 1 }[pressed];
  const down = { ArrowUp: -1, ArrowDown: 1 }[pressed];
  if (pressed === "F1") return controls.toggleHelp(element);
  if (kind === "tab" && sideways) {
    openTab(tabs.neighbour(sideways));
    parts.node("tab", tabs.current).focus();
  } else if (kind === "cell" && down && element.matches("input")) tables.move(key, down);
  else return false;
  return true;
}
