// Files that come from the user's disk, and go to it.

/** @import { File as Upload } from "../messages.js" */

import { page } from "./page.js";

const SENT_AHEAD_FROM_BYTES = 200_000;

/** A small file travels in its request, and a large one ahead of it. @param {File} file */
export function load(file) {
  return file.size < SENT_AHEAD_FROM_BYTES ? encode(file) : sendAhead(file);
}

/** @param {File} file @returns {Promise<Upload>} */
async function sendAhead(file) {
  const headers = { "Content-Type": "application/octet-stream" };
  const { digest, error } = await fetch(`${page.root}upload`, {
    method: "POST",
    headers,
    body: file,
  })
    .then((reply) => (reply.ok ? reply.json() : { error: `It answers HTTP ${reply.status}.` }))
    .catch(() => ({ error: "It does not answer." }));
  if (error) throw new Error(`${file.name} could not be sent to the server. ${error}`);
  return { name: file.name, digest };
}

/** @param {File} file @returns {Promise<Upload>} */
function encode(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve({ name: file.name, contents: String(reader.result) });
    reader.onerror = () => reject(new Error(`${file.name} cannot be read. Is it a folder?`));
    reader.readAsDataURL(file);
  });
}

/** @param {string} name @param {Blob} content */
export function save(name, content) {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
