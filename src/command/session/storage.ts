// Reads and writes an origin's storage. Each function runs in the page, and stands alone: it is sent as text.
import type { OriginState } from './state-file.ts';

/**
 * Has one of these, which says what kind of value it is. A `ref` points to an earlier list or object. Some releases of
 * Playwright write those as `a` and `o` with an `id`, and others as an array that starts with a letter.
 */
type Encoded = Partial<
  Record<'v' | 'd' | 'u' | 'bi', string> &
    Record<'ref' | 'id', number> &
    Record<'a', unknown[]> &
    Record<'ab' | 'ta' | 'blob', { b: string; k?: string; type?: string }> & {
      r: { p: string; f: string };
      e: { n: string; m: string };
      o: { k: string; v: unknown }[];
    }
>;

/** The typed arrays, by Playwright's short names. The functions below get it as an argument. */
export const TYPED_ARRAYS: Record<string, string> = {
  i8: 'Int8Array',
  ui8: 'Uint8Array',
  ui8c: 'Uint8ClampedArray',
  i16: 'Int16Array',
  ui16: 'Uint16Array',
  i32: 'Int32Array',
  ui32: 'Uint32Array',
  f32: 'Float32Array',
  f64: 'Float64Array',
  bi64: 'BigInt64Array',
  bui64: 'BigUint64Array',
};

/** Makes the next load a first visit again. What the page stores while it is leaving goes too. */
export async function clearStorage(): Promise<void> {
  const clear = (): void => {
    localStorage.clear();
    sessionStorage.clear();
  };
  clear();
  addEventListener('pagehide', clear);
  for (const worker of (await navigator.serviceWorker?.getRegistrations()) ?? []) await worker.unregister();
  for (const name of (await globalThis.caches?.keys()) ?? []) await caches.delete(name);
  for (const { name } of await indexedDB.databases()) if (name) indexedDB.deleteDatabase(name);
}

export async function readStorage(typedArrays: typeof TYPED_ARRAYS): Promise<OriginState> {
  const resultOf = <Result>(request: IDBRequest<Result>): Promise<Result> =>
    new Promise((resolve, reject) =>
      Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }),
    );
  const pathOf = ({ keyPath }: IDBObjectStore | IDBIndex): object =>
    Array.isArray(keyPath) ? { keyPathArray: keyPath } : keyPath === null ? {} : { keyPath };
  const entriesOf = (storage: Storage): OriginState['localStorage'] =>
    Object.entries(storage).map(([name, value]) => ({ name, value }));
  const base64Of = (bytes: Uint8Array): string =>
    btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  /** As Playwright writes it, and with blobs besides. */
  const encode = async (value: unknown, seen = new Map<unknown, number>()): Promise<unknown> => {
    const all = async (items: Iterable<unknown>): Promise<unknown[]> => {
      const encoded = [];
      for (const item of items) encoded.push(await encode(item, seen));
      return encoded;
    };
    if (value === undefined || value === null || (typeof value === 'number' && !Number.isFinite(value)))
      return { v: `${value}` };
    if (typeof value === 'bigint') return { bi: `${value}` };
    if (typeof value !== 'object') return value;
    if (value instanceof Date) return { d: value.toJSON() };
    if (value instanceof RegExp) return { r: { p: value.source, f: value.flags } };
    if (value instanceof ArrayBuffer) return { ab: { b: base64Of(new Uint8Array(value)) } };
    if (value instanceof Blob)
      return { blob: { b: base64Of(new Uint8Array(await value.arrayBuffer())), type: value.type } };
    if (value instanceof CryptoKey)
      throw new Error("its IndexedDB holds a CryptoKey, which can't be copied to another page");
    const [k] = Object.entries(typedArrays).find(([, name]) => value.constructor?.name === name) ?? [];
    if (k && ArrayBuffer.isView(value))
      return { ta: { k, b: base64Of(new Uint8Array(value.buffer, value.byteOffset, value.byteLength)) } };
    if (seen.has(value)) return { ref: seen.get(value) };
    seen.set(value, seen.size + 1);
    if (Array.isArray(value) || value instanceof Set)
      return [Array.isArray(value) ? 'a' : 's', ...(await all(value))];
    return value instanceof Map
      ? ['m', ...(await all([...value].flat()))]
      : ['o', ...(await all(Object.entries(value).flat()))];
  };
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
        records: await Promise.all(
          values.map(async (value, at) => ({
            valueEncoded: await encode(value),
            ...(store.keyPath === null && { keyEncoded: await encode(keys[at]) }),
          })),
        ),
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

