// Reads and writes an origin's storage. Each function runs in the page, and stands alone: it is sent as text.
import type { OriginState } from './state-file.ts';

/** Makes the next load a first visit again. What the page stores while it is leaving goes too. */
export async function clearStorage(): Promise<void> {
  const clear = (): void => {
    localStorage.clear();
    sessionStorage.clear();
  };
  clear();
  addEventListener('pagehide', clear);
  for (const { name } of await indexedDB.databases()) if (name) indexedDB.deleteDatabase(name);
}

export async function readStorage(): Promise<OriginState> {
  const resultOf = <Result>(request: IDBRequest<Result>): Promise<Result> =>
    new Promise((resolve, reject) =>
      Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }),
    );
  const pathOf = ({ keyPath }: IDBObjectStore | IDBIndex): object =>
    Array.isArray(keyPath) ? { keyPathArray: keyPath } : keyPath === null ? {} : { keyPath };
  const entriesOf = (storage: Storage): OriginState['localStorage'] =>
    Object.entries(storage).map(([name, value]) => ({ name, value }));
  const databases: OriginState['indexedDB'] = [];
  for (const { name = '', version = 1 } of await indexedDB.databases()) {
    const database = await resultOf(indexedDB.open(name));
    const stores = [...database.objectStoreNames].map(async (storeName) => {
      const store = database.transaction(storeName).objectStore(storeName);
      const indexes = [...store.indexNames].map((each) => store.index(each));
      const [keys, values] = await Promise.all([resultOf(store.getAllKeys()), resultOf(store.getAll())]);
      return {
        name: storeName,
        autoIncrement: store.autoIncrement,
        ...pathOf(store),
        indexes: indexes.map((index) => ({
          name: index.name,
          ...pathOf(index),
          multiEntry: index.multiEntry,
          unique: index.unique,
        })),
        records: values.map((value, at) => (store.keyPath === null ? { key: keys[at], value } : { value })),
      };
    });
    databases.push({ name, version, stores: await Promise.all(stores) });
    database.close();
  }
  return {
    origin,
    localStorage: entriesOf(localStorage),
    sessionStorage: entriesOf(sessionStorage),
    indexedDB: databases,
  };
}

export async function writeStorage(state: OriginState): Promise<void> {
  for (const kind of ['localStorage', 'sessionStorage'] as const) {
    window[kind].clear();
    for (const { name, value } of state[kind]) window[kind].setItem(name, value);
  }
  for (const { name, version, stores } of state.indexedDB) {
    indexedDB.deleteDatabase(name);
    const request = indexedDB.open(name, version);
    request.onupgradeneeded = () => {
      for (const { name: storeName, autoIncrement, keyPath, keyPathArray, indexes, records } of stores) {
        const store = request.result.createObjectStore(storeName, {
          autoIncrement,
          keyPath: keyPathArray ?? keyPath,
        });
        for (const index of indexes)
          store.createIndex(index.name, index.keyPathArray ?? index.keyPath ?? '', index);
        for (const { key, value } of records)
          if (value !== undefined) store.put(value, key as IDBValidKey | undefined);
      }
    };
    await new Promise((resolve, reject) => Object.assign(request, { onsuccess: resolve, onerror: reject }));
    request.result.close();
  }
}
