/**
 * Stores the server's receipts for recent actions. If the server is restored from an older backup, this
 * browser sends the receipts back to recover the lost work.
 */

import { post } from "./requests.js";
import { inStore } from "./storage.js";

const MAX_AGE_MS = 72 * 3600_000;
const MAX_BATCH_CHARACTERS = 100_000;
const MAX_BATCH_SIZE = 50;
const { epoch: pageEpoch = "", lineage } = document.body.dataset;

/** @typedef {{id: string, text: string, epoch: string, lineage: string, at: number}} Receipt */

/** @type {Receipt[] | null} receipts from before a restore, which still have to be sent back */
let receiptsToSend = null;

/**
 * @param {string} id the action's id
 * @param {{receipt?: string, epoch?: string}} answer
 * @param {number} at the time on the server's clock
 */
export async function saveReceipt(id, { receipt: text, epoch }, at) {
  // The server has saved the action, so do not report a failure if the browser blocks storage.
  if (text)
    await inStore("receipts", "readwrite", (store) => store.put({ id, text, epoch, lineage, at })).catch(
      () => {},
    );
}

/**
 * Delete expired receipts, and find those from another epoch (from before a restore). This runs once, when
 * the page starts, because a new epoch always reloads the page.
 * @param {number} now the time on the server's clock
 */
export async function findReceiptsToSend(now) {
  await inStore("receipts", "readwrite", (store) => {
    const expired = store.index("at").getAllKeys(IDBKeyRange.upperBound(now - MAX_AGE_MS));
    expired.onsuccess = () => {
      for (const id of expired.result) store.delete(id);
    };
  });
  const otherEpochs = [IDBKeyRange.upperBound(pageEpoch, true), IDBKeyRange.lowerBound(pageEpoch, true)];
  const receiptsByRange = await Promise.all(
    otherEpochs.map((range) =>
      inStore("receipts", "readonly", (store) => store.index("epoch").getAll(range)),
    ),
  );
  receiptsToSend = receiptsByRange
    .flat()
    .filter((receipt) => receipt.lineage === lineage)
    .sort((a, b) => a.at - b.at);
}

export const hasReceiptsToSend = () => Boolean(receiptsToSend?.length);

/**
 * Send the receipts from before a restore to the server, in batches.
 * @returns {Promise<boolean>} whether the server received them all
 */
export async function sendReceipts() {
  while (receiptsToSend?.length) {
    let size = 0;
    const batch = receiptsToSend.slice(0, MAX_BATCH_SIZE).filter((receipt, index) => {
      size += receipt.text.length;
      return !index || size < MAX_BATCH_CHARACTERS;
    });
    const { status } = await post(
      "/held",
      JSON.stringify({ receipts: batch.map((receipt) => receipt.text) }),
      30_000,
    );
    if (status !== 200) return false;
    await inStore("receipts", "readwrite", (store) => {
      for (const receipt of batch) store.put({ ...receipt, epoch: pageEpoch });
    });
    receiptsToSend = receiptsToSend.slice(batch.length);
  }
  return true;
}
