/**
 * Shows the errors that the server cannot report on the page that loads a file. htmx sends each step.
 */

import { namedInput, one } from "./dom.js";

const form = one("#load");

/** @param {string} text */
function showError(text) {
  const error = document.createElement("p");
  error.className = "error";
  error.textContent = text;
  one("#step").replaceChildren(error);
}

// This runs before htmx sees the event, so that the previous file's columns are not sent with a new file.
document.addEventListener(
  "change",
  (event) => {
    if (event.target instanceof Element && event.target.matches("[data-afresh]"))
      one("#step").replaceChildren();
    if ((namedInput(form, "file").files?.[0]?.size ?? 0) > Number(form.dataset.mostBytes)) {
      event.stopPropagation();
      showError(form.dataset.tooLarge ?? "");
    }
  },
  { capture: true },
);

// A browser fires no change event when the same file is chosen again, even if the file has been edited.
namedInput(form, "file").addEventListener("click", () => {
  namedInput(form, "file").value = "";
  one("#step").replaceChildren();
});

form.addEventListener("htmx:error", () => {
  showError(
    "The file could not be sent. It may have changed since you chose it, you may be signed out, or the server may be unreachable. Choose the file again. Nothing will be loaded twice.",
  );
});
