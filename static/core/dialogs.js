/** Small windows over a page, one at a time. None is modal: a call can be logged while one is open. */

import { all, on, one } from "./dom.js";

/** @type {Element | null} */
let cameFrom = null;

/** @returns {boolean} whether one was open */
export function shut() {
  const [dialog] = /** @type {HTMLDialogElement[]} */ (all("dialog[open]"));
  const hadFocus = dialog?.contains(document.activeElement);
  dialog?.removeAttribute("open");
  if (hadFocus && cameFrom instanceof HTMLElement) (document.getElementById(cameFrom.id) ?? cameFrom).focus();
  return Boolean(dialog);
}

/** @param {HTMLElement} dialog */
export function showDialog(dialog) {
  shut();
  cameFrom = document.activeElement;
  dialog.setAttribute("open", "");
  // Where there is something to tap, a phone's keyboard would only cover it.
  const taps = matchMedia("(pointer: coarse)").matches ? all(".picks button", dialog) : [];
  const boxes = all("input:not([readonly], :disabled), textarea, select, .primary", dialog);
  const first = [...taps, ...boxes.filter((each) => each.offsetParent)][0] ?? one("[data-shut]", dialog);
  first.focus();
  if (first instanceof HTMLInputElement) first.select();
}

on("click", "[data-shut]", () => shut());

on("keydown", "dialog", (_, event) => {
  if (event.key !== "Escape" || event.defaultPrevented) return;
  event.preventDefault();
  shut();
});
