// Awaits a callback's reply, says why a request failed, and uses the two routes for files.

/** @import { Answer, Request } from "messages" */

import { part, send } from "./components.js";
import { askForReload, isRefused, refuse, toast } from "./notices.js";
import { build, page } from "./page.js";

const UPDATED = "arraydash was updated: reload this page. Your design is kept.";

/** What every request says of its page and its user. @type {Required<Request>} */
export const user = { problem: "", units: {}, owner: "" };
/** How many replies and downloads are awaited. */
export let awaited = 0;

/** Dash drops a callback's reply if it is asked again, so each has a queue. @type {Record<string, Promise<any>>} */
const queues = {};
/** @type {Record<string, (answer: Answer & { unreachable?: boolean }) => void>} */
export const onReply = {};

/**
 * Sets the store {request: name}, and returns what its callback puts in the store {reply: name}.
 * It never rejects: a failure is an answer with an error.
 * @param {string} name @param {object} request @returns {Promise<any>}
 */
export function ask(name, request) {
  /** @param {(answer: Answer) => void} resolve */
  const begin = (resolve) => {
    onReply[name] = resolve;
    send(part("request", name), { ...user, ...request });
  };
  awaited += 1;
  const turn = queues[name] ?? Promise.resolve();
  queues[name] = turn.then(() => new Promise(begin)).finally(() => awaited--);
  return queues[name];
}

/** Explains the cause of a request that Dash reports as failed. @param {{ status?: number }} failure */
export async function explain({ status }) {
  const served = await fetch(`${page.root}build`)
    .then((reply) => reply.json())
    .catch(() => null);
  if (!served) return "The server does not answer. Your design is kept: press Run when it is back.";
  if (served.build !== build) return askForReload(UPDATED);
  if (status === 413) return "The design is too large for the server. Use smaller files.";
  return `The server failed${status ? ` (HTTP ${status})` : ""}. Try again.`;
}

/**
 * Saves a file that the server makes, or says why there is none.
 * @param {"export" | "plotData" | "sweepData"} command @param {object} request
 */
export async function download(command, request) {
  const body = JSON.stringify({ ...user, ...request, command, build });
  const headers = { "Content-Type": "application/json" };
  const slow = setTimeout(
    () => toast("The file is being made. It is saved when it is complete."),
    1500,
  );
  awaited += 1;
  try {
    const reply = await fetch(`${page.root}download`, { method: "POST", headers, body });
    const name = reply.headers.get("Content-Disposition")?.split("UTF-8''")[1];
    if (!name) return isRefused(await reply.json());
    const href = URL.createObjectURL(await reply.blob());
    const link = { href, download: decodeURIComponent(name) };
    Object.assign(document.createElement("a"), link).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch {
    refuse("The file is incomplete: the server stopped, or reached a limit. Export it again.");
  } finally {
    clearTimeout(slow);
    awaited -= 1;
  }
}

/** Sends a large file's bytes ahead of its request, and returns the digest that then names it.
 * @param {string} name @param {string} dataUrl @returns {Promise<string>} */
export async function upload(name, dataUrl) {
  const text = atob(dataUrl.slice(dataUrl.indexOf(",") + 1));
  const body = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) body[index] = text.charCodeAt(index);
  const headers = { "Content-Type": "application/octet-stream" };
  const { digest, error } = await fetch(`${page.root}upload`, { method: "POST", headers, body })
    .then((reply) =>
      reply.ok ? reply.json() : { error: `It answers HTTP ${reply.status}. Try again.` },
    )
    .catch(() => ({ error: "It does not answer. Try again." }));
  if (error) throw new Error(`${name} could not be sent to the server. ${error}`);
  return digest;
}
