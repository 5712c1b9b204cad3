/** The procedure editor's placeholder buttons, which type into the box that last had the focus. */

import { all, on } from "../core/dom.js";

let [lastBox] = all("[data-wording]");

on("focusin", "[data-wording]", (box) => {
  lastBox = box;
});

// Until a box has been clicked, a placeholder belongs at the end of its text.
for (const box of all("[data-wording]"))
  if (box instanceof HTMLTextAreaElement) box.setSelectionRange(box.value.length, box.value.length);

on("click", "[data-inserts]", ({ dataset: { inserts } }) => {
  if (!(lastBox instanceof HTMLTextAreaElement)) return;
  lastBox.setRangeText(`{${inserts}}`, lastBox.selectionStart, lastBox.selectionEnd, "end");
  lastBox.focus();
  lastBox.dispatchEvent(new Event("input", { bubbles: true }));
});
