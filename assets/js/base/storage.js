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
    const silence = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, null));
    database = await Promise.race([settled(opening), silence]);
  } catch {
    database = null;
  }
  const old = IDBKeyRange.upperBound(Date.now() - KEEP_MS);
  for (const key of (await asked((objects) => objects.index("at").getAllKeys(old))) ?? []) {
    remove(String(key));
  }
}

/** @param {string} key @returns {Promise<any>} */
export async function get(key) {
  return (await asked((objects) => objects.get(key)))?.value;
}

export async function keys() {
  return ((await asked((objects) => objects.getAllKeys())) ?? []).map(String);
}

/**
 * Keeps it for 30 days, or for good. Gives false if there was no room.
 * @param {string} key @param {unknown} value @returns {Promise<boolean>}
 */
export function put(key, value, { lasting = false } = {}) {
  return new Promise((resolve) => {
    if (!database) return resolve(true);
    try {
      const transaction = database.transaction("kept", "readwrite");
      transaction.oncomplete = () => resolve(true);
      transaction.onabort = () => resolve(false);
      transaction.objectStore("kept").put(lasting ? { value } : { value, at: Date.now() }, key);
      transaction.commit();
    } catch {
      resolve(false);
    }
  });
}

/** @param {string} key */
export function remove(key) {
  return asked((objects) => objects.delete(key));
}

/** A key that no other browser tab has. @param {string} name */
export function inThisTab(name) {
  return `${tab}/${name}`;
}

/**
 * Something for this tab's next page. Without storage, the window's name carries it.
 * @param {string} name @param {unknown} value
 */
export async function carry(name, value) {
  if (database && (await put(inThisTab(name), value))) return;
  window.name = JSON.stringify({ ...inWindowName(), [name]: value });
}

/** What was carried here, which is then forgotten. @param {string} name */
export async function takeCarried(name) {
  const { [name]: value, ...others } = inWindowName();
  if (value) window.name = JSON.stringify(others);
  const stored = await get(inThisTab(name));
  if (stored) await remove(inThisTab(name));
  return value ?? stored;
}

/** A small choice that all tabs share, and that is needed at once. @param {string} name */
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

export function token() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

/** @returns {Record<string, any>} */
function inWindowName() {
  try {
    return { ...JSON.parse(window.name) };
  } catch {
    return {};
  }
}

/** @template T @param {(objects: IDBObjectStore) => IDBRequest<T>} ask */
async function asked(ask) {
  try {
    const objects = database?.transaction("kept", "readwrite").objectStore("kept");
    return objects ? await settled(ask(objects)) : null;
  } catch {
    return null;
  }
}

/** @template T @param {IDBRequest<T>} request @returns {Promise<T | null>} */
function settled(request) {
  return new Promise((resolve) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => resolve(null);
  });
}
