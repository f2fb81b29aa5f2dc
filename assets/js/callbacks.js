// The clientside callbacks, whose inputs callbacks/browser.py declares. Each takes the events that
// triggered it, and then the values of its inputs and states.

/** @import { PageDescription, SolveResult } from "messages" */
/** @import { Trigger } from "./base/components.js" */

import { element, identify, part, pause, propsOf, put } from "./base/components.js";
import * as notices from "./base/notices.js";
import { page } from "./base/page.js";
import * as server from "./base/server.js";
import * as storage from "./base/storage.js";
import * as tabState from "./base/tab-state.js";
import * as controls from "./controls.js";
import * as history from "./history.js";
import { jobs } from "./job.js";
import * as keyboard from "./keyboard.js";
import * as saving from "./saving.js";
import * as sharing from "./sharing.js";
import * as solving from "./solving.js";
import * as sweep from "./sweep.js";
import * as uploads from "./uploads.js";

export { toTrigger } from "./base/components.js";

const TABLE_DELAY_MS = 200;
const systemTheme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
document.documentElement.dataset.bsTheme = storage.preference("theme") ?? systemTheme;

/**
 * Makes a callback that acts on each event with a value. Dash also reports a component that was
 * added to the page, with none.
 * @param {(trigger: Trigger) => unknown} act @returns {(triggers: Trigger[]) => void}
 */
const onEach = (act) => (triggers) => {
  for (const trigger of triggers) if (trigger.value) act(trigger);
};

/** Makes such a callback, with the design as its outputs. @param {(trigger: Trigger) => unknown} act */
const editing = (act) => (/** @type {Trigger[]} */ triggers) =>
  solving.outputsOf(() => onEach(act)(triggers));

/** @param {Trigger[]} _ @param {PageDescription} description */
export function startPage(_, description) {
  Object.assign(page, description);
  start();
  return true;
}

export async function startHome() {
  await storage.open();
  addEventListener("pageshow", saving.showList); // the Back button
  return saving.list();
}

/** @param {Trigger[]} triggers */
export const editDesign = (triggers) => solving.outputsOf(() => triggers.forEach(controls.edit));
export const undo = editing(history.undo);
export const redo = editing(history.redo);
export const reset = editing(() => history.load(history.state.opened, { rezoom: true }));
export const run = editing(() => solving.refresh({ run: true }));
export const editRows = editing(controls.editRows);
export const removeFile = editing(({ key }) => history.change({ [key]: null }));
export const reusePattern = editing(({ key, value }) => uploads.reuse(key, Number(value)));

/** A proven remedy was solved exactly as it is, so no dependent default may follow it. */
export const applyRemedy = editing(({ kind, key }) => {
  const changes = JSON.parse(propsOf(part(kind, key))?.value);
  history.change(changes, { run: true, isExact: key === "proven" });
});

/** @param {Trigger[]} triggers */
export const editPins = (triggers) =>
  solving.outputsOf(() => {
    for (const { kind, key, value } of triggers) {
      const [{ pins }, index] = [history.state, Number(key)];
      if (!pins[index] || value === null) continue;
      if (kind === "load-pin") history.load(pins[index].values);
      else if (kind === "unpin") history.setPins(pins.toSpliced(index, 1));
      else if (value.trim() !== pins[index].name) {
        history.setPins(pins.with(index, { ...pins[index], name: value.trim() }));
      }
    }
  });

/** @param {Trigger[]} _ @param {SolveResult} result */
export function showResult(_, result) {
  const flaggedBefore = solving.result.errorKey;
  solving.receive(result);
  if (result.errorKey && result.errorKey !== flaggedBefore) controls.unfold([result.errorKey]);
  const hasLostItsTab = propsOf("tabs")?.active_tab === "Comparison" && !history.state.pins.length;
  if (hasLostItsTab) put("tabs", { active_tab: "Build" });
}

/** Dash drops this answer if a newer result comes first. @param {Trigger[]} _ @param {SolveResult} result */
export const afterAPause = (_, result) => pause(TABLE_DELAY_MS).then(() => result);

export const takeDesignMessage = onEach(({ value }) => {
  // A box or an outline has become part of the design, so the plot's own mark of it goes.
  for (const graph of document.querySelectorAll(".plot.result > .graph")) {
    const [{ kind, key }, plot] = [identify(graph.id), graph.querySelector(".js-plotly-plot")];
    if (!plot || !propsOf(part(kind, key))?.selectedData) continue;
    Plotly.relayout(plot, { selections: [] });
    put(part(kind, key), { selectedData: null });
  }
  sharing.take(value);
});

