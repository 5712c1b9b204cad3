/**
 * The new-call form. A call that is put on hold is saved immediately as an incomplete card, so that every
 * desk has it. Returning to the call fills a form from the card, and saving that form edits the card.
 */

import { now, timeText } from "../core/clock.js";
import { all, make, namedInput, namedInputs, on, one, setChildren, setText } from "../core/dom.js";
import { dropDraft, loadForTab, restoreDraft, saveDraft, saveForTab, valuesOf } from "../core/drafts.js";
import { isReloading } from "../core/feed.js";
import { choicesFor, errorText, showErrors, showNotice } from "../core/feedback.js";
import { onSubmit } from "../core/forms.js";
import { abandonAttempt, newId, send } from "../core/send.js";
import { isDrill, outageContext } from "../outages/live.js";
import { cardTitle } from "./board_data.js";
import { draftStateOf, EDIT_ORDER, saveCallForm, savesInFlight, updateDraftState } from "./call_saving.js";
import { draftNotes, saveDraftNotes } from "./draft_notes.js";
import { expectCard, hideCard, openCard, openWhileSaving, shownCard } from "./panel.js";
import { isShowing, showTab } from "./side_pane.js";
import { lookUp } from "./suggest.js";
import { cardKey, currentBoard, openCards, shortName } from "./unsent/state.js";

/** @typedef {import("../core/send.js").Fields} Fields */

// After this many milliseconds without typing, an unfinished call is saved as incomplete so that every board
// shows it. Its form stays open. The shorter delay applies while another tab hides the form.
const AUTOSAVE_DELAY = 60_000;
const HIDDEN_AUTOSAVE_DELAY = 10_000;

let isEndingDrill = false;
/** @type {WeakMap<HTMLElement, number>} when each form was last typed in, if not saved since */
const typedAt = new WeakMap();
/** @type {WeakMap<HTMLElement, Fields>} the user's answers to the server's earlier questions */
const earlierChoices = new WeakMap();
const forms = () => all(".call-form");
const currentForm = () => one(".call-form:not([hidden])");
const blank = /** @type {HTMLFormElement} */ (currentForm().cloneNode(true));
namedInput(blank, "location").autofocus = false;

/** @param {HTMLElement} form */
const isEmpty = (form) => !Object.values(valuesOf(form)).some((text) => text.trim());
/** @param {HTMLElement} form */
const summaryOf = (form) => Object.values(valuesOf(form)).filter(Boolean).join(" · ").slice(0, 120);

/** @returns {string[]} a summary of each call that is typed at this desk but has no card yet */
export const unsavedCalls = () =>
  forms()
    .filter((form) => !isEmpty(form) && !draftStateOf(form)?.card)
    .map(summaryOf);

/** @param {string} draft */
function addForm(draft = `call ${newId().slice(0, 8)}`) {
  const form = /** @type {HTMLFormElement} */ (blank.cloneNode(true));
  form.reset();
  Object.assign(form, { hidden: true }).dataset.draft = draft;
  one("#new-call").append(form);
  return form;
}

/** @param {HTMLElement} form */
function discard(form) {
  if (!form.hidden) show(addForm());
  dropDraft(form);
  updateDraftState(form, null);
  form.remove();
}

/** @param {HTMLElement} form */
function show(form) {
  for (const other of forms()) other.hidden = other !== form;
  drawCalls();
  for (const input of isEmpty(form) ? [] : all("[data-suggest]", form)) lookUp(input);
}

/**
 * Show a form, and put the caret back where it was.
 * @param {HTMLElement} form
 */
function focusForm(form) {
  show(form);
  showTab("new");
  const [name = "location", start = null, end = null] = draftStateOf(form)?.caret ?? [];
  const input =
    namedInputs(form).find((each) => each.name === name && each.offsetParent) ?? namedInput(form, "location");
  input.focus();
  input.setSelectionRange?.(start ?? input.value.length, end ?? input.value.length);
}

