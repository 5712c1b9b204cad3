/**
 * Moves a call to the top of its list when one of its units has an emergency, and shows where to send help if
 * that is not the call's address.
 */

import { all, make, setText } from "../core/dom.js";
import { disturb } from "../core/regions.js";
import { board } from "./held/ledger.js";

/** @returns {import("./facts.js").Unit[]} */
const inDanger = () => [...board().units.values()].filter((unit) => unit.emergency);

/**
 * Return a unit's location, making it clear if the unit has not arrived there yet.
 * @param {import("./facts.js").Unit} unit
 * @returns {string}
 */
export const placeInWords = ({ place }) => place.replace(/^To /, "On the way to ") || "Location unknown";

/**
 * Say where to send help, if a unit on this card has an emergency away from the call's address.
 * @param {string} key the card's key
 * @param {string} [address]
 * @returns {string} such as `1A12: rear alley`, or an empty string
 */
export function helpAwayFrom(key, address = board().cards.get(key)?.fields.location) {
  return inDanger()
    .filter(({ turns: [turn], place }) => turn?.card === key && place !== address)
    .map((unit) => `${unit.sign}: ${placeInWords(unit)}`)
    .join("; ");
}

/** @param {HTMLElement} row @param {boolean} isLifted */
function drawRow(row, isLifted) {
  const [address] = all(".where b", row);
  const help = isLifted ? helpAwayFrom(row.dataset.call ?? "", address?.title) : "";
  const [mark = make("strong", { class: "help-at" })] = all(".help-at", row);
  setText(mark, `HELP ${help}`);
  if (!help) mark.remove();
  else if (!mark.isConnected) address?.parentElement?.prepend(mark);
  if (row.hasAttribute("data-first") === isLifted) return;
  row.toggleAttribute("data-first");
  if (row.parentElement) disturb(row.parentElement);
}

document.addEventListener("tick", () => {
  const units = inDanger();
  const [signs, calls] = [units.map(({ sign }) => sign), units.map(({ turns }) => turns[0]?.card)];
  for (const chip of all(units.length ? ".chip" : ".in-danger"))
    chip.classList.toggle("in-danger", signs.includes(chip.dataset.sign ?? ""));
  for (const row of all(units.length ? ".call" : ".call[data-first]")) {
    const isLifted = calls.includes(row.dataset.call);
    if (isLifted || row.hasAttribute("data-first")) drawRow(row, isLifted);
  }
  for (const line of all("[data-help-away]")) {
    const key = /** @type {HTMLElement | null} */ (line.closest("[data-card]"))?.dataset.card;
    const help = helpAwayFrom(key ?? "");
    setText(line, help && `Send help to ${help}`);
    line.hidden = !help;
  }
});
