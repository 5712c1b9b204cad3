/** The console's dialogs: duty, link, find, Copy from CAD, handover and keys. */

import { closeDialog, showDialog } from "../core/dialogs.js";
import { all, make, namedInput, namedInputs, on, one } from "../core/dom.js";
import { saveDraft } from "../core/drafts.js";
import { isDisconnected } from "../core/feed.js";
import { clearErrors } from "../core/feedback.js";
import { onSubmit, sendForm } from "../core/forms.js";
import { outageContext } from "../outages/live.js";
import { cardTitle, normalizeCode } from "./board_data.js";
import { drawHandover } from "./handover.js";
import { shownCard } from "./panel.js";
import { unitsOn } from "./unsent/effects.js";
import { findUnit } from "./unsent/questions.js";
import { currentBoard, openCards } from "./unsent/state.js";

/** @param {string} name */
export function openDialog(name) {
  if (name === "link") namedInput(one("#link"), "card").value = shownCard()?.dataset.card ?? "";
  if (name === "find") namedInput(one("#find"), "q").dispatchEvent(new Event("look"));
  showDialog(one(`dialog#${name}`));
  drawHandover();
}

/** @param {string} words */
export function find(words) {
  namedInput(one("#find"), "q").value = words;
  openDialog("find");
}

/** @param {string} callSign */
function openDuty(callSign) {
  namedInput(one("#duty"), "unit").value = callSign;
  fillDuty();
  openDialog("duty");
}

/** Fill the duty form with the unit's current details, so that saving changes only what the user edited. */
function fillDuty() {
  const form = one("#duty form");
  const unit = typedUnit(form);
  const details = unit?.details ?? {};
  for (const input of namedInputs(form).filter(({ name }) => name !== "unit")) {
    if (unit || input.value === input.dataset.filled)
      input.value = input.dataset.filled = details[input.name] ?? "";
  }
  clearErrors(form);
  saveDraft(form);
}

/**
 * Return the duty that Enter should send. It is "out" if a reason was typed or the unit is already out of
 * service, and "on" otherwise.
 * @param {HTMLElement} form
 */
function defaultDuty(form) {
  return namedInput(form, "reason").value.trim() || typedUnit(form)?.duty === "out" ? "out" : "on";
}

/** @param {HTMLElement} form */
function typedUnit(form) {
  return findUnit(namedInput(form, "unit").value);
}

on("input", "#duty [name=unit]", fillDuty);

on("click", "[data-dialog]", (button) => {
  const callSign = button.dataset.for;
  if (callSign) openDuty(callSign);
  else openDialog(button.dataset.dialog ?? "");
});

on("click", "dialog [data-opens]", () => closeDialog());

let opensFirstFound = false;

/**
 * Open the first result after Enter. Enter can come before the results do, and must not open a result of an
 * earlier search.
 */
function openFirstFound() {
  const isCurrent = all("#found [data-words]")[0]?.dataset.words === namedInput(one("#find"), "q").value;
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
  if (!wasReplaced) searchLocally();
});

// Do not send the search while disconnected, because an unplugged cable would leave the request hanging.
one("#find input").addEventListener("htmx:confirm", (event) => {
  if (!isDisconnected()) return;
  event.preventDefault();
  searchLocally();
});

/** Search the browser's copies of the open cards, for when the server cannot be reached. */
function searchLocally() {
  const words = namedInput(one("#find"), "q").value;
  const matches = openCards().filter((card) => {
    const units = unitsOn(currentBoard(), card.key).map((unit) => unit.sign);
    const text = normalizeCode(
      [
        `#${card.short}`,
        ...Object.values(card.fields),
        ...card.involved,
        ...card.notes.map(([, note]) => note),
        ...units,
      ].join(" "),
    );
    return normalizeCode(words)
      .split(" ")
      .every((word) => text.includes(word));
  });
  const links = matches.map((card) =>
    make("p", {}, make("a", { href: `/cards/${card.key}/`, "data-opens": card.key }, cardTitle(card))),
  );
  const summary = `The server cannot be reached, so only open cards were searched. Found: ${matches.length}.`;
  one("#found").replaceChildren(make("p", { "data-words": words }, summary), ...links);
  openFirstFound();
}

onSubmit(":is(#duty, #link) form", async (form, button) => {
  const { type } = button?.dataset ?? {};
  const duty = button?.dataset.duty === "likely" ? defaultDuty(form) : button?.dataset.duty;
  if (type) form.dataset.type = type;
  if (duty && duty !== "out") namedInput(form, "reason").value = "";
  const outage = type ? { outage: shownCard()?.dataset.outage ?? "" } : outageContext();
  const answer = await sendForm(form, outage, { more: duty ? { duty } : {} });
  if (answer.ok && form.closest("dialog[open]")) closeDialog();
});
