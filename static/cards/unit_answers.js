/** Units answer a Code 10 one after another, so its dialog can open again as soon as an answer is saved. */

import { all, one } from "../core/dom.js";

const dialog = one("#prompt-unit-answer");
let wantsAnother = false;

dialog.addEventListener("submit", ({ submitter }) => {
  wantsAnother = submitter?.id === "another-answer";
});

dialog.addEventListener("stored", (event) => {
  const { card } = /** @type {CustomEvent} */ (event).detail;
  if (wantsAnother) all(`[data-card="${CSS.escape(card)}"] [data-prompt=unit-answer]`)[0]?.click();
});
