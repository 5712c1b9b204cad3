/**
 * Records what this desk has seen. The desk's windows share the record, which holds no addresses or names.
 */

import { loadLocal, saveLocal } from "../core/storage.js";

const STORAGE_KEY = `seen ${document.body.dataset.lineage} ${document.body.dataset.username}`;
const MAX_ENTRIES = 2000;

/** @returns {Record<string, number> | null} null if this desk has not had the board open before */
export const seenSoFar = () => loadLocal(STORAGE_KEY);

/** @param {string} text @returns {number} never 0 */
export function fingerprint(text) {
  let hash = 7;
  for (const character of text) hash = (Math.imul(hash, 31) + (character.codePointAt(0) ?? 0)) | 0;
  return hash || 1;
}

/** @param {Record<string, number>} fingerprints for each key, the fingerprint of what was seen */
export function markSeen(fingerprints) {
  const seen = seenSoFar();
  if (seen && Object.entries(fingerprints).every(([key, value]) => seen[key] === value)) return;
  const older = Object.entries(seen ?? {}).filter(([key]) => !(key in fingerprints));
  saveLocal(STORAGE_KEY, Object.fromEntries([...older, ...Object.entries(fingerprints)].slice(-MAX_ENTRIES)));
}
