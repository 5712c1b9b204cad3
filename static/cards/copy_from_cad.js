/**
 * The Copy from CAD dialog, for typing in the calls on CAD's frozen screen. Each row is its own form, so the
 * user can type the next row while the last one is being saved.
 */

import { now } from "../core/clock.js";
import { all, namedInput, namedInputs, on, one } from "../core/dom.js";
import { loadForTab, restoreDraft, saveDraft, saveForTab, valuesOf } from "../core/drafts.js";
import { onEachEntry } from "../core/entry_queue.js";
import { showErrors } from "../core/feedback.js";
import { onSubmit, sendForm } from "../core/forms.js";
import { send } from "../core/send.js";
import { outageContext } from "../outages/live.js";
import { dropCallSign, splitCallSigns, takeCallSigns } from "./dispatch.js";

const SPARE_ROWS = 4;
const grid = one("#carried");
const blank = one("form", grid);
blank.remove();

function addRow() {
  const form = /** @type {HTMLElement} */ (blank.cloneNode(true));
  form.dataset.draft = `first minutes, row ${grid.children.length + 1}`;
  grid.append(form);
  restoreDraft(form);
}

on("input", "#carried form", (form) => {
  const rows = [...grid.children].indexOf(form) + 1;
  saveForTab("first minutes", { rows: Math.max(rows, loadForTab("first minutes")?.rows ?? 0) });
  if (rows === grid.children.length) addRow();
});

onSubmit("#carried form", async (form) => {
  const typed = valuesOf(form);
  if (form.nextElementSibling instanceof HTMLElement && Object.values(typed).some(Boolean)) {
    namedInput(form.nextElementSibling, "cad_number").focus();
  }
  const answer = await sendForm(form, outageContext(), {
    more: { units: splitCallSigns(typed.units ?? "").join(", ") },
  });
  if (!answer.card) return;
  for (const input of namedInputs(form)) Object.assign(input, { value: typed[input.name], disabled: true });
  one("button", form).replaceWith(`✓ ${answer.card}`);
});

/** @param {HTMLElement} form @param {{unit: string, at: string}[]} unsaved */
const takeUnits = (form, unsaved) =>
  takeCallSigns(namedInput(form, "units"), unsaved).map((unit) => ({
    unit,
    at: new Date(now()).toISOString(),
  }));

onEachEntry("#free-units", takeUnits, async (form, { unit, at }, earlier) => {
  if (earlier.length) return false;
  const action = { type: "unit.duty", unit, duty: "on" };
  const answer = await send(`on duty ${unit}`, action, { ...outageContext(), at });
  if (answer.ok) dropCallSign(namedInput(form, "units"), unit);
  else showErrors(form, answer);
  saveDraft(form);
  return answer.ok;
});

onSubmit("#report-next", async (form) => {
  await sendForm(form, outageContext());
});

while (all("form", grid).length < (loadForTab("first minutes")?.rows ?? 0) + SPARE_ROWS) addRow();
