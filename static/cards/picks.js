/** The choices that prompts offer: likely units, open calls, activities, roles and dispositions. */

import { all, make, one } from "../core/dom.js";
import { addPickSource } from "../outages/prompts.js";
import { callType, code, lists, naturalOrder, priorityOf, titleOf } from "./facts.js";
import { unitsOn } from "./held/effects.js";
import { board, keyFor, openCards } from "./held/ledger.js";

const MAX_DISPOSITIONS = 12;

/**
 * Return the available units, best match first: those in the call's discipline, and among them, those in its
 * district.
 * @param {string} key the card's key
 * @returns {{unit: import("./facts.js").Unit, isOfDiscipline: boolean}[]}
 */
export function likelyUnits(key) {
  const fields = board().cards.get(keyFor(key))?.fields ?? {};
  // If the call has no discipline or district, use those of a unit on it that has an emergency.
  const { details: helped = {} } = unitsOn(board(), keyFor(key)).find((unit) => unit.emergency) ?? {};
  const wanted = {
    discipline: callType(fields.call_type ?? "")?.[3] || helped.discipline || "",
    district: fields.district || helped.district || "",
  };
  /** @param {import("./facts.js").Unit} unit @param {"discipline" | "district"} name @returns {number} 0 is best */
  const distance = ({ details }, name) =>
    !wanted[name] || !details[name] ? 1 : code(details[name]) === code(wanted[name]) ? 0 : 2;
  /** @param {import("./facts.js").Unit} unit */
  const order = (unit) =>
    `${distance(unit, "discipline")}${distance(unit, "district")}${naturalOrder(unit.sign)}`;
  const found = [...board().units.values()]
    .filter((unit) => unit.status === "available")
    .map((unit) => ({ unit, order: order(unit), isOfDiscipline: distance(unit, "discipline") < 2 }))
    .sort((a, b) => (a.order < b.order ? -1 : 1));
  if (wanted.discipline) return found;
  // The call's discipline is unknown, so put one unit from each discipline first.
  const firsts = found.filter(
    ({ unit }) =>
      found.find((each) => each.unit.details.discipline === unit.details.discipline)?.unit === unit,
  );
  return [...firsts, ...found.filter((each) => !firsts.includes(each))];
}

/** @returns {import("./facts.js").Card[]} pending calls and then active calls, in the board's order */
export function callsInOrder() {
  /** @param {import("./facts.js").Card} card */
  const order = (card) =>
    `${Number(unitsOn(board(), card.key).length > 0)} ${priorityOf(card.fields.priority ?? "").order} ${Date.parse(card.received)}`;
  const ordered = openCards().map((card) => ({ card, order: order(card) }));
  return ordered.sort((a, b) => (a.order < b.order ? -1 : 1)).map(({ card }) => card);
}

addPickSource("likely", ({ card = "" }) =>
  likelyUnits(card).map(({ unit: { sign, details } }) => {
    return { value: sign, label: [details.kind, details.district].filter(Boolean).join(", ") };
  }),
);
addPickSource("activity", () => lists().activities.map((value) => ({ value, label: "" })));
addPickSource("role", () => lists().roles.map((value) => ({ value, label: "" })));
addPickSource("disposition", () => {
  const { dispositions } = lists();
  return dispositions.length > MAX_DISPOSITIONS
    ? []
    : dispositions.map(([value, label]) => ({ value, label }));
});

document.addEventListener("prompting", (event) => {
  const form = /** @type {HTMLElement} */ (event.target);
  const fields = /** @type {CustomEvent} */ (event).detail;
  const open = all("#panel .card")[0]?.dataset.card;
  // The dialog may cover the card, so it says which call it is about.
  const [line, card] = [one("[data-text]", form), board().cards.get(keyFor(fields.card ?? ""))];
  if (card && !line.textContent) line.textContent = `Call ${titleOf(card)}`;
  for (const select of all("[data-calls]", form)) {
    const options = callsInOrder().map((card) =>
      make("option", { value: card.key, selected: card.key === open && "" }, titleOf(card)),
    );
    select.replaceChildren(make("option", { value: "" }, "Choose a call"), ...options);
  }
  for (const box of all("[name=minutes]", form))
    box.setAttribute("placeholder", String(lists().minutes.busy ?? ""));
});
