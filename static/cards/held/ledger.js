/** What this screen knows of each card: the board as it last stood, and then the steps held here. */

import { all } from "../../core/dom.js";
import { labelled } from "../../core/labels.js";
import { heldSteps } from "../../core/outbox.js";
import { code } from "./grammar.js";

/** @typedef {import("../../core/outbox.js").Step} Step */

/** @type {Record<string, string>} */
export const STAMPS = {
  en_route: "En route",
  arrived: "Arrived",
  transporting: "Transporting",
  at_hospital: "At hospital",
  cleared: "Cleared",
};

/** @param {string} name a card's number, or the id that opened it @returns {string} its number, once it has one */
export const keyFor = (name) => labelled(name)?.card ?? name;

/** @param {Step} step */
export const cardOf = ({ action }) => keyFor((action.type === "card.open" ? action.id : action.card) ?? "");

/** @param {string} card */
export const rowOf = (card) =>
  document.getElementById(`relayed-${card}`) ?? document.getElementById(`call-${card}`);

/** @param {string} card @returns {string} as it is typed and said */
export const shortName = (card) => `#${labelled(card)?.label ?? card.replace(/.*-0*/, "")}`;

/**
 * @param {string} card
 * @param {Step[]} [steps]
 */
export function titleOf(card, steps = heldSteps()) {
  const opening = steps.find((step) => step.action.id === card);
  const row = rowOf(card);
  const about = opening
    ? [opening.action.call_type, opening.action.location]
    : all(".type, .where b, .place", row ?? new DocumentFragment()).map((each) => each.textContent?.trim());
  return [opening ? `#${opening.label}` : shortName(card), ...about].filter(Boolean).join(" · ");
}

/** @returns {{unit: string, card: string, stamps: string[]}[]} units on calls, in the order of their sending */
export function turns() {
  let found = all(":is(.call, .relayed) [data-send='unit.stamp']").map(
    ({ dataset: { unit = "", card = "" } }) => {
      return { unit, card, stamps: /** @type {string[]} */ ([]) };
    },
  );
  for (const step of heldSteps()) {
    const [card, { type, unit: typed, stamp = "", busy }] = [cardOf(step), step.action];
    const unit = typed && code(typed);
    if (type === "card.close") found = found.filter((turn) => turn.card !== card);
    if (!unit) continue;
    const turn = found.find((each) => each.unit === unit && each.card === card);
    if (stamp === "cleared" || busy === "reassign")
      found = found.filter((each) => (stamp ? each !== turn : each.unit !== unit));
    if (stamp) turn?.stamps.push(stamp);
    else if (!turn || busy === "reassign")
      found.push({ unit, card, stamps: type === "card.open" ? ["arrived"] : [] });
  }
  return found;
}

/** @param {Record<string, string>} action */
export function describe(action) {
  const { type, unit = "", stamp = "", busy, disposition, text, field = "", value } = action;
  const call = ["location", "call_type", "narrative", "caller_name", "caller_phone", "district"].map(
    (name) => action[name],
  );
  /** @type {Record<string, (string | undefined)[]>} */
  const said = {
    "card.open": [
      "Received",
      unit && `${unit} on scene`,
      action.priority && `priority ${action.priority}`,
      ...call,
    ],
    "unit.dispatch": [`${unit.toUpperCase()} dispatched`, busy],
    "unit.stamp": [`${unit} ${STAMPS[stamp]?.toLowerCase()}`, disposition],
    "card.note": [`Note: ${text}`],
    "card.close": ["Closed", disposition],
    "card.receive": ["Acknowledged"],
    "card.edit": [`Changed ${field.replace("_", " ")} to: ${value}`],
  };
  return (said[type ?? ""] ?? [type]).filter(Boolean).join(" · ");
}
