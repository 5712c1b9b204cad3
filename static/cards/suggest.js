/** Shows suggestions as a field is typed, the values that it would fill in, and any hazards or duplicates. */

import { all, on } from "../core/dom.js";
import { isDisconnected, unlessDisconnected } from "../core/feed.js";
import { oneRunAtATime, postQuery } from "../core/requests.js";
import { hideSuggestionList, showSuggestionList } from "../core/suggestion_list.js";
import { agencyLists, findCallType, normalizeCode } from "./board_data.js";

/** @typedef {import("../core/suggestion_list.js").Choice} Choice */

const MAX_SHOWN = 8;

/**
 * Return the agency's codes that begin with the typed text. The browser finds them itself, so that Tab
 * accepts the same code however quickly it is pressed, with or without the server.
 * @param {HTMLInputElement} input
 * @returns {Choice[]}
 */
function codesFor({ value, dataset: { suggest } }) {
  const typed = normalizeCode(value);
  const rows =
    suggest === "call_type"
      ? agencyLists().callTypes
      : suggest === "disposition"
        ? agencyLists().dispositions
        : [];
  /** @param {string[]} row @returns {number} 0 for an exact match, and -1 for no match */
  const distance = ([name = "", meaning = ""]) =>
    [
      name === typed || normalizeCode(meaning) === typed,
      name.startsWith(typed),
      normalizeCode(meaning).startsWith(typed),
    ].indexOf(true);
  const matches = rows
    .filter((row) => typed && distance(row) >= 0)
    .sort((a, b) => distance(a) - distance(b) || a[0].length - b[0].length);
  return matches.slice(0, MAX_SHOWN).map(([text, meaning, priority], index) => {
    const label = [meaning, priority && `priority ${priority}`].filter(Boolean).join(" · ");
    return { text, label, isMeant: index === 0 };
  });
}

/** @type {WeakMap<HTMLElement, () => Promise<void>>} */
const lookUps = new WeakMap();
/** @type {WeakSet<HTMLElement>} boxes whose text was typed rather than picked, which get suggestions */
const typedIn = new WeakSet();

/** @param {HTMLElement} input */
export function lookUp(input) {
  const run =
    lookUps.get(input) ?? oneRunAtATime(() => showSuggestions(/** @type {HTMLInputElement} */ (input)));
  lookUps.set(input, run);
  run();
}

/** @param {HTMLInputElement} input */
async function showSuggestions(input) {
  const { value: text, form } = input;
  const field = input.dataset.suggest ?? "";
  const { status, body } = isDisconnected()
    ? { status: 0, body: {} }
    : await unlessDisconnected(postQuery("/suggest", { field, text, card: form?.dataset.resumes ?? "" }));
  if (input.value !== text || !form) return;
  const localChoices = codesFor(input);
  const others = (body.choices ?? []).filter(
    (/** @type {Choice} */ { text }) => !localChoices.some((each) => each.text === text),
  );
  if (typedIn.has(input)) showSuggestionList(input, [...localChoices, ...others].slice(0, MAX_SHOWN));
  if (field === "call_type") body.brings = { priority: findCallType(text)?.[2] ?? "" };
  for (const [name, value] of Object.entries(body.brings ?? {})) {
    for (const input of all(`[name="${name}"]`, form)) input.setAttribute("placeholder", String(value));
  }
  // If the check failed, say so, because silence would be read as "no hazards".
  const unchecked = text ? '<p class="flag">⚑ Hazards and duplicates could not be checked.</p>' : "";
  for (const hints of field === "location" ? all(".hints", form) : []) {
    hints.innerHTML = status === 200 ? body.hints : unchecked;
  }
}

on("input", "[data-suggest]", (input, event) => {
  if (event.isTrusted) typedIn.add(input);
  else typedIn.delete(input);
  const codes = event.isTrusted ? codesFor(/** @type {HTMLInputElement} */ (input)) : [];
  if (codes.length) showSuggestionList(/** @type {HTMLInputElement} */ (input), codes);
  lookUp(input);
});

on("keydown", "input[data-suggest]", (input, event) => {
  if (event.key !== "ArrowDown") return;
  typedIn.add(input);
  lookUp(input);
});

// Escape keeps what was typed, so a response that arrives afterward must not reopen the list.
window.addEventListener(
  "keydown",
  ({ key, target }) => key === "Escape" && target instanceof HTMLElement && typedIn.delete(target),
  { capture: true },
);

on("submit", "form", (form) => {
  for (const input of all("[data-suggest]", form)) typedIn.delete(input);
  hideSuggestionList();
});
