// The browser's storage: IndexedDB, since measured data soon outgrows sessionStorage.
// A browser may refuse any of it. That is dealt with here, and the page then works from memory.

const KEEP_MS = 30 * 24 * 3600 * 1000;
const PATIENCE_MS = 5000;

/** @type {IDBDatabase | null} */
let database = null;
let tab = "";

export const isBlocked = () => !database;

export async function open() {
  try {
    sessionStorage.arraydashTab ||= token();
    tab = sessionStorage.arraydashTab;
    const opening = indexedDB.open("arraydash", 1);
    opening.onupgradeneeded = () =>
      opening.result.createObjectStore("kept").createIndex("at", "at");
    database = await new Promise((resolve) => {
      opening.onsuccess = () => resolve(opening.result);
      opening.onerror = () => resolve(null);
      setTimeout(resolve, PATIENCE_MS, null);
    });
  } catch {
    database = null;
  }
  const old = IDBKeyRange.upperBound(Date.now() - KEEP_MS);
  (await transact((objects) => objects.index("at").getAllKeys(old)))?.forEach(remove);
}

/** @param {string} key @returns {Promise<any>} */
export const get = async (key) => (await transact((objects) => objects.get(key)))?.value;

export const keys = async () => (await transact((all) => all.getAllKeys()))?.map(String) ?? [];

/** @param {IDBValidKey} key */
export const remove = (key) => transact((objects) => objects.delete(key));

/**
 * Keeps a value for 30 days, or for good. Returns false if there was no room.
 * @param {string} key @param {unknown} value
 */
export async function put(key, value, { lasting = false } = {}) {
  const record = lasting ? { value } : { value, at: Date.now() };
  return !database || (await transact((objects) => objects.put(record, key))) !== null;
}

/** Returns a key that no other browser tab has. @param {string} name */
export const inThisTab = (name) => `${tab}/${name}`;

/**
 * Keeps a value for this tab's next page. Without storage, the window's name carries it.
 * @param {string} name @param {unknown} value
 */
export async function carry(name, value) {
  if (database && (await put(inThisTab(name), value))) return;
  window.name = JSON.stringify({ ...inWindowName(), [name]: value });
}

/** Returns what was carried to this page, and forgets it. @param {string} name */
export async function takeCarried(name) {
  const { [name]: value, ...others } = inWindowName();
  if (value) window.name = JSON.stringify(others);
  const stored = await get(inThisTab(name));
  if (stored) await remove(inThisTab(name));
  return value ?? stored;
}

/** Returns a small choice that all tabs share, without waiting. @param {string} name */
export function preference(name) {
  try {
    return localStorage.getItem(`arraydash-${name}`);
  } catch {
    return inWindowName()[name] ?? null;
  }
}

/** @param {string} name @param {string} value */
export function prefer(name, value) {
  try {
    localStorage.setItem(`arraydash-${name}`, value);
  } catch {
    window.name = JSON.stringify({ ...inWindowName(), [name]: value });
  }
}

export const token = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

/** @returns {Record<string, any>} */
function inWindowName() {
  try {
    return { ...JSON.parse(window.name) };
  } catch {
    return {};
  }
}

/**
 * Runs one request in a transaction of its own. Returns null if the browser refuses it.
 * @template T @param {(objects: IDBObjectStore) => IDBRequest<T>} ask @returns {Promise<T | null>}
 */
function transact(ask) {
  return new Promise((resolve) => {
    if (!database) return resolve(null);
    const transaction = database.transaction("kept", "readwrite");
    const request = ask(transaction.objectStore("kept"));
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => resolve(null);
    transaction.commit();
  }).catch(() => null);
}