export const takeReply = onEach(({ key, value }) => server.onReply[key]?.(value));
export const takeFiles = onEach(uploads.take);
export const takeOffer = onEach(notices.takeOffer);
export const forgetDesign = onEach(({ key }) => saving.forget(key));
export const confirmImport = onEach(({ key }) => uploads.confirm(key));
export const cancelImport = onEach(({ key }) => uploads.cancel(key));

/** @param {Trigger[]} triggers */
export const chooseImportOption = (triggers) => triggers.forEach(uploads.choose);

export const readPastedText = onEach(() => {
  const [key, text] = [propsOf("paste-confirm")?.value, propsOf("paste-text")?.value];
  uploads.read(key, { name: "pasted", text });
  put("paste-dialog", { is_open: false });
});

/** @param {Trigger[]} _ @param {string[]} open @param {Array<Record<string, string>>} bodies */
export const mountOpenGroups = (_, open, bodies) =>
  bodies.map((id) => (open.includes(id["group-body"]) ? "open" : "closed"));

export const jumpToGroup = onEach(({ value: key }) => {
  put("jumps", { value: null });
  controls.openGroups([key]);
  const scroll = () => element("groups")?.scrollTo({ top: element(part("group", key))?.offsetTop });
  setTimeout(scroll, 100);
});

export function showTab() {
  sweep.job.show();
  const content = element("tab-content");
  if (!content?.hasAttribute("data-wanted")) return;
  content.removeAttribute("data-wanted");
  requestAnimationFrame(() => content.closest(".details")?.scrollIntoView({ block: "nearest" }));
}

export const followJob = onEach(({ kind, key, value }) =>
  jobs[key][kind === "step" ? "step" : "end"](value),
);
export const stopJob = onEach(({ kind, key }) =>
  jobs[key][kind === "cancel" ? "cancel" : "keepBest"](),
);
export const startSweep = onEach(({ value }) => notices.isRefused(value) || sweep.begin(value));

export const download = onEach(async ({ kind, key }) => {
  await solving.caughtUp();
  const { values, name, pins, own } = history.state;
  const file = kind === "build-file" ? propsOf(part(kind, key))?.children : key;
  const request = { key: file, values, belongings: { name, pins, own } };
  server.download(kind === "plot-data" ? "plotData" : "export", request);
});

export const downloadSweep = onEach(() => {
  if (sweep.run?.outcomes) server.download("sweepData", sweep.run);
  else notices.refuse("There is no sweep to export yet. Run one first.");
});

export const copyText = onEach(({ value }) => notices.isRefused(value) || sharing.copy(value));

export const copyFromDialog = onEach(() => {
  /** @type {HTMLTextAreaElement} */ (element("copy-text")).select();
  document.execCommand("copy");
});

export const switchTheme = onEach(() => {
  const { dataset } = document.documentElement;
  dataset.bsTheme = dataset.bsTheme === "dark" ? "light" : "dark";
  storage.prefer("theme", dataset.bsTheme);
});

/**
 * Dash calls this hook for every callback that ends. Nothing else reports a failed request.
 * @param {Trigger[]} _ @param {DashCallback} callback @param {{ error?: { status?: number } }} outcome
 */
export async function resolved(_, { inputs, background, clientside_function }, { error: failure }) {
  if (!failure || background || clientside_function || !page.problem) return; // a job asks for itself
  const [error, ids] = [await server.explain(failure), inputs.map(({ id }) => id)];
  if (ids[0].request) server.onReply[ids[0].request]({ error, unreachable: true });
  else if (ids.includes("solve-request")) solving.receive({ error });
  else if (ids.includes("result")) solving.distrust(error);
  else notices.refuse(error);
}

async function start() {
  await tabState.open();
  const kept = tabState.share("design", () => history.state);
  const defaults = Object.entries(page.fields).map(([key, field]) => [key, field.default]);
  // The first release gave its designs no id. The saved designs list them under their tab's key.
  const unlisted = kept && { id: storage.inThisTab(page.problem), isWorked: kept.past.length > 0 };
  history.restore(Object.fromEntries(defaults), { values: page.example, ...unlisted, ...kept });
  server.user.problem = page.problem;
  server.user.owner = storage.preference("owner") ?? storage.token();
  storage.prefer("owner", server.user.owner);
  for (const module of [controls, keyboard, solving, sweep, saving]) module.start();
  await uploads.start();
  if (!(await sharing.start())) history.announce({ run: !kept });
}
