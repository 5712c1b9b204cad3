/**
 * Marks each unit that was not heard in the roll call, and each unit that is looking for one. The facts come
 * with the roll call's alert, which every live page has. cards/radio/missing.py produces them.
 */

import { all, oncePerElement } from "../core/dom.js";
import { signKey } from "./unsent/grammar.js";

const NOT_HEARD = "Not heard";

const factsOf = oncePerElement((element) => {
  /** @type {{notHeard?: string[], soughtBy?: Record<string, string[]>}} */
  const { notHeard = [], soughtBy = {} } = JSON.parse(element.dataset.missing ?? "{}");
  return { notHeard: new Set(notHeard), soughtBy: new Map(Object.entries(soughtBy)) };
});
const facts = () => factsOf(document.getElementById("unheard") ?? document.body);

/** @param {string} sign */
export const isNotHeard = (sign) => facts().notHeard.has(sign);

/** @param {string} sign @returns {string} "Not heard", a phrase such as "Looking for 2A10", or nothing */
export function rollMark(sign) {
  if (isNotHeard(sign)) return NOT_HEARD;
  const { soughtBy } = facts();
  const sought = soughtBy.size > 0 && soughtBy.get(signKey(sign));
  return sought ? `Looking for ${sought.join(", ")}` : "";
}

/** Mark every chip, and every row of the unit list. */
export function drawRollMarks() {
  for (const element of all(facts().notHeard.size ? ".unit, .chip[data-sign]" : "[data-roll]")) {
    const { dataset } = element;
    const mark = rollMark(dataset.sign ?? dataset.unit ?? "");
    if (mark === (dataset.roll ?? "")) continue;
    if (mark) dataset.roll = mark;
    else delete dataset.roll;
    element.classList.toggle("not-heard", mark === NOT_HEARD);
    if (!dataset.sign) continue;
    dataset.plainTitle ??= element.title;
    element.title = [dataset.plainTitle.trim(), mark].filter(Boolean).join(" · ");
  }
}

document.addEventListener("tick", drawRollMarks);
