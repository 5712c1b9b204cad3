/**
 * Saves a new-call form. The first save opens a card. If the call has been on hold, later saves edit that
 * card.
 */

import { now } from "../core/clock.js";
import { loadForTab, saveForTab, valuesOf } from "../core/drafts.js";
import { clearErrors, errorText } from "../core/feedback.js";
import { send } from "../core/send.js";
import { isDrill, outageContext } from "../outages/live.js";
import { CALL_FIELDS } from "./description.js";
import { cardKey, shortName } from "./unsent/state.js";

/**
 * @typedef {import("../core/send.js").Fields} Fields
 * @typedef {import("../core/send.js").Answer} Answer
 *
 * @typedef {object} DraftState what is kept in session storage along with a form's text
 * @property {number} at when typing began, which is the call's received time
 * @property {string | false} drill the drill that the call belongs to
 * @property {[name: string, start: number, end: number]} [caret]
 * @property {string} [card] the incomplete card that the form has been saved as
 * @property {Fields} [typed] the form's text at the last save
 * @property {Fields} [stored] the card's fields at the last save, with any that the agency's lists filled in
 */

// A typed priority or district is sent first, so that a new call type or address cannot fill in a different
// one.
export const EDIT_ORDER = [...new Set(["priority", "district", ...CALL_FIELDS])];
/**
 * Each form's latest save. The next save of the same form waits for it.
 * @type {WeakMap<HTMLElement, Promise<unknown>>}
 */
export const savesInFlight = new WeakMap();

/** @param {HTMLElement} form @returns {DraftState | null} */
export const draftStateOf = (form) => loadForTab(`started ${form.dataset.draft}`);
/**
 * @param {HTMLElement} form
 * @param {Partial<DraftState> | null} changes the values to change, or null to delete the whole state
 */
export const updateDraftState = (form, changes) =>
  saveForTab(`started ${form.dataset.draft}`, changes && { ...draftStateOf(form), ...changes });

/**
 * @param {HTMLElement} form
 * @param {Fields} more
 * @returns {Promise<Answer>}
 */
async function saveAsNewCard(form, more) {
  const [typed, state] = [valuesOf(form), draftStateOf(form)];
  // A typed time is interpreted relative to now, because it may be later than the first key press.
  const at = new Date((!typed.time && state?.at) || now()).toISOString();
  const outage = state?.drill || (isDrill() ? "" : outageContext().outage);
  const answer = await send(
    form.dataset.draft ?? "",
    { type: "card.open", ...typed, ...more },
    { outage, at },
  );
  if (answer.card) updateDraftState(form, { card: answer.card, typed });
  return answer;
}

/**
 * Send only the fields that changed, so that anything another desk added in the meantime is kept.
 * @param {HTMLElement} form
 * @param {Fields} more
 * @returns {Promise<Answer>}
 */
async function saveChanges(form, more) {
  const values = valuesOf(form);
  const { card: name = "", typed = {}, stored = typed } = draftStateOf(form) ?? {};
  const [card, at] = [cardKey(name), new Date(now()).toISOString()];
  for (const field of EDIT_ORDER.filter((each) => values[each] !== typed[each])) {
    const edit = { type: "card.edit", card, field, value: values[field] ?? "", was: stored[field] ?? "" };
    const answer = await send(`${form.dataset.draft} ${field}`, edit, { at });
    if (!answer.ok) {
      const hasConflict = typeof answer.current === "string";
      if (hasConflict) updateDraftState(form, { stored: { ...stored, [field]: answer.current ?? "" } });
      return {
        ...answer,
        errors: { [field]: [errorText(answer) + (hasConflict ? " Save again to keep your version." : "")] },
      };
    }
    typed[field] = stored[field] = edit.value.trim();
    updateDraftState(form, { typed, stored });
  }
  const done = more.incomplete
    ? { ok: true, errors: {} }
    : await send(`${form.dataset.draft} done`, { type: "card.complete", card }, { at });
  return done.ok ? { ...done, card, label: shortName(card) } : done;
}

/** @param {HTMLElement} form @param {Fields} more */
export function saveCallForm(form, more) {
  clearErrors(form);
  const assignment = () => (draftStateOf(form)?.card ? saveChanges(form, more) : saveAsNewCard(form, more));
  const answered = savesInFlight.get(form)?.then(assignment) ?? assignment();
  savesInFlight.set(form, answered);
  return answered;
}
