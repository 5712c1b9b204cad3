/** The page that loads a file. htmx sends each step; this covers what the server cannot answer. */

import { box, one } from "./dom.js";

const form = one("#load");

/** @param {string} text */
function fail(text) {
  const error = document.createElement("p");
  error.className = "error";
  error.textContent = text;
  one("#step").replaceChildren(error);
}

// Before htmx hears of it, so that the last file's columns are not sent with the next file.
document.addEventListener(
  "change",
  (event) => {
    if (event.target instanceof Element && event.target.matches("[data-afresh]"))
      one("#step").replaceChildren();
    if ((box(form, "file").files?.[0]?.size ?? 0) > Number(form.dataset.mostBytes)) {
      event.stopPropagation();
      fail(form.dataset.tooLarge ?? "");
    }
  },
  { capture: true },
);

// A browser reports no change when the same file is chosen again, however it has been mended.
box(form, "file").addEventListener("click", () => {
  box(form, "file").value = "";
  one("#step").replaceChildren();
});

form.addEventListener("htmx:error", () => {
  fail(
    "The file could not be sent. It may have changed since you chose it, you may be signed out, or the server may be unreachable. Choose the file again. Nothing will be loaded twice.",
  );
});
