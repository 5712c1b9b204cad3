/** What a held card is called until the server numbers it, such as K3. The letter tells desks apart. */

import { note, noted } from "./storage.js";

/** @typedef {{id: string, label: string, card?: string}} Labelled by the id of the action that opens it */

const LETTERS = "ABCDEFGHJKLMNPQRSTUVWXYZ";
const REMEMBERED = 500;

/** @returns {{letter: string, count: number, cards: Labelled[]}} */
function read() {
  return (
    noted("labels") ?? { letter: LETTERS[Math.floor(Math.random() * LETTERS.length)], count: 0, cards: [] }
  );
}

/** @param {string} id */
export function newLabel(id) {
  const { letter, count, cards } = read();
  const label = `${letter}${count + 1}`;
  note("labels", { letter, count: count + 1, cards: [...cards.slice(-REMEMBERED), { id, label }] });
  return label;
}

/**
 * @param {string} id
 * @param {string} card its number
 */
export function numberLabel(id, card) {
  const labels = read();
  note("labels", {
    ...labels,
    cards: labels.cards.map((each) => (each.id === id ? { ...each, card } : each)),
  });
}

/** @param {string} name an id or a label */
export function labelled(name) {
  return read().cards.find((each) => each.id === name || each.label === name.toUpperCase());
}
