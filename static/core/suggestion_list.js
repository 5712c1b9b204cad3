/**
 * The list of suggestions under an input. Only a highlighted suggestion is ever accepted, so the user can
 * always enter free text.
 */

import { all } from "./dom.js";

/**
 * @typedef {object} Choice
 * @property {string} text
 * @property {string} label
 * @property {boolean} [isMeant] the user clearly means this suggestion, so it starts out highlighted
 */

const list = document.createElement("ul");
list.id = "choices";
list.className = "choices";
list.hidden = true;
list.setAttribute("role", "listbox");
list.setAttribute("aria-label", "Suggestions");
(document.querySelector("main") ?? document.body).append(list);

/** @type {HTMLInputElement | null} */
let activeInput = null;
/** @type {Choice[]} */
let suggestions = [];
let highlightedIndex = -1;
/**
 * Whether the user highlighted the suggestion with the arrow keys. False if it was highlighted automatically.
 */
let isUserHighlight = false;

/**
 * Show suggestions for an input, if it still has the focus.
 * @param {HTMLInputElement} input
 * @param {Choice[]} choices
 */
export function showSuggestionList(input, choices) {
  if (document.activeElement !== input) return;
  // A slow response must not clear the suggestion that the user highlighted while waiting.
  const highlightedText =
    activeInput === input && isUserHighlight ? suggestions[highlightedIndex]?.text : undefined;
  hideSuggestionList();
  suggestions = choices.filter((choice) => choice.text !== input.value || choice.label);
  if (!suggestions.length) return;
  activeInput = input;
  list.replaceChildren(...suggestions.map(makeOption));
  const { left, top, bottom, width } = input.getBoundingClientRect();
  list.hidden = false;
  list.style.minWidth = `${width}px`;
  list.style.left = `${Math.max(0, Math.min(left, innerWidth - list.offsetWidth))}px`;
  // Below an editor's input, the list would cover the Save button.
  const goesAbove =
    bottom + list.offsetHeight > innerHeight || (input.closest(".editor") && top > list.offsetHeight);
  list.style.top = `${goesAbove ? top - list.offsetHeight : bottom}px`;
  if (input instanceof HTMLInputElement) {
    input.setAttribute("role", "combobox");
    input.setAttribute("aria-expanded", "true");
  }
  input.setAttribute("aria-controls", list.id);
  highlight(
    suggestions.findIndex((choice) =>
      highlightedText === undefined ? choice.isMeant : choice.text === highlightedText,
    ),
  );
  isUserHighlight = highlightedText !== undefined;
}

/** Hide the suggestions. */
export function hideSuggestionList() {
  if (activeInput?.hasAttribute("role")) activeInput.setAttribute("aria-expanded", "false");
  highlight(-1);
  activeInput = null;
  list.hidden = true;
}

/**
 * Set an input's value as if the user had typed it.
 * @param {HTMLInputElement} input
 * @param {string} text
 */
export function fillInput(input, text) {
  input.value = text;
  input.dispatchEvent(new Event("input", { bubbles: true }));
}

/**
 * @param {Choice} choice
 * @param {number} index
 */
function makeOption(choice, index) {
  const item = document.createElement("li");
  const label = document.createElement("small");
  label.textContent = choice.label;
  item.id = `choice-${index}`;
  item.setAttribute("role", "option");
  item.append(choice.text, " ", label);
  // Use mousedown, because a click would first take the focus away from the input.
  item.onmousedown = (event) => {
    event.preventDefault();
    accept(index);
  };
  return item;
}

/** @param {number} index */
function highlight(index) {
  [highlightedIndex, isUserHighlight] = [index, index >= 0];
  for (const item of all("li", list))
    item.setAttribute("aria-selected", String(item.id === `choice-${index}`));
  if (index < 0) activeInput?.removeAttribute("aria-activedescendant");
  else activeInput?.setAttribute("aria-activedescendant", `choice-${index}`);
}

/** @param {number} index */
function accept(index) {
  const [input, choice] = [activeInput, suggestions[index]];
  hideSuggestionList();
  if (input && choice) fillInput(input, choice.text);
}

document.addEventListener(
  "keydown",
  (event) => {
    if (event.target !== activeInput || event.isComposing) return;
    const accepts =
      highlightedIndex >= 0 && (event.key === "Enter" || event.key === "Tab") && !event.shiftKey;
    // Enter on an automatically highlighted suggestion accepts it and also submits the form, just as Enter
    // would without the list.
    const keepsDefault =
      accepts && (event.key === "Tab" || !isUserHighlight) && activeInput?.hasAttribute("data-suggest");
    if (event.key === "ArrowDown") highlight(Math.min(highlightedIndex + 1, suggestions.length - 1));
    else if (event.key === "ArrowUp" && highlightedIndex >= 0) highlight(highlightedIndex - 1);
    else if (event.key === "Escape") hideSuggestionList();
    else if (accepts) accept(highlightedIndex);
    else return;
    if (keepsDefault) return;
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);

// The highlight applied to the previous text, so typing clears it.
document.addEventListener("input", () => highlight(-1), { capture: true });
for (const type of ["focusout", "submit"])
  document.addEventListener(type, hideSuggestionList, { capture: true });
