// Designs that come and go: files, links, scripts, and parcels for this page or another.

/** @import { File as Upload, Parcel } from "../messages.js" */

import { copy, offer, toast } from "../base/notices.js";
import { page } from "../base/page.js";
import * as parts from "../base/parts.js";
import * as server from "../base/server.js";
import * as vault from "../base/vault.js";
import * as store from "../store.js";
import * as reading from "./reading.js";
import * as result from "./result.js";
import * as saving from "./saving.js";
import * as uploads from "./uploads.js";

/** Says whether a design was waiting, in the address or from another page. */
export async function start() {
  addEventListener("hashchange", followAddress);
  return (await followAddress()) || takeDelivery();
}

/** A request on the design, once what was typed just now has been followed. @param {string} key */
export async function about(key = "") {
  while (result.isBusy) await parts.pause(10);
  const { values, name, pins, own } = store.state;
  return { key, values, belongings: { name, pins, own } };
}

/** Takes a whole design or a part of one, on this page or on its own. @param {Parcel | null} parcel */
export async function deliver(parcel) {
  if (!parcel) return;
  const { problem, values, changes, belongings } = parcel;
  if (problem !== page.problem) {
    await vault.carry("parcel", parcel);
    location.assign(page.root + problem);
  } else if (values) {
    const { pins, ...rest } = belongings ?? {};
    store.open({ values, ...rest, ...(pins?.length && { pins }), isWorked: Boolean(belongings) });
  } else if (changes) {
    store.change(changes, { run: true });
    const [key] = Object.keys(changes);
    parts.unfold(key);
    toast(`${page.fields[key].label}: now ${changes[key].name}.`);
  }
}

/** @param {Upload[]} files */
export async function open(files) {
  const answer = await reading.ask("open", { files, values: store.state.values });
  if (answer?.error) return toast(answer.errorText ?? answer.error, { error: true });
  const key = answer?.offer;
  if (!key) return deliver(answer);
  const take = () => {
    parts.unfold(key);
    return uploads.read(key, files[0]);
  };
  const label = `Use it as ${page.fields[key].label}`;
  toast(`${files[0].name} is a pattern, not a design.`, { offer: { label, take } });
}

export async function copyLink() {
  const answer = await server.command("link", await about());
  if (!answer) return;
  const link = `${location.origin}${location.pathname}#d=${answer.text}`;
  const holds = answer.remark ?? "It holds the design, its data and its pins.";
  if (await copy(link)) toast(`Link copied. ${holds}`);
  else offer(`A link to this design. ${holds}`, link);
}

export async function copyPython() {
  const answer = await server.command("python", await about());
  if (!answer?.text) return;
  const copied = await copy(answer.text);
  offer(`A script that gives this result${copied ? " (copied)" : ""}`, answer.text);
}

async function followAddress() {
  const [, kind, rest] = location.hash.match(/^#(d|saved)=(.*)/s) ?? [];
  if (!kind) return false;
  history.replaceState(null, "", location.pathname); // or a reload would undo later edits
  if (kind === "saved") {
    if (await saving.open(decodeURIComponent(rest))) return true;
    toast("This browser holds no such design. To pass one on, copy its link.", { error: true });
    return false;
  }
  const answer = await server.command("followLink", { link: rest });
  await deliver(answer);
  return Boolean(answer);
}

async function takeDelivery() {
  const parcel = await vault.takeCarried("parcel");
  if (parcel?.problem !== page.problem) return false;
  await deliver(parcel);
  return true;
}
