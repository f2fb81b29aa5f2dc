// Designs that come and go: from the server, from the address, and to or from another page.

/** @import { DesignMessage, SharedText } from "messages" */

import { element, put } from "./base/components.js";
import { isRefused, toast } from "./base/notices.js";
import { page } from "./base/page.js";
import { ask } from "./base/server.js";
import * as storage from "./base/storage.js";
import * as controls from "./controls.js";
import * as history from "./history.js";
import * as saving from "./saving.js";

/** The name under which a message waits for this tab's next page. Released pages used it too. */
const CARRIED = "parcel";

/** Says whether a design was waiting, in the address or from another page. */
export async function start() {
  addEventListener("hashchange", followAddress);
  if (await followAddress()) return true;
  const message = await storage.takeCarried(CARRIED);
  if (message?.problem !== page.problem) return false;
  await take(message);
  return true;
}

/** Takes a whole design or a part of one, on this page or on its own. @param {DesignMessage} message */
export async function take(message) {
  const { problem, values, changes, session, pins: newPins, remark, plot } = message;
  if (isRefused(message)) return;
  if (problem && problem !== page.problem) {
    await storage.carry(CARRIED, message);
    return location.assign(page.root + problem);
  }
  if (newPins) {
    history.setPins(newPins);
    put("tabs", { active_tab: "Comparison" });
  }
  if (values && message.isSameDesign) history.load(values);
  else if (values) {
    const { pins, ...rest } = session ?? {};
    history.open({ values, ...rest, ...(pins?.length && { pins }), isWorked: Boolean(session) });
  } else if (changes && Object.keys(changes).length) {
    history.change(changes, { run: Boolean(problem) });
    if (problem) controls.unfold(Object.keys(changes));
  }
  if (remark) toast(remark, { lasting: Boolean(changes) });
  if (plot && plot in page.tabOfPlot) openTab(page.tabOfPlot[plot]);
}

/**
 * Copies a link or a script. Browsers refuse the clipboard to a page that is served over plain HTTP
 * from another machine, so the text is then shown in a dialog.
 * @param {SharedText} shared
 */
export async function copy({ link, script = "", title, remark }) {
  const text = link ? `${location.origin}${location.pathname}#d=${link}` : script;
  const isCopied = await navigator.clipboard?.writeText(text).then(
    () => true,
    () => false,
  );
  if (isCopied && remark) return toast(remark);
  put("copy-title", { children: isCopied ? `${title} (copied)` : title });
  put("copy-text", { value: text });
  put("copy-dialog", { is_open: true });
}

/** Opens a tab, and has it brought into view when its content is there. @param {string} title */
export function openTab(title) {
  element("tab-content")?.toggleAttribute("data-wanted", true);
  put("tabs", { active_tab: title });
}

async function followAddress() {
  const [, kind, rest] = location.hash.match(/^#(d|saved)=(.*)/s) ?? [];
  if (!kind) return false;
  window.history.replaceState(null, "", location.pathname); // or a reload would undo later edits
  if (kind === "saved") {
    const error = "This browser holds no such design. To pass one on, copy its link.";
    return (await saving.open(decodeURIComponent(rest))) || !isRefused({ error });
  }
  const answer = await ask("link", { link: rest });
  await take(answer);
  return !answer.error;
}
