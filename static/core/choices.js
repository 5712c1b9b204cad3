/** The list of suggestions under a box. Only the highlighted one is ever taken, so free text can always stand. */

import { all } from "./dom.js";

/** @typedef {{text: string, label: string, isMeant?: boolean}} Choice one that is plainly meant starts highlighted */

const list = document.createElement("ul");
list.id = "choices";
list.className = "choices";
list.hidden = true;
list.setAttribute("role", "listbox");
list.setAttribute("aria-label", "Suggestions");
(document.querySelector("main") ?? document.body).append(list);

/** @type {HTMLInputElement | null} */
let owner = null;
/** @type {Choice[]} */
let offered = [];
let picked = -1;
/** Whether it was highlighted with the arrow keys, and not for the user. */
let isChosen = false;

/**
 * @param {HTMLInputElement} input
 * @param {Choice[]} choices
 */
export function offer(input, choices) {
  if (document.activeElement !== input) return;
  // An answer that comes late must not take away what has been picked meanwhile.
  const kept = owner === input && isChosen ? offered[picked]?.text : undefined;
  withdraw();
  offered = choices.filter((choice) => choice.text !== input.value || choice.label);
  if (!offered.length) return;
  owner = input;
  list.replaceChildren(...offered.map(option));
  const { left, top, bottom, width } = input.getBoundingClientRect();
  list.hidden = false;
  list.style.minWidth = `${width}px`;
  list.style.left = `${Math.max(0, Math.min(left, innerWidth - list.offsetWidth))}px`;
  // Below the editor's box it would cover Save.
  const goesAbove =
    bottom + list.offsetHeight > innerHeight || (input.closest(".editor") && top > list.offsetHeight);
  list.style.top = `${goesAbove ? top - list.offsetHeight : bottom}px`;
  if (input instanceof HTMLInputElement) {
    input.setAttribute("role", "combobox");
    input.setAttribute("aria-expanded", "true");
  }
  input.setAttribute("aria-controls", list.id);
  pick(offered.findIndex((choice) => (kept === undefined ? choice.isMeant : choice.text === kept)));
  isChosen = kept !== undefined;
}

export function withdraw() {
  if (owner?.hasAttribute("role")) owner.setAttribute("aria-expanded", "false");
  pick(-1);
  owner = null;
  list.hidden = true;
}

/**
 * @param {HTMLInputElement} input
 * @param {string} text
 */
export function fill(input, text) {
  input.value = text;
  input.dispatchEvent(new Event("input", { bubbles: true }));
}

/**
 * @param {Choice} choice
 * @param {number} index
 */
function option(choice, index) {
  const item = document.createElement("li");
  const label = document.createElement("small");
  label.textContent = choice.label;
  item.id = `choice-${index}`;
  item.setAttribute("role", "option");
  item.append(choice.text, " ", label);
  // Not a click, which would first take the focus from the box.
  item.onmousedown = (event) => {
    event.preventDefault();
    take(index);
  };
  return item;
}

/** @param {number} index */
function pick(index) {
  [picked, isChosen] = [index, index >= 0];
  for (const item of all("li", list))
    item.setAttribute("aria-selected", String(item.id === `choice-${index}`));
  if (index < 0) owner?.removeAttribute("aria-activedescendant");
  else owner?.setAttribute("aria-activedescendant", `choice-${index}`);
}

/** @param {number} index */
function take(index) {
  const [input, choice] = [owner, offered[index]];
  withdraw();
  if (input && choice) fill(input, choice.text);
}

document.addEventListener(
  "keydown",
  (event) => {
    if (event.target !== owner || event.isComposing) return;
    const takes = picked >= 0 && (event.key === "Enter" || event.key === "Tab") && !event.shiftKey;
    // Enter on one that was highlighted for the user takes it and saves too, as it would have without the list.
    const movesOn = takes && (event.key === "Tab" || !isChosen) && owner?.hasAttribute("data-suggest");
    if (event.key === "ArrowDown") pick(Math.min(picked + 1, offered.length - 1));
    else if (event.key === "ArrowUp" && picked >= 0) pick(picked - 1);
    else if (event.key === "Escape") withdraw();
    else if (takes) take(picked);
    else return;
    if (movesOn) return;
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);

// What was picked was picked for the earlier text.
document.addEventListener("input", () => pick(-1), { capture: true });
for (const type of ["focusout", "submit"]) document.addEventListener(type, withdraw, { capture: true });
