/** The small windows over the board: duty, link, find, copy from CAD, handover and keys. */

import { showDialog, shut } from "../core/dialogs.js";
import { all, box, boxes, on, one } from "../core/dom.js";
import { saveDraft } from "../core/drafts.js";
import { clearErrors } from "../core/feedback.js";
import { onSubmit, sendForm } from "../core/forms.js";
import { outageContext } from "../outages/live.js";
import { drawHandover } from "./handover.js";
import { unitCalled } from "./held/questions.js";
import { shownCard } from "./panel.js";

/** @param {string} name */
export function openDialog(name) {
  if (name === "link") box(one("#link"), "card").value = shownCard()?.dataset.card ?? "";
  if (name === "find") box(one("#find"), "q").dispatchEvent(new Event("look"));
  showDialog(one(`dialog#${name}`));
  drawHandover();
}

/** @param {string} words */
export function find(words) {
  box(one("#find"), "q").value = words;
  openDialog("find");
}

/** @param {string} callSign */
function openDuty(callSign) {
  box(one("#duty"), "unit").value = callSign;
  fillDuty();
  openDialog("duty");
}

/** The form starts from the unit as it stands, so that saving it changes only what was changed. */
function fillDuty() {
  const form = one("#duty form");
  const unit = unitIn(form);
  const details = unit?.details ?? {};
  for (const each of boxes(form).filter((input) => input.name !== "unit")) {
    if (unit || each.value === each.dataset.filled)
      each.value = each.dataset.filled = details[each.name] ?? "";
  }
  clearErrors(form);
  saveDraft(form);
}

/**
 * What Enter means: a reason, or a unit that is out of service already, is not a unit coming on duty.
 * @param {HTMLElement} form
 */
function likelyDuty(form) {
  return box(form, "reason").value.trim() || unitIn(form)?.duty === "out" ? "out" : "on";
}

/** @param {HTMLElement} form */
function unitIn(form) {
  return unitCalled(box(form, "unit").value);
}

on("input", "#duty [name=unit]", fillDuty);

on("click", "[data-dialog]", (button) => {
  const callSign = button.dataset.for;
  if (callSign) openDuty(callSign);
  else openDialog(button.dataset.dialog ?? "");
});

on("click", "dialog [data-opens]", () => shut());

let opensFirstFound = false;

/** Enter can come before the answer, and must not open what an earlier search found. */
function openFirstFound() {
  const isCurrent = all("#found [data-words]")[0]?.dataset.words === box(one("#find"), "q").value;
  if (opensFirstFound && isCurrent) {
    opensFirstFound = false;
    all("#found a")[0]?.click();
  }
}

on("keydown", "#find input", (_, event) => {
  opensFirstFound = event.key === "Enter";
  openFirstFound();
  if (event.key === "ArrowDown") all("#found a")[0]?.focus();
});

one("#found").addEventListener("htmx:afterSwap", openFirstFound);

one("#find input").addEventListener("htmx:error", (event) => {
  const wasReplaced = /** @type {any} */ (event).detail.errorInfo.error === "htmx:sendAbort";
  if (!wasReplaced) one("#found").textContent = "The server is out of reach, or you are signed out.";
});

onSubmit(":is(#duty, #link) form", async (form, button) => {
  const { type } = button?.dataset ?? {};
  const duty = button?.dataset.duty === "likely" ? likelyDuty(form) : button?.dataset.duty;
  if (type) form.dataset.type = type;
  if (duty && duty !== "out") box(form, "reason").value = "";
  const outage = type ? { outage: shownCard()?.dataset.outage ?? "" } : outageContext();
  const answer = await sendForm(form, outage, { more: duty ? { duty } : {} });
  if (answer.ok && form.closest("dialog[open]")) shut();
});
