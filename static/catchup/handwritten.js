/** The form for paper cards: Enter moves to the next box, and there is always an empty row for another unit. */

import { all, namedInput, namedInputs, on, one } from "../core/dom.js";
import { loadForTab, saveForTab } from "../core/drafts.js";

const form = /** @type {HTMLFormElement} */ (one("form.paper"));
const draftKey = form.dataset.keptAs ?? "";
const visibleBoxes = () => namedInputs(form).filter((input) => input.type !== "hidden");

function ensureEmptyUnitRow() {
  const rows = all(".unit-row", form);
  const last = rows[rows.length - 1];
  if (!last || !namedInputs(last).some((input) => input.value)) return;
  const row = /** @type {HTMLElement} */ (last.cloneNode(true));
  row.setAttribute("aria-label", `Unit ${rows.length + 1}`);
  for (const error of all(".error", row)) error.remove();
  for (const input of namedInputs(row)) {
    input.name = input.name.replace(/\d+$/, String(rows.length + 1));
    input.value = "";
    input.removeAttribute("aria-invalid");
  }
  last.after(row);
}

on("input", "form.paper", () => {
  ensureEmptyUnitRow();
  // The draft includes the action's id, so a card is not saved twice if the server's reply was lost.
  saveForTab(
    draftKey,
    Object.fromEntries([namedInput(form, "id"), ...visibleBoxes()].map((input) => [input.name, input.value])),
  );
});

on("keydown", "form.paper [name]", (field, event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  const input = /** @type {HTMLInputElement} */ (field);
  const isPastUnits = input.name.startsWith("unit_") && !input.value;
  const next = isPastUnits
    ? namedInput(form, "disposition")
    : visibleBoxes()[visibleBoxes().indexOf(input) + 1];
  if (next) next.select();
  else if (!event.repeat) form.requestSubmit();
  next?.focus();
});

if (all(".message").length || all(".error").length) saveForTab(draftKey, null);
for (const [name, value] of Object.entries(loadForTab(draftKey) ?? {})) {
  namedInput(form, name).value = value;
  ensureEmptyUnitRow();
}
ensureEmptyUnitRow();
(all("[aria-invalid]", form)[0] ?? namedInput(form, "blank")).focus();
