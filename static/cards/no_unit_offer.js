/** Offers Code 10 on the open card of an urgent call that may have no suitable unit available. */

import { all, make } from "../core/dom.js";
import { findCallType, normalizeCode, priorityOf } from "./board_data.js";
import { likelyUnits } from "./picks.js";
import { unitsOn } from "./unsent/effects.js";
import { currentBoard } from "./unsent/state.js";

/**
 * Say which units the call may need but cannot have. A call with no known discipline may need any of them.
 * @param {import("./board_data.js").Card} card
 * @returns {string} such as "No unit is available in Police.", or an empty string
 */
function shortage({ key, fields }) {
  const own = findCallType(fields.call_type ?? "")?.[3] ?? "";
  const [units, free] = [[...currentBoard().units.values()], likelyUnits(key)];
  if (!units.length) return "";
  if (!free.length) return "No unit is available.";
  const covered = new Set(free.map(({ unit }) => normalizeCode(unit.details.discipline ?? "")));
  const listed = units.flatMap(({ details }) => details.discipline || []);
  if (own && !free.some((each) => each.isOfDiscipline)) listed.push(own);
  const lacking = [...new Map(listed.map((name) => [normalizeCode(name), name]))]
    .filter(([code]) => !covered.has(code) && (!own || code === normalizeCode(own)))
    .map(([, name]) => name);
  return lacking.length ? `No unit is available in ${lacking.sort().join(" or ")}.` : "";
}

/**
 * @param {string} key the card's key
 * @param {HTMLElement} article the open card, whose More menu has the button that this repeats
 * @returns {HTMLElement[]} the offer, if it is due
 */
export function noUnitOffer(key, article) {
  const card = currentBoard().cards.get(key);
  const [item] = all("#card-more [data-prompt=no-units]", article);
  const isInEffect = document.getElementById(`alert-no_units-${key}`);
  if (!card || !item || isInEffect || card.isAnswered || unitsOn(currentBoard(), key).length) return [];
  const text = priorityOf(card.fields.priority ?? "").urgent && shortage(card);
  if (!text) return [];
  const button = /** @type {HTMLButtonElement} */ (item.cloneNode(true));
  Object.assign(button, { id: "offer-no-units", type: "button" });
  return [make("p", { class: "callout no-unit-offer" }, `${text} `, button)];
}
