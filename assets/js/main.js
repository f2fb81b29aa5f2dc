// Starts the page: builds its frame, restores the store, and subscribes the views to it.

/** @import { PageDescription } from "./messages.js" */

import * as actions from "./actions.js";
import * as keeper from "./base/keeper.js";
import { describe, page } from "./base/page.js";
import * as parts from "./base/parts.js";
import * as server from "./base/server.js";
import * as vault from "./base/vault.js";
import * as events from "./events.js";
import * as store from "./store.js";
import * as controls from "./views/controls.js";
import * as handles from "./views/handles.js";
import * as knobs from "./views/knobs.js";
import * as pins from "./views/pins.js";
import * as plots from "./views/plots.js";
import * as reading from "./views/reading.js";
import * as recent from "./views/recent.js";
import * as result from "./views/result.js";
import * as saving from "./views/saving.js";
import * as sharing from "./views/sharing.js";
import * as sweep from "./views/sweep.js";
import * as tabs from "./views/tabs.js";
import * as theme from "./views/theme.js";
import * as units from "./views/units.js";
import * as uploads from "./views/uploads.js";

const PATIENCE_MS = 100;

export let isReady = false;
let showing = 0;

theme.start();
actions.start();

export const startHome = recent.start;

/** Dash calls this once a problem's page is laid out. @param {PageDescription} description */
export async function start(description) {
  describe(description);
  server.watchRequests();
  while (!parts.find("frame")) await parts.pause(10);
  buildFrame();
  plots.start(events.pick);
  await keeper.open();
  const isNew = !restore();
  isReady = true;
  for (const view of [events, units, tabs, pins, handles, result, sweep, saving]) view.start();
  controls.show();
  await uploads.start();
  store.subscribe(showSoon);
  if (!(await sharing.start())) store.announce({ run: isNew });
}

/** Dash calls this when a component's property changes. */
export function hear() {
  if (isReady) events.dispatch();
}

/** Whether the page has caught up with the user: no request, job or drawing is under way. */
export function isSettled() {
  const requests = [result.isBusy, server.isBusy(), knobs.isBusy, events.isReadingFiles];
  const work = [showing, plots.isDrawing, saving.isBusy()];
  const jobs = [result, sweep, reading].map(({ job }) => job.token);
  return Boolean(result.answer.serial) && ![...requests, ...work, ...jobs].some(Boolean);
}

function buildFrame() {
  parts.send("frame", "", { children: [page.frame] });
  for (const slot of document.querySelectorAll("[data-slot]")) {
    slot.replaceWith(document.getElementById(slot.getAttribute("data-slot") ?? "") ?? "");
  }
}

/** Says whether this tab had been here before. */
function restore() {
  const kept = keeper.share("design", () => store.state);
  const defaults = Object.entries(page.fields).map(([key, field]) => [key, field.default]);
  // The first release gave its designs no id. The library lists them under their tab's key.
  const unlisted = kept && { id: vault.inThisTab(page.problem), isWorked: kept.past.length > 0 };
  store.restore(Object.fromEntries(defaults), { values: page.example, ...unlisted, ...kept });
  server.user.owner = vault.preference("owner") ?? vault.token();
  vault.prefer("owner", server.user.owner);
  return Boolean(kept);
}

/** A quick answer shows the controls itself, and should not have to wait for this. */
function showSoon() {
  clearTimeout(showing);
  const timer = setTimeout(
    async () => {
      controls.show();
      sweep.show();
      await plots.loaded; // or an import panel's preview would load Plotly again
      uploads.show();
      if (showing === timer) showing = 0;
    },
    result.isBusy ? PATIENCE_MS : 0,
  );
  showing = timer;
}