/**
 * Update the new-call forms and the On hold tab. The first key press in a form sets the call's received time,
 * and decides whether it is a drill call or a real one.
 */
export function drawCalls() {
  for (const form of forms()) {
    if (isEmpty(form) && !draftStateOf(form)?.card) updateDraftState(form, null);
    else if (!draftStateOf(form))
      updateDraftState(form, { at: now(), drill: isDrill() && !isEndingDrill && outageContext().outage });
    const state = draftStateOf(form);
    const card = currentBoard().cards.get(cardKey(state?.card ?? ""));
    if (card && !state?.stored) updateDraftState(form, { stored: card.fields });
    namedInput(form, "time").placeholder = state ? timeText(state.at) : "now";
    form.classList.toggle("is-drill", Boolean(state ? state.drill : isDrill()));
    if (state?.card) form.dataset.resumes = cardKey(state.card);
    one(".resumed", form).hidden = !state?.card;
    const number = `#${shortName(cardKey(state?.card ?? ""))}`;
    setText(
      one(".resumed", form),
      `This is call ${number}. It is on the board, marked incomplete, until you save it.`,
    );
    if (form.hidden && !state) form.remove();
  }
  saveForTab("calls", {
    drafts: forms().map((form) => form.dataset.draft),
    shown: currentForm().dataset.draft,
  });
  const unsaved = all(".call-form[hidden]:not(.saving)").map((form) =>
    make(
      "button",
      { "data-return-to": form.dataset.draft },
      make("b", { class: "flag" }, "Not saved: "),
      summaryOf(form),
    ),
  );
  const incomplete = openCards()
    .filter((card) => card.isIncomplete)
    .map((card) => {
      const timer = make("time", { "data-since": card.received });
      return make(
        "button",
        { "data-resume": card.key },
        make("b", {}, `${cardTitle(card)} `),
        `${card.fields.narrative?.slice(0, 120)} · `,
        timer,
      );
    });
  const count = unsaved.length + incomplete.length;
  const advice = count
    ? "Click a call to finish taking it."
    : "No call is on hold. If another call comes in, click Put on hold or press Alt+N. " +
      "Your current call is saved as incomplete, and every workstation can see it.";
  setChildren(one("#on-hold"), [make("p", { class: "dim" }, advice), ...unsaved, ...incomplete]);
  setText(one("#tab-hold"), count ? `On hold ${count}` : "On hold");
  one("#tab-hold").classList.toggle("needs-a-look", count > 0);
  const hasHiddenDraft = !isShowing("new") && !isEmpty(currentForm());
  one("#tab-new").classList.toggle("needs-a-look", hasHiddenDraft);
  setText(one("#tab-new kbd"), hasHiddenDraft ? "not saved" : "Alt+N");
}

/**
 * Save a form. The form is hidden while it is being sent, and comes back only if the save fails.
 * @param {HTMLElement} form
 * @param {Fields} more
 */
async function submitCall(form, more) {
  form.classList.add("saving");
  typedAt.delete(form);
  const caret = draftStateOf(form)?.caret;
  const endsDrill = isDrill() && !draftStateOf(form)?.drill;
  const answered = saveCallForm(form, more);
  if (!form.hidden) show(addForm());
  const article = more.incomplete ? null : openWhileSaving(summaryOf(form), answered, endsDrill);
  const answer = await answered;
  form.classList.remove("saving");
  earlierChoices.set(form, answer.question ? more : {});
  if (answer.card) {
    if (more.incomplete)
      saveForTab(`caret ${currentBoard().cards.get(answer.card)?.opened ?? answer.card}`, caret ?? null);
    discard(form);
    drawCalls();
    return answer;
  }
  // The call was not saved, so move any note that was typed on its card into the form.
  const [narrative, note] = [namedInput(form, "narrative"), article && namedInput(article, "text")];
  narrative.value = [narrative.value, note?.value].filter(Boolean).join("\n");
  saveDraft(form);
  const isUserWaiting = article ? article === shownCard() && isShowing("card") : isEmpty(currentForm());
  if (article === shownCard()) hideCard();
  if (isUserWaiting && isEmpty(currentForm())) focusForm(form);
  drawCalls();
  showErrors(
    form,
    answer,
    choicesFor(answer, (choice) => submitCall(form, { ...more, ...choice })),
  );
  return answer;
}

