/** As a field is typed: its suggestions, what it brings with it, and what is known about the place. */

import { offer, withdraw } from "../core/choices.js";
import { all, on } from "../core/dom.js";
import { isCutOff, unlessCutOff } from "../core/feed.js";
import { ask, keepingUp } from "../core/requests.js";

/** @type {WeakMap<HTMLElement, () => Promise<void>>} */
const lookUps = new WeakMap();
/** @type {WeakSet<HTMLElement>} boxes whose text was typed, not picked, and so may want a list */
const typedIn = new WeakSet();

/** @param {HTMLElement} input */
export function lookUp(input) {
  const run = lookUps.get(input) ?? keepingUp(() => show(/** @type {HTMLInputElement} */ (input)));
  lookUps.set(input, run);
  run();
}

/** @param {HTMLInputElement} input */
async function show(input) {
  const { value: text, form } = input;
  const field = input.dataset.suggest ?? "";
  const { status, body } = isCutOff()
    ? { status: 0, body: {} }
    : await unlessCutOff(ask("/suggest", { field, text }));
  if (input.value !== text || !form) return;
  if (typedIn.has(input)) offer(input, body.choices ?? []);
  for (const [name, value] of Object.entries(body.brings ?? {})) {
    for (const each of all(`[name="${name}"]`, form)) each.setAttribute("placeholder", String(value));
  }
  // No warning must never be mistaken for no hazard.
  const unchecked = text ? '<p class="flag">⚑ Hazards and duplicates could not be checked.</p>' : "";
  for (const hints of field === "location" ? all(".hints", form) : []) {
    hints.innerHTML = status === 200 ? body.hints : unchecked;
  }
}

on("input", "[data-suggest]", (input, event) => {
  if (event.isTrusted) typedIn.add(input);
  else typedIn.delete(input);
  lookUp(input);
});

on("keydown", "input[data-suggest]", (input, event) => {
  if (event.key !== "ArrowDown") return;
  typedIn.add(input);
  lookUp(input);
});

on("submit", "form", (form) => {
  for (const input of all("[data-suggest]", form)) typedIn.delete(input);
  withdraw();
});
