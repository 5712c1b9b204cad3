/** The server's receipts for recent work. If it is restored from an older backup, they bring that work back. */

import { post } from "./requests.js";
import { inStore } from "./storage.js";

const KEPT_FOR = 72 * 3600_000;
const MOST_CHARACTERS = 100_000;
const MOST_AT_ONCE = 50;
const { epoch: pageEpoch = "", lineage } = document.body.dataset;

/** @typedef {{id: string, text: string, epoch: string, lineage: string, at: number}} Receipt */

/** @type {Receipt[] | null} */
let owed = null;

/**
 * @param {string} id the action's
 * @param {{receipt?: string, epoch?: string}} answer
 * @param {number} at by the server's clock
 */
export async function keepReceipt(id, { receipt: text, epoch }, at) {
  // The action is stored, so a browser that refuses storage is no reason to say otherwise.
  if (text)
    await inStore("receipts", "readwrite", (store) => store.put({ id, text, epoch, lineage, at })).catch(
      () => {},
    );
}

/**
 * Look once, as the page starts. A new epoch always reloads it.
 * @param {number} now by the server's clock
 */
export async function findOwedReceipts(now) {
  await inStore("receipts", "readwrite", (store) => {
    const old = store.index("at").getAllKeys(IDBKeyRange.upperBound(now - KEPT_FOR));
    old.onsuccess = () => {
      for (const id of old.result) store.delete(id);
    };
  });
  const others = [IDBKeyRange.upperBound(pageEpoch, true), IDBKeyRange.lowerBound(pageEpoch, true)];
  const found = await Promise.all(
    others.map((range) => inStore("receipts", "readonly", (store) => store.index("epoch").getAll(range))),
  );
  owed = found
    .flat()
    .filter((each) => each.lineage === lineage)
    .sort((a, b) => a.at - b.at);
}

export const areReceiptsOwed = () => Boolean(owed?.length);

/** @returns {Promise<boolean>} whether none is left */
export async function handInReceipts() {
  while (owed?.length) {
    let size = 0;
    const some = owed.slice(0, MOST_AT_ONCE).filter((each, index) => {
      size += each.text.length;
      return !index || size < MOST_CHARACTERS;
    });
    const { status } = await post(
      "/held",
      JSON.stringify({ receipts: some.map((each) => each.text) }),
      30_000,
    );
    if (status !== 200) return false;
    await inStore("receipts", "readwrite", (store) => {
      for (const each of some) store.put({ ...each, epoch: pageEpoch });
    });
    owed = owed.slice(some.length);
  }
  return true;
}
