/** The line on a newly saved card that says whether the server has the call yet. */

import { one, setText } from "../core/dom.js";
import { findLabeledCard } from "../core/labels.js";
import { unsentSteps } from "../core/outbox.js";
import { cardOf, currentBoard } from "./unsent/state.js";

/** @type {WeakMap<HTMLElement, {label: string, text: string}>} cards whose call was unsent at first */
const unsentReceipts = new WeakMap();

/**
 * @param {HTMLElement} article
 * @param {string} [label] the call's temporary label, if it is unsent
 */
export function showReceipt(article, label) {
  const receipt = one(".receipt", article);
  setText(receipt, label ? "" : `✓ Saved as ${article.dataset.card}`);
  if (label) unsentReceipts.set(article, { label, text: "" });
  updateReceipt(article);
}

/**
 * Update the receipt of a call that was unsent. The feed may show the call before or after the server's
 * response arrives. If the call is taken back or goes to the review list, it is neither unsent nor saved, and
 * the receipt is empty.
 * @param {HTMLElement} article
 */
export function updateReceipt(article) {
  const [receipt, key, state] = [
    one(".receipt", article),
    article.dataset.card ?? "",
    unsentReceipts.get(article),
  ];
  if (!state || receipt.textContent !== state.text) return;
  const isUnsent = unsentSteps().some(
    (step) => step.action.id === key || (step.action.type === "card.complete" && cardOf(step) === key),
  );
  const isSaved = !isUnsent && !findLabeledCard(key) && !currentBoard().cards.get(key)?.isIncomplete;
  if (isSaved) unsentReceipts.delete(article);
  state.text = isUnsent ? `Kept in this browser as #${state.label}. It has not been sent yet.` : "";
  setText(receipt, isSaved ? `✓ Saved as ${key}` : state.text);
}
