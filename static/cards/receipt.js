/** The line on a newly saved card that says whether the server has the call yet. */

import { one, setText } from "../core/dom.js";
import { labelled } from "../core/labels.js";
import { heldSteps } from "../core/outbox.js";
import { board, cardOf } from "./held/ledger.js";

/** @type {WeakMap<HTMLElement, {label: string, said: string}>} cards whose call was not sent at once */
const kept = new WeakMap();

/**
 * @param {HTMLElement} article
 * @param {string} [label] what the call is known by, if it was kept in this browser
 */
export function giveReceipt(article, label) {
  const receipt = one(".receipt", article);
  setText(receipt, label ? "" : `✓ Saved as ${article.dataset.card}`);
  if (label) kept.set(article, { label, said: "" });
  updateReceipt(article);
}

/**
 * The feed may show a call before or after its reply comes. Unsent work may also be taken back, or go to the
 * review list, and is then neither kept nor saved.
 * @param {HTMLElement} article
 */
export function updateReceipt(article) {
  const [receipt, key, state] = [one(".receipt", article), article.dataset.card ?? "", kept.get(article)];
  if (!state || receipt.textContent !== state.said) return;
  const isUnsent = heldSteps().some(
    (step) => step.action.id === key || (step.action.type === "card.complete" && cardOf(step) === key),
  );
  const isSaved = !isUnsent && !labelled(key) && !board().cards.get(key)?.isIncomplete;
  if (isSaved) kept.delete(article);
  state.said = isUnsent ? `Kept in this browser as #${state.label}. It is not yet sent.` : "";
  setText(receipt, isSaved ? `✓ Saved as ${key}` : state.said);
}
