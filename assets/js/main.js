// Starts the page: restores the store, and subscribes the views to it.

/** @import { PageDescription } from "./messages.js" */

import * as actions from "./actions.js";
import * as keeper from "./base/keeper.js";
import { describe, page } from "./base/page.js";
import * as parts from "./base/parts.js";
import * as server from "./base/server.js";
import { dispatch } from "./events.js";
import * as store from "./store.js";
import * as controls from "./views/controls.js";
import * as knobs from "./views/knobs.js";
import * as names from "./views/names.js";
import * as plots from "./views/plots.js";
import * as result from "./views/result.js";
import * as sharing from "./views/sharing.js";
import * as sweep from "./views/sweep.js";
import * as tabs from "./views/tabs.js";
import * as theme from "./views/theme.js";
import * as uploads from "./views/uploads.js";

const SHOW_DELAY_MS = 15;

export let isReady = false;
let showing = 0;

theme.start();
actions.start();

/** Dash calls this once a problem's page is laid out. @param {PageDescription} description */
export async function start(description) {
  describe(description);
  server.watchRequests();
  await keeper.open();
  const kept = keeper.share("design", () => store.state);
  store.restore(page.example, kept);
  while (!parts.find("workbench")) await parts.pause(10);
  isReady = true;
  for (const view of [tabs, result, sweep, names]) view.start();
  await uploads.start();
  controls.watchTyping();
  store.subscribe(showSoon);
  if (!(await sharing.start())) store.announce({ run: !kept });
}

/** Dash calls this when a component's property changes. */
export function hear() {
  if (isReady) dispatch();
}

/** Whether the page has caught up with the user: no request, job or drawing is under way. */
export function isSettled() {
  const isBusy = result.isBusy || server.isBusy() || knobs.isBusy || plots.isDrawing;
  return Boolean(result.answer.serial) && !isBusy && !result.job.token && !sweep.job.token;
}

/** After the request has left, so that the server works while the controls are brought in line. */
function showSoon() {
  clearTimeout(showing);
  showing = setTimeout(() => {
    for (const view of [controls, uploads, sweep]) view.show();
    keeper.keep();
  }, SHOW_DELAY_MS);
}
