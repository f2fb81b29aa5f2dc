// Asks the server's callbacks, one request at a time on each channel, as promises.

/** @import { Answer, Commands, ViewAnswer, ViewRequest } from "../messages.js" */

import * as files from "./files.js";
import { toast } from "./notices.js";
import { page } from "./page.js";
import * as parts from "./parts.js";

/** @template T @typedef {Omit<T, "problem">} Asked */
/** @template T @typedef {T & { unreachable?: boolean }} Answered */

const VIEW = parts.id("answer", "view");
const VIEW_REQUEST = JSON.stringify({ output: `${VIEW}.data` }).slice(0, -1);

/** How many requests have been sent. */
export let serial = 0;
let unanswered = 0;
/** @type {Record<"view" | "command", Promise<any>>} */
const queues = { view: Promise.resolve(), command: Promise.resolve() };
/** @type {Map<unknown, (answer: Answered<Answer>) => void>} */
const waiting = new Map();

/** What every request says of its user. @type {{ units: Record<string, string>, owner: string }} */
export const user = { units: {}, owner: "" };

export const isBusy = () => unanswered > 0;

/** @param {Asked<ViewRequest>} request @returns {Promise<Answered<ViewAnswer>>} */
export function view(request) {
  return enqueue("view", request);
}

/**
 * Never rejects: a failure is an answer with an error.
 * @template {keyof Commands} Name
 * @param {Name} name @param {Asked<Commands[Name]["request"]>} request
 * @returns {Promise<Answered<Commands[Name]["answer"]>>}
 */
export function ask(name, request) {
  return enqueue("command", { command: name, ...request });
}

/**
 * Runs a command, and shows what it answers: an error or updates. Gives null on error.
 * @template {keyof Commands} Name
 * @param {Name} name @param {Asked<Commands[Name]["request"]>} request
 */
export async function command(name, request) {
  const answer = await ask(name, request);
  if (answer.error) toast(answer.errorText ?? answer.error, { error: true });
  parts.apply(answer.props);
  return answer.error ? null : answer;
}

/**
 * Saves a file that the server makes, or says why there is none.
 * @param {"export" | "plotData" | "sweepData"} command @param {object} request
 */
export async function download(command, request) {
  const body = JSON.stringify({ problem: page.problem, ...user, ...request, command });
  const headers = { "Content-Type": "application/json" };
  const slow = setTimeout(() => toast("Making the file. It is saved when it is whole."), 1500);
  unanswered += 1;
  try {
    const reply = await fetch(`${page.root}download`, { method: "POST", headers, body });
    const name = reply.headers.get("Content-Disposition")?.split("UTF-8''")[1];
    if (name) return files.save(decodeURIComponent(name), await reply.blob());
    const answer = await reply.json();
    toast(answer.errorText ?? answer.error, { error: true });
  } catch {
    toast("The file did not arrive whole: the server stopped, or reached a limit.", {
      error: true,
    });
  } finally {
    clearTimeout(slow);
    unanswered -= 1;
  }
}

/** @param {Answered<Answer>} answer */
export function receive(answer) {
  waiting.get(answer.serial)?.(answer);
  waiting.delete(answer.serial);
}

/** Dash tells a page nothing of a request that failed, so its requests are watched. */
export function watchRequests() {
  const fetch = window.fetch;
  window.fetch = async (url, options) => {
    if (!String(url).includes("_dash-update-component")) return fetch(url, options);
    try {
      const response = await fetch(url, options);
      if (response.status === 413)
        fail(options, "That is more data than the server takes at once.");
      else if (!response.ok)
        fail(options, `The server failed (HTTP ${response.status}). Try again.`);
      else if (String(options?.body).startsWith(VIEW_REQUEST)) await receiveEarly(response);
      return response;
    } catch (error) {
      fail(options, "The server does not answer. Your design is kept: press Run when it is back.");
      throw error;
    }
  };
}

/**
 * The plot is drawn before Dash does its own bookkeeping, which takes as long as a quick solve.
 * Dash then delivers the same answer, for which nothing waits.
 * @param {Response} response
 */
async function receiveEarly(response) {
  const body = await response
    .clone()
    .json()
    .catch(() => null);
  if (body?.response?.[VIEW]) receive(body.response[VIEW].data);
  await parts.pause(0);
}

/** @param {RequestInit | undefined} options @param {string} error */
function fail(options, error) {
  const request = JSON.parse(String(options?.body)).inputs[0]?.value;
  receive({ serial: request?.serial, error, unreachable: true });
}

/** @param {"view" | "command"} channel @param {object} request */
function enqueue(channel, request) {
  /** @param {(answer: Answer) => void} resolve */
  const send = (resolve) => {
    serial += 1;
    waiting.set(serial, resolve);
    parts.send("ask", channel, { data: { problem: page.problem, ...user, ...request, serial } });
  };
  unanswered += 1;
  queues[channel] = queues[channel].then(() => new Promise(send)).finally(() => unanswered--);
  return queues[channel];
}
