/** The single box in which a card's fields and times are edited. Live updates never replace it. */

import { all, namedInput, on, one, setText } from "../core/dom.js";
import { dropDraft, restoreDraft, saveDraft, saveForTab, valuesOf } from "../core/drafts.js";
import { onEachEntry } from "../core/entry_queue.js";
import { clearErrors, errorText, showErrors, showNotice } from "../core/feedback.js";
import { abandonAttempt, send } from "../core/send.js";
import { fieldNamed } from "./description.js";
import { cardContext } from "./panel.js";
import { priorityAfter } from "./unsent/effects.js";
import { currentBoard } from "./unsent/state.js";

/** @type {{buttonId: string, fields: import("../core/send.js").Fields}} what is being changed */
let target = { buttonId: "", fields: {} };

on("click", "[data-edit]", (button) => {
  const { edit = "", label = "", value = "", was = "", ...fields } = button.dataset;
  const form = one("#editor");
  const input = namedInput(form, "value");
  const isTime = edit === "time.correct";
  target = { buttonId: button.id, fields: { type: edit, ...fields } };
  form.dataset.draft =
    `${form.closest(".card")?.getAttribute("data-card")} ${label} ${fields.assignment ?? ""}`.trim();
  one("#editor-label").textContent = label;
  input.value = value;
  input.placeholder = isTime ? "1432, 14:32:05, -5 (minutes ago), or with a date" : "";
  input.setAttribute("rows", fieldNamed(fields.field)?.isMultiline ? "4" : "1");
  if (fieldNamed(fields.field)?.hasSuggestions) input.dataset.suggest = fields.field;
  else delete input.dataset.suggest;
  namedInput(form, "was").value = was;
  restoreDraft(form);
  clearErrors(form);
  form.hidden = false;
  input.focus();
  // Select the old text, so that typing replaces it. A time's date is left out of the selection. A narrative
  // is too much to lose to one key press, so typing adds to its end instead.
  const date = isTime ? (/^\d{4}-\d\d-\d\d /.exec(input.value)?.[0] ?? "") : "";
  const isAppending = fields.field === "narrative";
  if (isAppending && input.value === value && /\S$/.test(value)) input.value += " ";
  input.setSelectionRange(isAppending ? input.value.length : date.length, input.value.length);
});

/** @param {HTMLElement} form */
function finish(form) {
  const hadFocus = form.contains(document.activeElement) || document.activeElement === document.body;
  dropDraft(form);
  abandonAttempt(form.dataset.draft ?? "");
  form.hidden = true;
  if (hadFocus && form.isConnected) document.getElementById(target.buttonId)?.focus();
}

/**
 * @typedef {object} Edit
 * @property {import("../core/send.js").Fields} fields what is being changed
 * @property {import("../core/send.js").Fields} sent the box's values
 * @property {string} draft
 */

/** @param {HTMLElement} form @param {Edit[]} unsaved @returns {Edit[]} */
function takeEdit(form, unsaved) {
  const [sent, draft] = [valuesOf(form), form.dataset.draft ?? ""];
  const last = unsaved.filter((each) => each.draft === draft).at(-1);
  if (last && last.sent.value === sent.value) return [];
  if (last && target.fields.field) sent.was = last.sent.value ?? "";
  return [{ fields: target.fields, sent, draft }];
}

onEachEntry("#editor", takeEdit, async (form, { fields, sent, draft }, earlier) => {
  if (earlier.some((each) => each.draft === draft)) return false;
  const article = /** @type {HTMLElement} */ (form.closest(".card"));
  const card = fields.field === "call_type" && currentBoard().cards.get(article.dataset.card ?? "");
  const [before, after] = card ? [card.fields.priority, priorityAfter(card, sent.value ?? "")] : [];
  const answer = await send(draft, { ...fields, ...sent }, (await cardContext(form)) ?? {});
  if (answer.ok && before !== after)
    setText(
      one(".receipt", article),
      `The new call type changed the priority from ${before || "none"} to ${after}.`,
    );
  if (form.dataset.draft !== draft) {
    // The box has been opened for another field in the meantime.
    if (answer.ok) saveForTab(`draft ${draft}`, null);
    else showNotice(`Not saved (${draft}): ${errorText(answer)}`);
  } else if (answer.ok && namedInput(form, "value").value === sent.value) {
    finish(form);
  } else if (answer.ok) {
    // The user typed more during the save. That text is now an edit of the value that was just saved.
    if (fields.field) namedInput(form, "was").value = sent.value ?? "";
    saveDraft(form);
  } else if (answer.current === undefined) {
    showErrors(form, answer);
  } else {
    const saveMine = () => {
      namedInput(form, "was").value = answer.current ?? "";
      saveDraft(form);
      /** @type {HTMLFormElement} */ (form).requestSubmit();
    };
    showErrors(form, answer, { "Save mine": saveMine, "Keep theirs": () => finish(form) });
  }
  return answer.ok;
});

/** @returns {boolean} whether an edit was in progress */
export function cancelEdit() {
  const [form] = all("#editor:not([hidden])");
  if (form) finish(form);
  return Boolean(form);
}

on("click", "#editor [data-cancel]", cancelEdit);
