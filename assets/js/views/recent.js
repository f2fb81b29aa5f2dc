// The saved designs, on the home page.

/** @import { Markup } from "../messages.js" */

import * as library from "../base/library.js";
import { toast } from "../base/notices.js";
import * as parts from "../base/parts.js";
import * as vault from "../base/vault.js";

const AT_FIRST = 5;

/** The title of each problem, by its key. @type {Record<string, string>} */
let titles = {};
let most = AT_FIRST;

/** @param {Record<string, string>} given */
export async function start(given) {
  titles = given;
  await vault.open();
  while (!parts.find("recent")) await parts.pause(10);
  addEventListener("pageshow", show); // the Back button
  await show();
}

export function showAll() {
  most = Infinity;
  show();
}

/** @param {string} id */
export async function remove(id) {
  const [entry, design] = [await library.entry(id), await library.design(id)];
  await library.remove(id);
  await show();
  if (!entry) return;
  const take = () => library.save(entry, design).then(show);
  toast(`Deleted ${entry.name || "the design"}.`, { offer: { label: "Undo", take } });
}

async function show() {
  const entries = (await library.list()).filter(({ problem }) => problem in titles);
  const list = ["ul", { class: "panel" }, ...entries.slice(0, most).map(item)];
  const children = entries.length ? [["h2", {}, "Recent"], list] : [];
  const all = { class: "btn btn-link btn-sm", "data-action": "allRecent" };
  if (entries.length > most) children.push(["button", all, `Show all ${entries.length}`]);
  parts.send("recent", "", { children });
}

/** @param {library.Entry} entry @returns {Markup} */
function item({ id, problem, name, summary, pins, at }) {
  const title = name || "Untitled design";
  const about = [titles[problem], summary, pins && `${pins} pin${pins > 1 ? "s" : ""}`];
  const time = new Date(at).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const home = location.pathname.replace(/\/?$/, "/");
  const remove = { class: "btn btn-link btn-sm", "data-action": "forget", "data-key": id };
  return [
    "li",
    {},
    ["a", { href: `${home}${problem}#saved=${encodeURIComponent(id)}` }, title],
    ["span", { class: "hint" }, about.filter(Boolean).join(" · ")],
    ["time", {}, time],
    ["button", { ...remove, "aria-label": `Delete ${title}` }, "Delete"],
  ];
}
