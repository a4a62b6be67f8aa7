// The browser's own database, as values by key. Where the browser refuses one, the values last only as long as the page.
window.firmlensDatabase = (() => {
  const TABLE = "kept";
  const NOT_KEPT = "This browser will not keep your work: its storage is full or switched off. Save your case before you leave.";

  const outcome = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });

  async function open() {
    const request = indexedDB.open("firmlens", 1);
    request.onupgradeneeded = () => request.result.createObjectStore(TABLE);
    const database = await outcome(request);
    database.onversionchange = () => database.close();
    return database;
  }

  const opened = open().catch(() => null);
  const unkept = new Map(); // what could not be written. Reads look here first.

  function tableOf(store) {
    return {
      get: async (key) => (unkept.has(key) || !store ? unkept.get(key) : outcome(store.get(key))),
      async under(prefix) {
        const stored = store ? await outcome(store.getAll(IDBKeyRange.bound(prefix, `${prefix}\uffff`))) : [];
        const held = [...unkept].filter(([key]) => key.startsWith(prefix)).map(([, value]) => value);
        return [...stored, ...held];
      },
      put(key, value) {
        unkept.delete(key);
        store.put(value, key);
      },
      remove(key) {
        unkept.delete(key);
        store?.delete(key);
      },
      clear() {
        unkept.clear();
        store?.clear();
      },
    };
  }

  // Runs `work` on a table as one transaction, so no other tab sees half of it. It may await only the table.
  async function change(work) {
    const database = await opened;
    try {
      const transaction = database.transaction(TABLE, "readwrite");
      const committed = new Promise((resolve, reject) => {
        transaction.oncomplete = resolve;
        transaction.onabort = () => reject(transaction.error);
      });
      const [result] = await Promise.all([work(tableOf(transaction.objectStore(TABLE))), committed]);
      return result;
    } catch {
      window.firmlensBanner.show("storage", NOT_KEPT);
      return work({ ...tableOf(null), put: (key, value) => unkept.set(key, value) });
    }
  }

  async function read(work) {
    const database = await opened;
    try {
      return await work(tableOf(database.transaction(TABLE).objectStore(TABLE)));
    } catch {
      return work(tableOf(null));
    }
  }

  return { change, read };
})();