export function startNewCall() {
  if (!isEmpty(currentForm())) submitCall(currentForm(), { incomplete: "yes" });
  focusForm(currentForm());
}

/** @param {string} key the key of an incomplete card */
function resume(key) {
  const card = currentBoard().cards.get(key);
  let form = forms().find((each) => cardKey(draftStateOf(each)?.card ?? "") === key);
  if (!card) return;
  if (form !== currentForm() && !isEmpty(currentForm())) submitCall(currentForm(), { incomplete: "yes" });
  if (!form) {
    form = addForm();
    for (const name of EDIT_ORDER) namedInput(form, name).value = card.fields[name] ?? "";
    const caret = loadForTab(`caret ${card.opened}`) ?? loadForTab(`caret ${key}`) ?? undefined;
    updateDraftState(form, {
      at: Date.parse(card.received),
      drill: false,
      card: key,
      typed: valuesOf(form),
      stored: card.fields,
      caret,
    });
    saveDraft(form);
  }
  focusForm(form);
}

/** Return to the call that was being typed, or else to the call that has been on hold longest. */
export async function resumeCall() {
  await Promise.all(all(".call-form.saving").map((form) => savesInFlight.get(form)));
  const current = cardKey(draftStateOf(currentForm())?.card ?? "");
  const onHold = openCards()
    .filter((card) => card.isIncomplete)
    .sort((a, b) => Date.parse(a.received) - Date.parse(b.received));
  const next = onHold[(onHold.findIndex((card) => card.key === current) + 1) % onHold.length];
  const hasMovedAway = !currentForm().contains(document.activeElement) && !isEmpty(currentForm());
  if (next && !hasMovedAway) resume(next.key);
  else focusForm((!hasMovedAway && all(".call-form[hidden]")[0]) || currentForm());
}

onSubmit(".call-form", async (form, button) => {
  if (button?.hasAttribute("data-real")) {
    if (isEmpty(form)) return endDrill(form);
    abandonAttempt(form.dataset.draft ?? "");
    updateDraftState(form, { drill: false });
  }
  if (isEmpty(form) && !draftStateOf(form)?.card) {
    const advice = "Enter something about the call. A location, a call type or any other field is enough.";
    return showErrors(form, { ok: false, errors: { location: [advice] } });
  }
  const sameCall = form.dataset.attachTo;
  delete form.dataset.attachTo;
  const { incomplete: _, ...choices } = earlierChoices.get(form) ?? {};
  const saved = submitCall(form, choices).then(async ({ card, isHeld }) => {
    if (!card || !sameCall) return Boolean(card);
    const attached = await send(`attach ${card}`, { type: "card.attach", card, other: sameCall });
    if (!attached.ok)
      showNotice(
        `The call is ${isHeld ? "kept in this browser" : "saved"}, but it was not attached: ${errorText(attached)}`,
      );
    else if (shownCard()?.dataset.card === card && !namedInput(one("#note"), "text").value)
      openCard(sameCall, "text");
    return true;
  });
  expectCard(saved);
  await saved;
});

/** @param {HTMLElement} form the form in which the real call is about to be typed */
async function endDrill(form) {
  namedInput(form, "location").focus();
  // Anything typed from now on is real, however long the server takes to end the drill.
  isEndingDrill = true;
  const answer = await send("end the drill", { type: "drill.end" }, outageContext());
  if (!answer.ok && answer.canRetry) showErrors(form, answer);
}

document.addEventListener("drill-changed", () => {
  isEndingDrill = false;
});

