// The browser's storage: IndexedDB, since measured data soon outgrows sessionStorage.

const KEEP_MS = 30 * 24 * 3600 * 1000;

/** @type {IDBDatabase | null} */
let database = null;

export async function open() {
  const opening = indexedDB.open("arraydash", 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore("kept").createIndex("at", "at");
  database = await settled(opening);
  if (!database) return;
  const old = IDBKeyRange.upperBound(Date.now() - KEEP_MS);
  const keys = await settled(shelf(database).index("at").getAllKeys(old));
  for (const key of keys ?? []) shelf(database).delete(key);
}

/** @param {string} key @returns {Promise<any>} */
export async function get(key) {
  return database ? (await settled(shelf(database).get(key)))?.value : undefined;
}

/** Says whether there was room. @param {string} key @param {unknown} value */
export async function put(key, value) {
  if (!database) return true;
  const store = shelf(database);
  /** @type {Promise<boolean>} */
  const done = new Promise((resolve) => {
    store.transaction.oncomplete = () => resolve(true);
    store.transaction.onabort = () => resolve(false);
  });
  store.put({ value, at: Date.now() }, key);
  store.transaction.commit();
  return done;
}

/** A key that no other browser tab has. @param {string} name */
export function inThisTab(name) {
  sessionStorage.arraydashTab ||= token();
  return `${sessionStorage.arraydashTab}/${name}`;
}

export function token() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

/** @param {IDBDatabase} opened */
function shelf(opened) {
  return opened.transaction("kept", "readwrite").objectStore("kept");
}

/** @template T @param {IDBRequest<T>} request @returns {Promise<T | null>} */
function settled(request) {
  return new Promise((resolve) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => resolve(null);
  });
}
