/** Narrows the list of contacts as the user types. A contact that is checked always stays in view. */

import { all, on } from "../core/dom.js";

on("input", "#find-contact", (box) => {
  const words = /** @type {HTMLInputElement} */ (box).value.toLowerCase().split(/\s+/);
  for (const choice of all("#other-contacts label")) {
    const text = (choice.textContent ?? "").toLowerCase();
    choice.hidden = !choice.querySelector(":checked") && !words.every((word) => text.includes(word));
  }
});

// Enter would otherwise save the form and move on to the next role.
on("keydown", "#find-contact", (_, event) => {
  if (event.key === "Enter") event.preventDefault();
});

on("click", "#check-suggested", (button) => {
  const boxes = /** @type {HTMLInputElement[]} */ (all("[type=checkbox]", button.parentElement ?? button));
  for (const box of boxes) box.checked = true;
});
