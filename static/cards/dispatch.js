/** The dispatch box: one action for each unit, and a choice for each that is busy. */

import { now } from "../core/clock.js";
import { box, on, one } from "../core/dom.js";
import { saveDraft } from "../core/drafts.js";
import { choicesFor, reasons, showErrors } from "../core/feedback.js";
import { onScreen, onSubmit } from "../core/forms.js";
import { send } from "../core/send.js";
import { knownAs } from "./held/grammar.js";
import { board } from "./held/ledger.js";
import { cardContext } from "./panel.js";

/** @type {Map<string, Record<string, string>>} by gesture, the choices that led up to the question being asked */
const chosenSoFar = new Map();

/**
 * Commas and spaces both separate units, but "Engine 5", and any call sign on the board, is one.
 * @param {string} text
 * @returns {string[]}
 */
export function callSigns(text) {
  const known = new Set(board().units.keys());
  const signs = [];
  for (const piece of text.toUpperCase().split(",")) {
    const words = piece.split(/\s+/).filter(Boolean);
    while (words.length) {
      const spans = words.map((_, index) => words.slice(0, words.length - index).join(" "));
      const span = spans.find((each) => known.has(each)) ?? spans.find((each) => knownAs(each, known));
      const isNumbered = /^\p{L}{3,} \d+$/u.test(words.slice(0, 2).join(" ")) && !known.has(words[1] ?? "");
      const typed = words.splice(0, span?.split(" ").length ?? (isNumbered ? 2 : 1)).join(" ");
      signs.push(knownAs(typed, known) ?? typed);
    }
  }
  return [...new Set(signs)];
}

/**
 * @param {HTMLElement} form
 * @param {string} unit
 * @param {string} at
 * @param {Record<string, string>} [more] a further answer to a busy unit or a diverted call
 */
async function dispatch(form, unit, at, more = {}) {
  const context = await cardContext(form);
  if (!context) return;
  const gesture = `${form.dataset.draft} ${unit}`;
  const chosen = { ...chosenSoFar.get(gesture), ...more };
  const answer = await send(
    gesture,
    { type: "unit.dispatch", unit, ...chosen, time: box(form, "time").value },
    { ...context, at },
  );
  const shown = onScreen(form);
  chosenSoFar.set(gesture, answer.question || answer.canRetry ? chosen : {});
  if (answer.ok) {
    const left = callSigns(box(shown, "unit").value).filter((each) => each !== unit);
    const isOpenEnded = left.length && /[, ]$/.test(box(shown, "unit").value);
    box(shown, "unit").value = left.join(", ") + (isOpenEnded ? ", " : "");
    if (!left.length) box(shown, "time").value = "";
    saveDraft(shown);
    return;
  }
  /** @param {Record<string, string>} choice */
  const again = (choice) => dispatch(shown, unit, new Date(now()).toISOString(), { ...chosen, ...choice });
  if (answer.canRetry)
    showErrors(
      shown,
      { ...answer, errors: { request: [`${unit}: ${reasons(answer)}`] } },
      { "Try again": () => again({}) },
    );
  else showErrors(shown, answer, choicesFor(answer, again));
}

onSubmit("#dispatch", async (form) => {
  const at = new Date(now()).toISOString();
  const units = callSigns(box(form, "unit").value);
  // What is typed while these are on their way is another call sign, not more of the last.
  if (units.length) box(form, "unit").value = `${units.join(", ")}, `;
  // In turn, because the first entered is the primary.
  for (const unit of units.length ? units : [""]) await dispatch(form, unit, at);
});

on("click", "[data-pick]", (button) => {
  const form = one("#dispatch");
  const units = box(form, "unit");
  units.value = callSigns(`${units.value},${button.dataset.pick}`).join(", ");
  units.focus();
  saveDraft(form);
});
