// Keeps designs and uploads in the browser, through reloads. Each browser tab has its own designs.

const Vault = {
  KEEP_MS: 30 * 24 * 3600 * 1000,
  database: null,

  // IndexedDB, since measured data soon outgrows sessionStorage.
  async open() {
    const opening = indexedDB.open("arraydash", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("kept").createIndex("at", "at");
    Vault.database = await Vault.settled(opening);
    if (!Vault.database) return;
    const old = IDBKeyRange.upperBound(Date.now() - Vault.KEEP_MS);
    const keys = await Vault.settled(Vault.store().index("at").getAllKeys(old));
    for (const key of keys ?? []) Vault.store().delete(key);
  },

  store: () => Vault.database.transaction("kept", "readwrite").objectStore("kept"),

  settled: (request) =>
    new Promise((resolve) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => resolve(null);
    }),

  inThisTab(name) {
    if (!sessionStorage.arraydashTab) sessionStorage.arraydashTab = Vault.token();
    return `${sessionStorage.arraydashTab}/${name}`;
  },

  token: () => crypto.getRandomValues(new Uint32Array(4)).join("-"),

  async get(key) {
    return Vault.database ? (await Vault.settled(Vault.store().get(key)))?.value : undefined;
  },

  async put(key, value) {
    if (!Vault.database) return;
    const store = Vault.store();
    const done = new Promise((resolve) => {
      store.transaction.oncomplete = () => resolve(true);
      store.transaction.onabort = () => resolve(false);
    });
    store.put({ value, at: Date.now() }, key);
    store.transaction.commit();
    if (!(await done)) UI.toast("The browser has no room to keep this design.", { error: true });
  },
};
