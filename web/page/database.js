// The browser's lasting storage: one record for each file.

/** @import { Bytes } from "../messages.js" */

const STORE = "files";
/** Some browsers neither open a blocked database nor refuse. */
const PATIENCE_MS = 10_000;

/** @returns {Promise<IDBDatabase>} */
export function openDatabase() {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open("phytomer", 1);
    request.onupgradeneeded = () => request.result.createObjectStore(STORE);
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
    setTimeout(() => reject(new Error("the storage did not answer")), PATIENCE_MS);
  });
}

/** @param {IDBTransaction} transaction */
function finished(transaction) {
  return new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
}

/**
 * @param {IDBDatabase} database
 * @returns {Promise<[string, Bytes][]>}
 */
export async function readAll(database) {
  const store = database.transaction(STORE).objectStore(STORE);
  const paths = store.getAllKeys();
  const contents = store.getAll();
  await finished(store.transaction);
  return paths.result.map((path, index) => [String(path), contents.result[index]]);
}

/**
 * All of the changes are made, or none. A file without bytes is removed.
 * @param {IDBDatabase} database
 * @param {Map<string, Bytes | undefined>} changes
 */
export async function writeAll(database, changes) {
  const store = database.transaction(STORE, "readwrite").objectStore(STORE);
  try {
    for (const [path, bytes] of changes) {
      if (bytes) store.put(bytes, path);
      else store.delete(path);
    }
    store.transaction.commit();
  } catch (error) {
    store.transaction.abort();
    throw error;
  }
  await finished(store.transaction);
}
