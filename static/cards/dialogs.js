/** The small windows over the board: duty, lookout, link, find, first minutes and keys. */

import { all, box, boxes, on, one } from "../core/dom.js";
import { saveDraft } from "../core/drafts.js";
import { clearErrors } from "../core/feedback.js";
import { onSubmit, sendForm } from "../core/forms.js";
import { outageContext } from "./board.js";
import { shownCard } from "./panel.js";

/** @type {Element | null} */
let cameFrom = null;

/** @returns {boolean} whether one was open */
export function shut() {
  const [dialog] = /** @type {HTMLDialogElement[]} */ (all("dialog[open]"));
  const hadFocus = dialog?.contains(document.activeElement);
  dialog?.removeAttribute("open");
  if (hadFocus && cameFrom instanceof HTMLElement) (document.getElementById(cameFrom.id) ?? cameFrom).focus();
  return Boolean(dialog);
}

/** @param {string} name */
export function openDialog(name) {
  shut();
  cameFrom = document.activeElement;
  const dialog = one(`dialog#${name}`);
  dialog.setAttribute("open", "");
  if (name === "link") box(dialog, "card").value = shownCard()?.dataset.card ?? "";
  if (name === "find") box(dialog, "q").dispatchEvent(new Event("look"));
  (all("input:not([readonly], :disabled), textarea", dialog)[0] ?? one("[data-shut]", dialog)).focus();
}

/** @param {string} words */
export function find(words) {
  box(one("#find"), "q").value = words;
  openDialog("find");
}

/** @param {string} callSign */
export function openDuty(callSign) {
  box(one("#duty"), "unit").value = callSign;
  fillDuty();
  openDialog("duty");
}

/** The form starts from the unit as it stands, so that saving it changes only what was changed. */
function fillDuty() {
  const form = one("#duty form");
  const typed = box(form, "unit").value.trim().replace(/\s+/g, " ").toUpperCase();
  const unit = all(".unit").find((each) => each.dataset.unit === typed);
  const details = JSON.parse(unit?.dataset.details ?? "{}");
  for (const each of boxes(form).filter((input) => input.name !== "unit")) {
    if (unit || each.value === each.dataset.filled)
      each.value = each.dataset.filled = details[each.name] ?? "";
  }
  clearErrors(form);
  saveDraft(form);
}

on("input", "#duty [name=unit]", fillDuty);

on("click", "[data-dialog]", (button) => {
  const callSign = button.closest(".unit")?.getAttribute("data-unit");
  if (callSign) openDuty(callSign);
  else openDialog(button.dataset.dialog ?? "");
});

on("click", "[data-shut], dialog [data-opens]", () => shut());

on("keydown", "#find input", (_, event) => {
  if (event.key === "Enter") all("#found a")[0]?.click();
  if (event.key === "ArrowDown") all("#found a")[0]?.focus();
});

one("#find input").addEventListener("htmx:error", (event) => {
  const wasReplaced = /** @type {any} */ (event).detail.errorInfo.error === "htmx:sendAbort";
  if (!wasReplaced) one("#found").textContent = "The server is out of reach, or you are signed out.";
});

onSubmit(":is(#duty, #lookout, #link) form", async (form, button) => {
  const { duty, type } = button?.dataset ?? {};
  if (type) form.dataset.type = type;
  if (duty && duty !== "out") box(form, "reason").value = "";
  const outage = type ? { outage: shownCard()?.dataset.outage ?? "" } : outageContext();
  const answer = await sendForm(form, outage, { more: duty ? { duty } : {} });
  if (answer.ok && form.closest("dialog[open]")) shut();
});
