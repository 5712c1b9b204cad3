/** Copies an entry's pieces one after another, and remembers which have been. */

import { all, one } from "../core/dom.js";
import { keep, recall } from "../core/drafts.js";

/** @param {HTMLElement} entry */
function nameOf(entry) {
  return `${entry.dataset.card} ${entry.dataset.taken}`;
}

/**
 * By their text, so that a line that has been mended is to be copied again.
 * @param {HTMLElement} entry
 * @returns {string[]}
 */
function copiedOf(entry) {
  const kept = recall("copied");
  return kept?.entry === nameOf(entry) ? kept.pieces : [];
}

/** @param {HTMLElement} piece */
function keyOf(piece) {
  return `${piece.dataset.label} ${one("code", piece).textContent}`;
}

/**
 * @param {HTMLElement} entry
 * @returns {HTMLElement | undefined} the first piece still to be copied
 */
export function markCopied(entry) {
  const left = [...copiedOf(entry)];
  const latest = left[left.length - 1];
  for (const piece of all(".piece", entry)) {
    const index = left.indexOf(keyOf(piece));
    if (index >= 0) left.splice(index, 1);
    piece.classList.toggle("copied", index >= 0);
    piece.classList.toggle("on-clipboard", keyOf(piece) === latest);
  }
  return all(".piece:not(.copied)", entry)[0];
}

/**
 * The clipboard API is missing on plain HTTP, so this is the older way. The text is selected, since some browsers
 * copy nothing otherwise, and also given, since a selection would lose a line's last space.
 * @param {HTMLElement} entry
 * @param {HTMLElement} piece
 * @returns {boolean} whether the browser allowed it
 */
export function copy(entry, piece) {
  const code = one("code", piece);
  /** @param {ClipboardEvent} event */
  function give(event) {
    event.clipboardData?.setData("text/plain", code.textContent ?? "");
    event.preventDefault();
  }
  getSelection()?.selectAllChildren(code);
  document.addEventListener("copy", give);
  const isCopied = document.execCommand("copy");
  document.removeEventListener("copy", give);
  if (isCopied) getSelection()?.removeAllRanges();
  keep("copied", { entry: nameOf(entry), pieces: [...copiedOf(entry), keyOf(piece)] });
  piece.scrollIntoView({ block: "nearest" });
  return isCopied;
}