export async function writeStorage(state: OriginState, typedArrays: typeof TYPED_ARRAYS): Promise<void> {
  const bufferOf = ({ b }: { b: string }): ArrayBuffer =>
    Uint8Array.from(atob(b), (byte) => byte.charCodeAt(0)).buffer;
  const decode = (given: unknown, seen = new Map<number, unknown>()): unknown => {
    if (typeof given !== 'object' || !given) return given;
    const { v, d, u, bi, r, e, ab, ta, blob, ref, id = seen.size + 1, a, o } = given as Encoded;
    const [tag, ...items] = Array.isArray(given)
      ? given
      : a
        ? ['a', ...a]
        : o
          ? ['o', ...o.flatMap(({ k, v: item }) => [k, item])]
          : [];
    if (tag) {
      const whole = tag === 'a' ? [] : tag === 's' ? new Set() : tag === 'm' ? new Map() : {};
      seen.set(id, whole);
      const parts = items.map((item) => decode(item, seen));
      for (const [index, part] of parts.entries()) {
        if (Array.isArray(whole)) whole.push(part);
        else if (whole instanceof Set) whole.add(part);
        else if (index % 2 === 0) continue;
        else if (whole instanceof Map) whole.set(parts[index - 1], part);
        else if (parts[index - 1] !== '__proto__') Reflect.set(whole, `${parts[index - 1]}`, part);
      }
      return whole;
    }
    if (v) return v === 'undefined' ? undefined : v === 'null' ? null : Number(v);
    if (d !== undefined) return new Date(d ?? Number.NaN);
    if (u) return u;
    if (bi) return BigInt(bi);
    if (r) return new RegExp(r.p, r.f);
    if (e) return Object.assign(new Error(e.m), { name: e.n });
    if (ab) return bufferOf(ab);
    if (ta) return Reflect.construct(Reflect.get(window, `${typedArrays[ta.k ?? '']}`), [bufferOf(ta)]);
    if (blob) return new Blob([bufferOf(blob)], blob);
    if (ref) return seen.get(ref);
    throw new Error('a record of its IndexedDB is encoded in a way that is not known');
  };
  for (const kind of ['localStorage', 'sessionStorage'] as const) {
    window[kind].clear();
    for (const { name, value } of state[kind]) window[kind].setItem(name, value);
  }
  for (const { name, version, stores } of state.indexedDB) {
    const decoded = stores.map(({ records }) =>
      records.map(({ key, value, keyEncoded, valueEncoded }) => [
        value === undefined ? decode(valueEncoded) : value,
        key ?? decode(keyEncoded),
      ]),
    );
    indexedDB.deleteDatabase(name);
    const request = indexedDB.open(name, version);
    request.onupgradeneeded = () => {
      for (const [
        at,
        { name: storeName, autoIncrement, keyPath, keyPathArray, indexes },
      ] of stores.entries()) {
        const store = request.result.createObjectStore(storeName, {
          autoIncrement,
          keyPath: keyPathArray ?? keyPath,
        });
        for (const index of indexes)
          store.createIndex(index.name, index.keyPathArray ?? index.keyPath ?? '', index);
        for (const [value, key] of decoded[at] ?? []) store.put(value, key as IDBValidKey | undefined);
      }
    };
    await new Promise((resolve, reject) => Object.assign(request, { onsuccess: resolve, onerror: reject }));
    request.result.close();
  }
}
