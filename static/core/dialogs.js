/** Dialogs, shown one at a time. They are not modal, so a call can be logged while a dialog is open. */

import { all, on, one } from "./dom.js";

/** @type {Element | null} */
let previousFocus = null;

/**
 * Close the open dialog. If it had the focus, return the focus to where it was before.
 * @returns {boolean} whether a dialog was open
 */
export function closeDialog() {
  const [dialog] = /** @type {HTMLDialogElement[]} */ (all("dialog[open]"));
  const hadFocus = dialog?.contains(document.activeElement);
  dialog?.removeAttribute("open");
  if (hadFocus && previousFocus instanceof HTMLElement)
    (document.getElementById(previousFocus.id) ?? previousFocus).focus();
  return Boolean(dialog);
}

/** @param {HTMLElement} dialog */
export function showDialog(dialog) {
  closeDialog();
  previousFocus = document.activeElement;
  dialog.setAttribute("open", "");
  // On a touch screen, focus a button if there is one. Focusing an input would open the keyboard over it.
  const pickButtons = matchMedia("(pointer: coarse)").matches ? all(".picks button", dialog) : [];
  const controls = all("input:not([readonly], :disabled), textarea, select, .primary", dialog);
  const first =
    [...pickButtons, ...controls.filter((control) => control.offsetParent)][0] ?? one("[data-shut]", dialog);
  first.focus();
  if (first instanceof HTMLInputElement) first.select();
}

on("click", "[data-shut]", () => closeDialog());

on("keydown", "dialog", (_, event) => {
  if (event.key !== "Escape" || event.defaultPrevented) return;
  event.preventDefault();
  closeDialog();
});
