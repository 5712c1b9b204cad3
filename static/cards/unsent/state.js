/** The board as this screen knows it: what the server last sent, with the unsent work applied on top. */

import { findLabeledCard } from "../../core/labels.js";
import { stepsAwaitingFeed, unsentSteps } from "../../core/outbox.js";
import { isDrill, outageContext } from "../../outages/live.js";
import { cardTitle, serverBoard } from "../board_data.js";
import { locateUnits } from "../unit_locations.js";
import { EFFECTS, timeOf } from "./effects.js";

/** @typedef {import("../../core/outbox.js").Step} Step */

/** @type {import("../board_data.js").Board | null} */
let cachedBoard = null;

/**
 * @param {string} name a card's number, or the id of the action that opened it
 * @returns {string} the card's number if it has one, and otherwise the id
 */
export function cardKey(name) {
  if (!/^[0-9a-f-]{36}$/.test(name)) return name;
  return (
    findLabeledCard(name)?.card ??
    [...serverBoard().cards.values()].find((card) => card.opened === name)?.key ??
    name
  );
}

/** @param {Step} step */
export const cardOf = ({ action, label }) =>
  cardKey((label || action.type === "card.open" ? action.id : action.card) ?? "");

/** @param {string} card @returns {string} the short number, which is typed after # and said on the radio */
export const shortName = (card) => findLabeledCard(card)?.label ?? card.replace(/.*-0*/, "");

/**
 * Return the unsent steps that belong on this board. A drill's steps are not drawn on the real board.
 * @returns {Step[]}
 */
export function stepsToDraw() {
  const { outage } = outageContext();
  return [...stepsAwaitingFeed(), ...unsentSteps()].filter(
    (step) => step.is_real || (isDrill() && step.action.outage === outage),
  );
}

export function currentBoard() {
  if (cachedBoard) return cachedBoard;
  cachedBoard = serverBoard();
  for (const step of stepsToDraw()) {
    const { action } = step;
    const key = cardOf(step);
    EFFECTS[action.type ?? ""]?.({
      board: cachedBoard,
      action,
      at: timeOf(action),
      key,
      label: shortName(key),
    });
  }
  locateUnits(cachedBoard);
  return cachedBoard;
}

/** @param {string} key */
export function cardName(key) {
  const card = currentBoard().cards.get(key);
  return `#${card ? cardTitle(card) : shortName(key)}`;
}

/** @returns {import("../board_data.js").Card[]} */
export const openCards = () => [...currentBoard().cards.values()].filter((card) => !card.isClosed);

// Clear the cache in the capture phase, before any other listener can ask for the board.
for (const type of ["redrawing", "held-changed"]) {
  const forget = () => {
    cachedBoard = null;
  };
  window.addEventListener(type, forget, { capture: true });
}