on("click", "[data-same-call]", (button) => {
  const form = /** @type {HTMLFormElement} */ (currentForm());
  form.dataset.attachTo = button.dataset.sameCall;
  form.requestSubmit();
});

on("input", ".call-form", (form) => {
  typedAt.set(form, now());
  earlierChoices.delete(form);
  drawCalls();
});

for (const type of /** @type {const} */ (["input", "keyup", "pointerup"])) {
  on(type, ".call-form :is(input, textarea)", (element) => {
    const { form, name, selectionStart, selectionEnd } = /** @type {HTMLInputElement} */ (element);
    if (form && draftStateOf(form))
      updateDraftState(form, { caret: [name, selectionStart ?? 0, selectionEnd ?? 0] });
  });
}

on("click", "[data-hold]", startNewCall);
on("click", "[data-discard]", () => {
  const [text, values] = [summaryOf(currentForm()), valuesOf(currentForm())];
  abandonAttempt(currentForm().dataset.draft ?? "");
  discard(currentForm());
  focusForm(currentForm());
  const bringBack = () => {
    startNewCall();
    for (const input of namedInputs(currentForm())) input.value = values[input.name] ?? "";
    namedInput(currentForm(), "location").dispatchEvent(new Event("input", { bubbles: true }));
  };
  if (text) showNotice(`Cleared without saving: ${text}`, { "Bring it back": bringBack });
});
on("click", "#tab-new", () => focusForm(currentForm()));
on("click", "#tab-hold", () => showTab("hold"));
on("click", "[data-resume]", (button) => resume(button.dataset.resume ?? ""));
on("click", "[data-return-to]", (button) => {
  const form = forms().find((each) => each.dataset.draft === button.dataset.returnTo);
  if (!isEmpty(currentForm())) submitCall(currentForm(), { incomplete: "yes" });
  focusForm(form ?? currentForm());
});
document.addEventListener("tab-changed", drawCalls);

document.addEventListener("tick", () => {
  const form = currentForm();
  if (
    now() - (typedAt.get(form) ?? now()) <= (isShowing("new") ? AUTOSAVE_DELAY : HIDDEN_AUTOSAVE_DELAY) ||
    isEmpty(form)
  )
    return;
  typedAt.delete(form);
  saveCallForm(form, { incomplete: "yes" }).then(drawCalls);
});

// Save any unfinished call or note before signing out, so that it is not lost.
on("submit", "form.who", async (signOut, event) => {
  const typedIn = forms().filter((form) => !isEmpty(form));
  if (event.defaultPrevented || !(typedIn.length || draftNotes().length)) return;
  event.preventDefault();
  const calls = typedIn.map((form) => submitCall(form, { incomplete: "yes" }));
  const answers = await Promise.all([...calls, ...saveDraftNotes()]);
  if (answers.every((answer) => answer.ok)) /** @type {HTMLFormElement} */ (signOut).submit();
  else showNotice("You are still signed in, because a call or note that you had typed could not be saved.");
});

// Ask before closing the tab would lose an unfinished call or note. The automatic reload after an upgrade
// keeps them, and must not wait for an answer.
window.addEventListener("beforeunload", (event) => {
  if (!isReloading() && (unsavedCalls().length || draftNotes().length)) event.preventDefault();
});

// The user may have typed in the page's first form before this script ran.
const firstForm = currentForm();
const savedForms = loadForTab("calls") ?? { drafts: [], shown: null };
firstForm.dataset.draft = (isEmpty(firstForm) && savedForms.shown) || `call ${newId().slice(0, 8)}`;
for (const draft of savedForms.drafts)
  restoreDraft(draft === firstForm.dataset.draft ? firstForm : addForm(draft));
for (const form of forms())
  one("details", form).toggleAttribute("open", Boolean(namedInput(form, "unit").value));
show(firstForm);
if (!isEmpty(firstForm)) typedAt.set(firstForm, now());
if (isShowing("new") && !isEmpty(firstForm) && draftStateOf(firstForm)?.caret) focusForm(firstForm);
