// Designs that come and go: links, scripts, and parcels for this page or another.

/** @import { Parcel } from "../messages.js" */

import { copy, offer, toast } from "../base/notices.js";
import { page } from "../base/page.js";
import * as parts from "../base/parts.js";
import * as server from "../base/server.js";
import * as vault from "../base/vault.js";
import * as store from "../store.js";

/** Says whether a design was waiting, in the address or from another page. */
export async function start() {
  addEventListener("hashchange", followLink);
  return (await followLink()) || takeDelivery();
}

/** Takes a whole design or a part of one, on this page or on its own. @param {Parcel | null} parcel */
export async function deliver(parcel) {
  if (!parcel) return;
  if (parcel.problem !== page.problem) {
    await vault.put(vault.inThisTab("parcel"), parcel);
    location.assign(page.root + parcel.problem);
  } else if (parcel.values) {
    store.load(parcel.values);
  } else if (parcel.changes) {
    store.load({ ...store.state.values, ...parcel.changes }, { opened: false });
    const [key] = Object.keys(parcel.changes);
    parts.unfold(key);
    toast(`${page.fields[key].title}: now ${parcel.changes[key].name}.`);
  }
}

export async function copyLink() {
  const answer = await server.command("link", { values: store.state.values });
  if (!answer) return;
  const link = `${location.origin}${location.pathname}#d=${answer.text}`;
  if (await copy(link)) toast("Link copied. It holds the design and its data.");
  else offer("A link to this design", link);
}

export async function copyPython() {
  const answer = await server.command("python", { values: store.state.values });
  if (!answer?.text) return;
  const copied = await copy(answer.text);
  offer(`A script that gives this result${copied ? " (copied)" : ""}`, answer.text);
}

async function followLink() {
  if (!location.hash.startsWith("#d=")) return false;
  const link = location.hash.slice(3);
  history.replaceState(null, "", location.pathname); // or a reload would undo later edits
  const answer = await server.command("followLink", { link });
  await deliver(answer);
  return Boolean(answer);
}

async function takeDelivery() {
  const parcel = await vault.get(vault.inThisTab("parcel"));
  if (parcel?.problem !== page.problem) return false;
  await vault.put(vault.inThisTab("parcel"), null);
  await deliver(parcel);
  return true;
}
