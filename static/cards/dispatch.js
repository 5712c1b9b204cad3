/**
 * A card's dispatch box. It sends one action for each unit, and asks what to do about each unit that is busy.
 */

import { now } from "../core/clock.js";
import { namedInput, on, one } from "../core/dom.js";
import { saveDraft } from "../core/drafts.js";
import { onEachEntry } from "../core/entry_queue.js";
import { choicesFor, errorText, showErrors } from "../core/feedback.js";
import { currentFormFor } from "../core/forms.js";
import { send } from "../core/send.js";
import { cardContext } from "./panel.js";
import { matchCallSign } from "./unsent/grammar.js";
import { currentBoard } from "./unsent/state.js";

/**
 * For each gesture, the user's answers to the server's earlier questions.
 * @type {Map<string, Record<string, string>>}
 */
const earlierChoices = new Map();

/**
 * Split text into call signs. Commas and spaces both separate them, except that "Engine 5", and any call sign
 * on the board, is kept whole.
 * @param {string} text
 * @returns {string[]}
 */
export function splitCallSigns(text) {
  const known = new Set(currentBoard().units.keys());
  const signs = [];
  for (const piece of text.toUpperCase().split(",")) {
    const words = piece.split(/\s+/).filter(Boolean);
    while (words.length) {
      const spans = words.map((_, index) => words.slice(0, words.length - index).join(" "));
      const span = spans.find((each) => known.has(each)) ?? spans.find((each) => matchCallSign(each, known));
      const isNumbered = /^\p{L}{3,} \d+$/u.test(words.slice(0, 2).join(" ")) && !known.has(words[1] ?? "");
      const typed = words.splice(0, span?.split(" ").length ?? (isNumbered ? 2 : 1)).join(" ");
      signs.push(matchCallSign(typed, known) ?? typed);
    }
  }
  return [...new Set(signs)];
}

/**
 * @typedef {{unit: string, at: string, time: string}} EnteredUnit
 *   `time` is what the user typed, and `at` is when Enter was pressed.
 */

/**
 * @param {HTMLInputElement} input
 * @param {{unit: string}[]} unsaved
 * @returns {string[]} the call signs in the box that have not been entered already
 */
export function takeCallSigns(input, unsaved) {
  const units = splitCallSigns(input.value);
  // End with a comma, so that anything typed while these are being sent starts a new call sign.
  if (units.length) input.value = `${units.join(", ")}, `;
  saveDraft(/** @type {HTMLElement} */ (input.form));
  return units.filter((unit) => !unsaved.some((each) => each.unit === unit));
}

/**
 * Remove a saved call sign from the box. If the same text is still being typed at the end, that text stays.
 * @param {HTMLInputElement} input
 * @param {string} unit
 */
export function dropCallSign(input, unit) {
  const finished = input.value.slice(0, input.value.lastIndexOf(",") + 1);
  const isFinished = splitCallSigns(finished).includes(unit);
  const remaining = splitCallSigns(isFinished ? finished : input.value).filter((each) => each !== unit);
  const typing = input.value.slice(finished.length).trimStart();
  input.value = (isFinished && remaining.length + typing.length ? [...remaining, typing] : remaining).join(
    ", ",
  );
}

/**
 * @param {HTMLElement} form
 * @param {EnteredUnit} entry
 * @param {Record<string, string>} [more] the user's answer to a question about a busy unit or a diverted call
 * @returns {Promise<boolean>} whether the dispatch was saved
 */
async function dispatch(form, { unit, at, time }, more = {}) {
  const context = await cardContext(form);
  if (!context) return false;
  const gesture = `${form.dataset.draft} ${unit}`;
  const chosen = { ...earlierChoices.get(gesture), ...more };
  const answer = await send(gesture, { type: "unit.dispatch", unit, ...chosen, time }, { ...context, at });
  const shown = currentFormFor(form);
  earlierChoices.set(gesture, answer.question || answer.canRetry ? chosen : {});
  if (answer.ok) {
    dropCallSign(namedInput(shown, "unit"), unit);
    if (!namedInput(shown, "unit").value) namedInput(shown, "time").value = "";
    saveDraft(shown);
    return true;
  }
  /** @param {Record<string, string>} choice */
  const retry = (choice) => dispatch(shown, makeEntry(shown, unit), { ...chosen, ...choice });
  if (answer.canRetry)
    showErrors(
      shown,
      { ...answer, errors: { request: [`${unit}: ${errorText(answer)}`] } },
      { "Try again": () => retry({}) },
    );
  else showErrors(shown, answer, choicesFor(answer, retry));
  return false;
}

/** @param {HTMLElement} form @param {string} unit @returns {EnteredUnit} */
const makeEntry = (form, unit) => ({
  unit,
  at: new Date(now()).toISOString(),
  time: namedInput(form, "time").value,
});

/** @param {HTMLElement} form @param {EnteredUnit[]} unsaved */
function takeUnits(form, unsaved) {
  const units = takeCallSigns(namedInput(form, "unit"), unsaved);
  // An empty box is sent too, so that the server can say what is missing.
  return (units.length || unsaved.length ? units : [""]).map((unit) => makeEntry(form, unit));
}

// Units are sent one at a time, because the first unit entered becomes the primary unit.
onEachEntry("#dispatch", takeUnits, (form, entry) => dispatch(form, entry));

on("click", "[data-pick]", (button) => {
  const form = one("#dispatch");
  const units = namedInput(form, "unit");
  units.value = splitCallSigns(`${units.value},${button.dataset.pick}`).join(", ");
  units.focus();
  saveDraft(form);
});
