/** Copies a card's pieces to the clipboard one at a time, and remembers which ones have been copied. */

import { all, one } from "../core/dom.js";
import { loadForTab, saveForTab } from "../core/drafts.js";

/** @param {HTMLElement} entry */
function claimKey(entry) {
  return `${entry.dataset.card} ${entry.dataset.taken}`;
}

/**
 * A piece's key includes its text, so a line that has been corrected must be copied again.
 * @param {HTMLElement} entry
 * @returns {string[]}
 */
function copiedPieceKeys(entry) {
  const saved = loadForTab("copied");
  return saved?.entry === claimKey(entry) ? saved.pieces : [];
}

/** @param {HTMLElement} piece */
function pieceKey(piece) {
  return `${piece.dataset.label} ${one("code", piece).textContent}`;
}

/**
 * Marks the pieces that have been copied, and the one that is on the clipboard.
 * @param {HTMLElement} entry
 * @returns {HTMLElement | undefined} the first piece still to be copied
 */
export function markCopied(entry) {
  const unmatched = [...copiedPieceKeys(entry)];
  const latest = unmatched[unmatched.length - 1];
  for (const piece of all(".piece", entry)) {
    const index = unmatched.indexOf(pieceKey(piece));
    if (index >= 0) unmatched.splice(index, 1);
    piece.classList.toggle("copied", index >= 0);
    piece.classList.toggle("on-clipboard", pieceKey(piece) === latest);
  }
  return all(".piece:not(.copied)", entry)[0];
}

/**
 * Copies a piece with `execCommand`, because the Clipboard API is not available over plain HTTP.
 * The text is selected because some browsers copy nothing without a selection. It is also set on the copy
 * event, because copying a selection would drop a space at the end of the line.
 * @param {HTMLElement} entry
 * @param {HTMLElement} piece
 * @returns {boolean} whether the browser allowed the copy
 */
export function copy(entry, piece) {
  const code = one("code", piece);
  /** @param {ClipboardEvent} event */
  function setClipboardText(event) {
    event.clipboardData?.setData("text/plain", code.textContent ?? "");
    event.preventDefault();
  }
  getSelection()?.selectAllChildren(code);
  document.addEventListener("copy", setClipboardText);
  const isCopied = document.execCommand("copy");
  document.removeEventListener("copy", setClipboardText);
  if (isCopied) getSelection()?.removeAllRanges();
  saveForTab("copied", { entry: claimKey(entry), pieces: [...copiedPieceKeys(entry), pieceKey(piece)] });
  piece.scrollIntoView({ block: "nearest" });
  return isCopied;
}
