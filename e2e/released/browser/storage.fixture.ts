import type { BrowserContext } from '@playwright/test';

// A site's IndexedDB and localStorage as JSON, which unlike a profile's files suits any Chromium and any port.
// Playwright's own storageState drops blobs. A value that JSON lacks is written as { $Type: content }.

/** Runs `work` at the origin, in a page that is not the app. */
async function atOrigin(context: BrowserContext, origin: string, work, argument = undefined) {
  const page = await context.newPage();
  await page.route('**', (route) => route.fulfill({ contentType: 'text/html', body: '' }));
  await page.goto(origin);
  const result = await page.evaluate(work, argument);
  await page.close();
  return result;
}

export const dumpStorage = (context: BrowserContext, origin: string) =>
  atOrigin(context, origin, async () => {
    const resultOf = (request) =>
      new Promise((resolve, reject) => {
        request.onsuccess = () => resolve(request.result);
        request.onerror = () => reject(request.error);
      });
    const text = (bytes) => String.fromCharCode(...bytes);
    const encode = async (value) => {
      if (value === undefined) return { $undefined: true };
      if (value === null || typeof value !== 'object') return value;
      if (Array.isArray(value)) return Promise.all(value.map(encode));
      if (value instanceof Map) return { $Map: await encode([...value]) };
      if (value instanceof Uint8Array) return { $Uint8Array: text(value) };
      if (value instanceof File) {
        return { $File: [text(new Uint8Array(await value.arrayBuffer())), value.name, value.type] };
      }
      if (value.constructor !== Object) throw new Error(`a ${value.constructor.name} can't be dumped`);
      return Object.fromEntries(await encode(Object.entries(value)));
    };

    const databases = [];
    for (const { name, version } of await indexedDB.databases()) {
      const database = await resultOf(indexedDB.open(name));
      const stores = [];
      for (const name of database.objectStoreNames) {
        const store = database.transaction(name).objectStore(name);
        const { keyPath, autoIncrement } = store;
        const indexes = Array.from(store.indexNames, (each) => {
          const { name, keyPath, unique, multiEntry } = store.index(each);
          return { name, keyPath, unique, multiEntry };
        });
        const [keys, values] = await Promise.all([store.getAllKeys(), store.getAll()].map(resultOf));
        const records = await encode(keys.map((key, at) => [key, values[at]]));
        stores.push({ name, keyPath, autoIncrement, indexes, records });
      }
      databases.push({ name, version, stores });
    }
    return { localStorage: { ...localStorage }, databases };
  });

export const restoreStorage = (context: BrowserContext, origin: string, storage) =>
  atOrigin(
    context,
    origin,
    async (storage) => {
      const bytes = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));
      const decode = (value) => {
        if (value === null || typeof value !== 'object') return value;
        if (Array.isArray(value)) return value.map(decode);
        if ('$undefined' in value) return undefined;
        if ('$Map' in value) return new Map(decode(value.$Map));
        if ('$Uint8Array' in value) return bytes(value.$Uint8Array);
        if ('$File' in value) return new File([bytes(value.$File[0])], value.$File[1], { type: value.$File[2] });
        return Object.fromEntries(decode(Object.entries(value)));
      };

      Object.assign(localStorage, storage.localStorage);
      for (const { name, version, stores } of storage.databases) {
        const opening = indexedDB.open(name, version);
        opening.onupgradeneeded = () => {
          for (const { name, keyPath, autoIncrement, indexes, records } of stores) {
            const store = opening.result.createObjectStore(name, { keyPath, autoIncrement });
            for (const index of indexes) store.createIndex(index.name, index.keyPath, index);
            for (const [key, value] of decode(records)) store.put(value, keyPath === null ? key : undefined);
          }
        };
        await new Promise((resolve, reject) => {
          opening.onsuccess = () => resolve(opening.result.close());
          opening.onerror = () => reject(opening.error);
        });
      }
    },
    storage,
  );
