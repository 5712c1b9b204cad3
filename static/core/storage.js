/** What this browser keeps for every tab, and after they are closed. Later versions must read all of it. */

// The demonstration may be served at the very address of the real thing.
const NAME = `dispatchfallback${document.body.hasAttribute("data-demo") ? " demo" : ""}`;

/** @type {Promise<IDBDatabase> | null} */
let opened = null;

function open() {
  opened ??= new Promise((resolve, reject) => {
    const request = indexedDB.open(NAME, 1);
    request.onupgradeneeded = () => {
      request.result.createObjectStore("held", { keyPath: "key", autoIncrement: true });
      const receipts = request.result.createObjectStore("receipts", { keyPath: "id" });
      for (const name of ["epoch", "at"]) receipts.createIndex(name, name);
    };
    request.onsuccess = () => {
      request.result.onclose = request.result.onversionchange = () => {
        request.result.close();
        opened = null;
      };
      resolve(request.result);
    };
    request.onerror = () => {
      opened = null;
      reject(request.error);
    };
  });
  return opened;
}

/**
 * @template Result
 * @param {"held" | "receipts"} name
 * @param {IDBTransactionMode} mode
 * @param {(store: IDBObjectStore) => IDBRequest<Result> | void} work
 * @returns {Promise<Result | undefined>} once it is on the disk; it rejects if the browser refuses storage
 */
export async function inStore(name, mode, work) {
  const durability = name === "held" ? "strict" : "default";
  const transaction = (await open()).transaction(name, mode, { durability });
  const request = work(transaction.objectStore(name));
  await new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
  return request?.result;
}

/** @type {Map<string, string | null>} stands in where the browser refuses storage */
const inMemory = new Map();

/**
 * For small things that are needed at once.
 * @param {string} name
 * @param {object | null} value null forgets it
 */
export function note(name, value) {
  const text = value && JSON.stringify(value);
  try {
    if (text) localStorage.setItem(`${NAME} ${name}`, text);
    else localStorage.removeItem(`${NAME} ${name}`);
    inMemory.delete(name);
  } catch {
    inMemory.set(name, text);
  }
}

/**
 * @param {string} name
 * @returns {any} what was noted, or null
 */
export function noted(name) {
  try {
    return JSON.parse(
      (inMemory.has(name) ? inMemory.get(name) : localStorage.getItem(`${NAME} ${name}`)) ?? "null",
    );
  } catch {
    return null;
  }
}
