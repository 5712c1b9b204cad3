/** The dispatch box: one action for each unit, and a choice for each that is busy. */

import { now } from "../core/clock.js";
import { all, box, on } from "../core/dom.js";
import { saveDraft } from "../core/drafts.js";
import { reasons, showErrors } from "../core/feedback.js";
import { onScreen, onSubmit } from "../core/forms.js";
import { send } from "../core/send.js";
import { openDuty } from "./dialogs.js";
import { cardContext } from "./panel.js";

/**
 * Commas and spaces both separate units, but "Engine 5", and any call sign on the board, is one.
 * @param {string} text
 * @returns {string[]}
 */
export function callSigns(text) {
  const known = new Set(all(".unit").map((each) => each.dataset.unit));
  const signs = [];
  for (const piece of text.toUpperCase().split(",")) {
    const words = piece.split(/\s+/).filter(Boolean);
    while (words.length) {
      let count = words.length;
      while (count && !known.has(words.slice(0, count).join(" "))) count--;
      count ||= /^\p{L}{3,} \d+$/u.test(words.slice(0, 2).join(" ")) && !known.has(words[1]) ? 2 : 1;
      signs.push(words.splice(0, count).join(" "));
    }
  }
  return [...new Set(signs)];
}

/**
 * @param {HTMLElement} form
 * @param {string} unit
 * @param {string} at
 * @param {Record<string, string>} [chosen] the answers so far to a busy unit or a diverted call
 */
async function dispatch(form, unit, at, chosen = {}) {
  const fields = { type: "unit.dispatch", unit, ...chosen, time: box(form, "time").value };
  const gesture = `${form.dataset.draft} ${unit}`;
  const answer = await send(gesture, fields, { ...cardContext(form), at });
  const shown = onScreen(form);
  if (answer.ok) {
    const left = callSigns(box(shown, "unit").value).filter((each) => each !== unit);
    const isOpenEnded = left.length && /[, ]$/.test(box(shown, "unit").value);
    box(shown, "unit").value = left.join(", ") + (isOpenEnded ? ", " : "");
    if (!left.length) box(shown, "time").value = "";
    saveDraft(shown);
    return;
  }
  /** @param {Record<string, string>} more */
  const choose = (more) => () => dispatch(shown, unit, new Date(now()).toISOString(), { ...chosen, ...more });
  if (answer.canRetry) {
    showErrors(
      shown,
      { ...answer, errors: { request: [`${unit}: ${reasons(answer)}`] } },
      { "Try again": choose({}) },
    );
  } else {
    const ifBusy = { Reassign: choose({ busy: "reassign" }), Stack: choose({ busy: "stack" }) };
    const ifDiverted = { "Yes, it did": choose({ relay: answer.relay ?? "" }) };
    showErrors(shown, answer, answer.errors.busy ? ifBusy : answer.relay ? ifDiverted : {});
  }
}

onSubmit("#dispatch", async (form) => {
  const at = new Date(now()).toISOString();
  const units = callSigns(box(form, "unit").value);
  // What is typed while these are on their way is another call sign, not more of the last.
  if (units.length) box(form, "unit").value += ", ";
  // In turn, because the first entered is the primary.
  for (const unit of units.length ? units : [""]) await dispatch(form, unit, at);
});

on("click", "[data-pick]", (button) => {
  const form = all("#dispatch").find((each) => each.offsetParent);
  if (!form) {
    openDuty(button.dataset.pick ?? "");
    return;
  }
  const units = box(form, "unit");
  units.value = callSigns(`${units.value},${button.dataset.pick}`).join(", ");
  units.focus();
  saveDraft(form);
});
