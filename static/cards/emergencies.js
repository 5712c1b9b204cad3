/**
 * Moves a call to the top of its list when one of its units has an emergency, and shows where to send help if
 * that is not the call's address.
 */

import { all, make, setText } from "../core/dom.js";
import { markUnsorted } from "../core/regions.js";
import { currentBoard } from "./unsent/state.js";

/** @returns {import("./board_data.js").Unit[]} */
const unitsInDanger = () => [...currentBoard().units.values()].filter((unit) => unit.emergency);

/**
 * Return a unit's location, making it clear if the unit has not arrived there yet.
 * @param {import("./board_data.js").Unit} unit
 * @returns {string}
 */
export const locationText = ({ place }) => place.replace(/^To /, "On the way to ") || "Location unknown";

/**
 * Say where to send help, if a unit on this card has an emergency away from the call's address.
 * @param {string} key the card's key
 * @param {string} [address]
 * @returns {string} such as `1A12: rear alley`, or an empty string
 */
export function helpLocation(key, address = currentBoard().cards.get(key)?.fields.location) {
  return unitsInDanger()
    .filter(({ turns: [assignment], place }) => assignment?.card === key && place !== address)
    .map((unit) => `${unit.sign}: ${locationText(unit)}`)
    .join("; ");
}

/** @param {HTMLElement} row @param {boolean} hasEmergency */
function drawRow(row, hasEmergency) {
  const [address] = all(".where b", row);
  const help = hasEmergency ? helpLocation(row.dataset.call ?? "", address?.title) : "";
  const [mark = make("strong", { class: "help-at" })] = all(".help-at", row);
  setText(mark, `HELP ${help}`);
  if (!help) mark.remove();
  else if (!mark.isConnected) address?.parentElement?.prepend(mark);
  if (row.hasAttribute("data-first") === hasEmergency) return;
  row.toggleAttribute("data-first");
  if (row.parentElement) markUnsorted(row.parentElement);
}

document.addEventListener("tick", () => {
  const units = unitsInDanger();
  const [signs, calls] = [units.map(({ sign }) => sign), units.map(({ turns }) => turns[0]?.card)];
  for (const chip of all(units.length ? ".chip" : ".in-danger"))
    chip.classList.toggle("in-danger", signs.includes(chip.dataset.sign ?? ""));
  for (const row of all(units.length ? ".call" : ".call[data-first]")) {
    const hasEmergency = calls.includes(row.dataset.call);
    if (hasEmergency || row.hasAttribute("data-first")) drawRow(row, hasEmergency);
  }
  for (const line of all("[data-help-away]")) {
    const key = /** @type {HTMLElement | null} */ (line.closest("[data-card]"))?.dataset.card;
    const help = helpLocation(key ?? "");
    setText(line, help && `Send help to ${help}`);
    line.hidden = !help;
  }
});
