/**
 * Keeps what is typed in the report's forms until the server has saved it. They are ordinary forms, so saving
 * one loads the page again, which would otherwise empty the others.
 */

import { all, make, namedInputs, on } from "../core/dom.js";
import { loadForTab, saveForTab } from "../core/drafts.js";

const FORMS = "form[data-unsaved]";
const savedId = new URLSearchParams(location.search).get("saved");
let isSubmitting = false;

/** @param {HTMLElement} form */
const keyOf = (form) => `unsaved ${location.pathname} ${form.dataset.unsaved}`;

/**
 * @param {HTMLElement} form
 * @param {boolean} isSent whether to keep the action's id too, so that sending it again cannot save it twice
 */
function keep(form, isSent) {
  // `replaces` is kept, so that an old draft cannot overwrite a version that its author has not read.
  const kept = namedInputs(form).filter(
    ({ type, name }) => type !== "hidden" || name === "replaces" || (isSent && name === "id"),
  );
  saveForTab(keyOf(form), Object.fromEntries(kept.map(({ name, value }) => [name, value])));
}

/** @param {HTMLElement} form */
const hasTyping = (form) =>
  Boolean(form.querySelector(".error")) ||
  namedInputs(form).some((input) => "defaultValue" in input && input.value !== input.defaultValue);

/** @param {HTMLElement} form */
function restore(form) {
  const draft = loadForTab(keyOf(form));
  if (!draft) return;
  const isSaved = Boolean(savedId) && draft.id === savedId;
  const typed = namedInputs(form).filter(({ type }) => type !== "hidden");
  if (isSaved || typed.every(({ name, value }) => (draft[name] ?? value) === value)) {
    saveForTab(keyOf(form), null);
    return;
  }
  for (const input of namedInputs(form)) input.value = draft[input.name] ?? input.value;
  form.closest("details")?.setAttribute("open", "");
  form.prepend(make("p", { class: "flag unsaved", role: "status" }, "What you typed here is not saved yet."));
}

for (const form of all(FORMS)) {
  // A form that was refused comes back with what was typed, and with the version that it would now replace.
  if (form.querySelector(".error")) keep(form, false);
  else restore(form);
}
if (savedId) history.replaceState(null, "", location.pathname + location.hash);
document.querySelector("form .error")?.scrollIntoView({ block: "center" });

on("input", FORMS, (form) => (hasTyping(form) ? keep(form, false) : saveForTab(keyOf(form), null)));
on("submit", FORMS, (form) => keep(form, true));
on("submit", "main form", () => {
  isSubmitting = true;
});

on("click", "[data-abandon]", (button) => {
  saveForTab(keyOf(/** @type {HTMLElement} */ (button.closest(FORMS))), null);
  isSubmitting = true;
  location.assign(location.pathname);
});

// A draft does not outlive its tab, so the browser asks before it leaves one.
addEventListener("beforeunload", (event) => {
  if (!isSubmitting && all(FORMS).some(hasTyping)) event.preventDefault();
});
