/**
 * Browser storage that all tabs share and that outlasts them. Later versions must be able to read everything
 * that is stored here.
 */

// The demonstration may be served at the same address as the real installation, so it uses a different name.
const STORAGE_NAME = `dispatchfallback${document.body.hasAttribute("data-demo") ? " demo" : ""}`;

/** @type {Promise<IDBDatabase> | null} */
let database = null;

function openDatabase() {
  database ??= new Promise((resolve, reject) => {
    const request = indexedDB.open(STORAGE_NAME, 1);
    request.onupgradeneeded = () => {
      request.result.createObjectStore("held", { keyPath: "key", autoIncrement: true });
      const receipts = request.result.createObjectStore("receipts", { keyPath: "id" });
      for (const name of ["epoch", "at"]) receipts.createIndex(name, name);
    };
    request.onsuccess = () => {
      request.result.onclose = request.result.onversionchange = () => {
        request.result.close();
        database = null;
      };
      resolve(request.result);
    };
    request.onerror = () => {
      database = null;
      reject(request.error);
    };
  });
  return database;
}

/**
 * Run an operation in a transaction on one IndexedDB object store.
 * @template Result
 * @param {"held" | "receipts"} name
 * @param {IDBTransactionMode} mode
 * @param {(store: IDBObjectStore) => IDBRequest<Result> | void} operation
 * @returns {Promise<Result | undefined>} resolves when the transaction has been written. It rejects if the
 *   browser blocks storage.
 */
export async function inStore(name, mode, operation) {
  const durability = name === "held" ? "strict" : "default";
  const transaction = (await openDatabase()).transaction(name, mode, { durability });
  const request = operation(transaction.objectStore(name));
  await new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
  return request?.result;
}

/** @type {Map<string, string | null>} the fallback for a browser that blocks storage */
const inMemory = new Map();

/**
 * Store a small value in localStorage, where it can be read synchronously.
 * @param {string} name
 * @param {object | null} value null removes the value
 */
export function saveLocal(name, value) {
  const text = value && JSON.stringify(value);
  try {
    if (text) localStorage.setItem(`${STORAGE_NAME} ${name}`, text);
    else localStorage.removeItem(`${STORAGE_NAME} ${name}`);
    inMemory.delete(name);
  } catch {
    inMemory.set(name, text);
  }
}

/**
 * @param {string} name
 * @returns {any} the value that `saveLocal` stored, or null
 */
export function loadLocal(name) {
  try {
    return JSON.parse(
      (inMemory.has(name) ? inMemory.get(name) : localStorage.getItem(`${STORAGE_NAME} ${name}`)) ?? "null",
    );
  } catch {
    return null;
  }
}
