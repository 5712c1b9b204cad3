/**
 * Temporary labels, such as K3, for unsent cards that the server has not numbered yet. Each browser picks a
 * random letter, which tells one desk's labels from another's.
 */

import { loadLocal, saveLocal } from "./storage.js";

/**
 * @typedef {{id: string, label: string, card?: string}} LabeledCard `id` is the id of the opening action
 */

const LETTERS = "ABCDEFGHJKLMNPQRSTUVWXYZ";
const MAX_LABELS = 500;

/** @returns {{letter: string, count: number, cards: LabeledCard[]}} */
function loadLabels() {
  return (
    loadLocal("labels") ?? {
      letter: LETTERS[Math.floor(Math.random() * LETTERS.length)],
      count: 0,
      cards: [],
    }
  );
}

/**
 * Create the next label, for the card that the action with this id opens.
 * @param {string} id
 */
export function newLabel(id) {
  const { letter, count, cards } = loadLabels();
  const label = `${letter}${count + 1}`;
  saveLocal("labels", { letter, count: count + 1, cards: [...cards.slice(-MAX_LABELS), { id, label }] });
  return label;
}

/**
 * Record the number that the server gave to a labeled card.
 * @param {string} id
 * @param {string} card the card's number
 */
export function recordCardNumber(id, card) {
  const labels = loadLabels();
  saveLocal("labels", {
    ...labels,
    cards: labels.cards.map((entry) => (entry.id === id ? { ...entry, card } : entry)),
  });
}

/** @param {string} name an action id or a label */
export function findLabeledCard(name) {
  return loadLabels().cards.find((entry) => entry.id === name || entry.label === name.toUpperCase());
}
