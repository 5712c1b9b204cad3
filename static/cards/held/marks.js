/** The mark on a receipt for held work. The receipt goes when the work does. */

import { all } from "../../core/dom.js";
import { heldSteps } from "../../core/outbox.js";

export function unsentMark() {
  return Object.assign(document.createElement("span"), {
    className: "flag unsent-mark",
    textContent: "⚑ Not yet sent.",
  });
}

// Work also leaves the list by being taken back or refused, so the receipt does not go on to say "saved".
document.addEventListener("held-changed", () => {
  if (!heldSteps().length) for (const mark of all(".unsent-mark")) mark.parentElement?.replaceChildren();
});
