/** The choices that prompts offer: likely units, open calls, activities, roles and dispositions. */

import { all, make, one } from "../core/dom.js";
import { addPickSource } from "../outages/prompts.js";
import {
  agencyLists,
  cardTitle,
  findCallType,
  naturalOrder,
  normalizeCode,
  priorityOf,
} from "./board_data.js";
import { isNotHeard, rollMark } from "./roll_marks.js";
import { unitsOn } from "./unsent/effects.js";
import { cardKey, currentBoard, openCards } from "./unsent/state.js";

const MAX_DISPOSITIONS = 12;

/** @param {import("./board_data.js").Unit} unit @returns {boolean} whether it may be suggested */
const canBeSent = ({ status, sign }) => status === "available" && !isNotHeard(sign);

/**
 * Return the available units, best match first: those in the call's discipline, and among them, those in its
 * district. A unit that was not heard is left out, and one that is looking for it comes after the others.
 * @param {string} key the card's key
 * @returns {{unit: import("./board_data.js").Unit, isOfDiscipline: boolean}[]}
 */
export function likelyUnits(key) {
  const fields = currentBoard().cards.get(cardKey(key))?.fields ?? {};
  // If the call has no discipline or district, use those of a unit on it that has an emergency.
  const { details: unitInDanger = {} } =
    unitsOn(currentBoard(), cardKey(key)).find((unit) => unit.emergency) ?? {};
  const preferred = {
    discipline: findCallType(fields.call_type ?? "")?.[3] || unitInDanger.discipline || "",
    district: fields.district || unitInDanger.district || "",
  };
  /**
   * @param {import("./board_data.js").Unit} unit
   * @param {"discipline" | "district"} name
   * @returns {number} 0 for a match, 1 if either side is unknown, and 2 for a mismatch
   */
  const distance = ({ details }, name) =>
    !preferred[name] || !details[name]
      ? 1
      : normalizeCode(details[name]) === normalizeCode(preferred[name])
        ? 0
        : 2;
  /** @param {import("./board_data.js").Unit} unit */
  const order = (unit) =>
    `${distance(unit, "discipline")}${rollMark(unit.sign) ? 1 : 0}${distance(unit, "district")}${naturalOrder(unit.sign)}`;
  const ranked = [...currentBoard().units.values()]
    .filter(canBeSent)
    .map((unit) => ({ unit, order: order(unit), isOfDiscipline: distance(unit, "discipline") < 2 }))
    .sort((a, b) => (a.order < b.order ? -1 : 1));
  if (preferred.discipline) return ranked;
  // The call's discipline is unknown, so put one unit from each discipline first.
  const firsts = ranked.filter(
    ({ unit }) =>
      ranked.find((each) => each.unit.details.discipline === unit.details.discipline)?.unit === unit,
  );
  return [...firsts, ...ranked.filter((each) => !firsts.includes(each))];
}

/** @returns {import("./board_data.js").Card[]} pending calls and then active calls, in the board's order */
export function callsInOrder() {
  /** @param {import("./board_data.js").Card} card */
  const order = (card) =>
    `${Number(unitsOn(currentBoard(), card.key).length > 0)} ${priorityOf(card.fields.priority ?? "").order} ${Date.parse(card.received)}`;
  const ordered = openCards().map((card) => ({ card, order: order(card) }));
  return ordered.sort((a, b) => (a.order < b.order ? -1 : 1)).map(({ card }) => card);
}

/** @param {import("./board_data.js").Unit} unit */
const pickOf = ({ sign, details }) => ({
  value: sign,
  label: [details.kind, details.district, rollMark(sign)].filter(Boolean).join(", "),
});

addPickSource("likely", ({ card = "" }) => likelyUnits(card).map(({ unit }) => pickOf(unit)));
addPickSource("searcher", () => [...currentBoard().units.values()].filter(canBeSent).map(pickOf));
addPickSource("activity", () => agencyLists().activities.map((value) => ({ value, label: "" })));
addPickSource("role", () => agencyLists().roles.map((value) => ({ value, label: "" })));
addPickSource("disposition", () => {
  const { dispositions } = agencyLists();
  return dispositions.length > MAX_DISPOSITIONS
    ? []
    : dispositions.map(([value, label]) => ({ value, label }));
});

document.addEventListener("prompting", (event) => {
  const form = /** @type {HTMLElement} */ (event.target);
  const fields = /** @type {CustomEvent} */ (event).detail;
  const open = all("#panel .card")[0]?.dataset.card;
  // The dialog may cover the card, so it says which call it is about.
  const [line, card] = [one("[data-text]", form), currentBoard().cards.get(cardKey(fields.card ?? ""))];
  if (card && !line.textContent) line.textContent = `Call ${cardTitle(card)}`;
  for (const select of all("[data-calls]", form)) {
    const options = callsInOrder().map((card) =>
      make("option", { value: card.key, selected: card.key === open && "" }, cardTitle(card)),
    );
    select.replaceChildren(make("option", { value: "" }, "Choose a call"), ...options);
  }
  for (const box of all("[name=minutes]", form))
    box.setAttribute("placeholder", String(agencyLists().minutes.busy ?? ""));
});
