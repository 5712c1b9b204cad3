/**
 * The new-call form. A call that is put on hold is saved at once as an incomplete card, so that every desk has it.
 * Going back to it fills a form from the card, and saving that changes the card.
 */

import { now, timeText } from "../core/clock.js";
import { all, box, boxes, make, on, one, setChildren, setText } from "../core/dom.js";
import { dropDraft, keep, recall, restoreDraft, saveDraft, valuesOf } from "../core/drafts.js";
import { isReloading } from "../core/feed.js";
import { choicesFor, notice, reasons, showErrors } from "../core/feedback.js";
import { onSubmit } from "../core/forms.js";
import { abandon, newId, send } from "../core/send.js";
import { isDrill, outageContext } from "../outages/live.js";
import { EDITED, remember, sending, store, takingOf } from "./call_saving.js";
import { titleOf } from "./facts.js";
import { board, keyFor, openCards, shortName } from "./held/ledger.js";
import { addNotesLeft, notesLeft } from "./notes_left.js";
import { expectCard, openCard, openWhileSaving, putAway, shownCard } from "./panel.js";
import { isShowing, showTab } from "./side.js";
import { lookUp } from "./suggest.js";

/** @typedef {import("../core/send.js").Fields} Fields */

// After this many milliseconds without typing, an unfinished call is saved as incomplete so that every board
// shows it. Its form stays open. The shorter delay applies while another tab hides the form.
const LEFT_ALONE = 60_000;
const LEFT_OUT_OF_SIGHT = 10_000;

let isTurningReal = false;
/** @type {WeakMap<HTMLElement, number>} when each form was last typed in, if not saved since */
const typedAt = new WeakMap();
/** @type {WeakMap<HTMLElement, Fields>} the user's answers to the server's earlier questions */
const chosen = new WeakMap();
const forms = () => all(".call-form");
const shown = () => one(".call-form:not([hidden])");
const blank = /** @type {HTMLFormElement} */ (shown().cloneNode(true));
box(blank, "location").autofocus = false;

/** @param {HTMLElement} form */
const isEmpty = (form) => !Object.values(valuesOf(form)).some((text) => text.trim());
/** @param {HTMLElement} form */
const summaryOf = (form) => Object.values(valuesOf(form)).filter(Boolean).join(" · ").slice(0, 120);

/** @returns {string[]} a summary of each call that is typed at this desk but has no card yet */
export const halfTaken = () =>
  forms()
    .filter((form) => !isEmpty(form) && !takingOf(form)?.card)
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
  remember(form, null);
  form.remove();
}

/** @param {HTMLElement} form */
function show(form) {
  for (const each of forms()) each.hidden = each !== form;
  drawCalls();
  for (const input of isEmpty(form) ? [] : all("[data-suggest]", form)) lookUp(input);
}

/**
 * Show a form, and put the caret back where it was.
 * @param {HTMLElement} form
 */
function goTo(form) {
  show(form);
  showTab("new");
  const [name = "location", start = null, end = null] = takingOf(form)?.caret ?? [];
  const input = boxes(form).find((each) => each.name === name && each.offsetParent) ?? box(form, "location");
  input.focus();
  input.setSelectionRange?.(start ?? input.value.length, end ?? input.value.length);
}

/**
 * Update the new-call forms and the On hold tab. The first key press in a form sets the call's received time,
 * and decides whether it is a drill call or a real one.
 */
export function drawCalls() {
  for (const form of forms()) {
    if (isEmpty(form) && !takingOf(form)?.card) remember(form, null);
    else if (!takingOf(form))
      remember(form, { at: now(), drill: isDrill() && !isTurningReal && outageContext().outage });
    const taking = takingOf(form);
    const card = board().cards.get(keyFor(taking?.card ?? ""));
    if (card && !taking?.stored) remember(form, { stored: card.fields });
    box(form, "time").placeholder = taking ? timeText(taking.at) : "now";
    form.classList.toggle("is-drill", Boolean(taking ? taking.drill : isDrill()));
    if (taking?.card) form.dataset.resumes = keyFor(taking.card);
    one(".resumed", form).hidden = !taking?.card;
    const number = `#${shortName(keyFor(taking?.card ?? ""))}`;
    setText(
      one(".resumed", form),
      `This is call ${number}. It is on the board, marked incomplete, until you save it.`,
    );
    if (form.hidden && !taking) form.remove();
  }
  keep("calls", { drafts: forms().map((form) => form.dataset.draft), shown: shown().dataset.draft });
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
        make("b", {}, `${titleOf(card)} `),
        `${card.fields.narrative?.slice(0, 120)} · `,
        timer,
      );
    });
  const count = unsaved.length + incomplete.length;
  const advice = count
    ? "Click a call to finish taking it."
    : "No call is on hold. If another call comes in, click Put on hold or press Alt+N. Your current call is saved as incomplete, and every workstation can see it.";
  setChildren(one("#on-hold"), [make("p", { class: "dim" }, advice), ...unsaved, ...incomplete]);
  setText(one("#tab-hold"), count ? `On hold ${count}` : "On hold");
  one("#tab-hold").classList.toggle("needs-a-look", count > 0);
  const isLeft = !isShowing("new") && !isEmpty(shown());
  one("#tab-new").classList.toggle("needs-a-look", isLeft);
  setText(one("#tab-new kbd"), isLeft ? "not saved" : "Alt+N");
}

/**
 * Save a form. The form is hidden while it is being sent, and comes back only if the save fails.
 * @param {HTMLElement} form
 * @param {Fields} more
 */
async function putThrough(form, more) {
  form.classList.add("saving");
  typedAt.delete(form);
  const caret = takingOf(form)?.caret;
  const endsDrill = isDrill() && !takingOf(form)?.drill;
  const answered = store(form, more);
  if (!form.hidden) show(addForm());
  const article = more.incomplete ? null : openWhileSaving(summaryOf(form), answered, endsDrill);
  const answer = await answered;
  form.classList.remove("saving");
  chosen.set(form, answer.question ? more : {});
  if (answer.card) {
    if (more.incomplete)
      keep(`caret ${board().cards.get(answer.card)?.opened ?? answer.card}`, caret ?? null);
    discard(form);
    drawCalls();
    return answer;
  }
  // The call was not saved, so move any note that was typed on its card into the form.
  const [narrative, note] = [box(form, "narrative"), article && box(article, "text")];
  narrative.value = [narrative.value, note?.value].filter(Boolean).join("\n");
  saveDraft(form);
  const isWatched = article ? article === shownCard() && isShowing("card") : isEmpty(shown());
  if (article === shownCard()) putAway();
  if (isWatched && isEmpty(shown())) goTo(form);
  drawCalls();
  showErrors(
    form,
    answer,
    choicesFor(answer, (choice) => putThrough(form, { ...more, ...choice })),
  );
  return answer;
}

export function startNewCall() {
  if (!isEmpty(shown())) putThrough(shown(), { incomplete: "yes" });
  goTo(shown());
}

/** @param {string} key the key of an incomplete card */
function resume(key) {
  const card = board().cards.get(key);
  let form = forms().find((each) => keyFor(takingOf(each)?.card ?? "") === key);
  if (!card) return;
  if (form !== shown() && !isEmpty(shown())) putThrough(shown(), { incomplete: "yes" });
  if (!form) {
    form = addForm();
    for (const name of EDITED) box(form, name).value = card.fields[name] ?? "";
    const caret = recall(`caret ${card.opened}`) ?? recall(`caret ${key}`) ?? undefined;
    remember(form, {
      at: Date.parse(card.received),
      drill: false,
      card: key,
      typed: valuesOf(form),
      stored: card.fields,
      caret,
    });
    saveDraft(form);
  }
  goTo(form);
}

/** Return to the call that was being typed, or else to the call that has been on hold longest. */
export async function resumeCall() {
  await Promise.all(all(".call-form.saving").map((form) => sending.get(form)));
  const current = keyFor(takingOf(shown())?.card ?? "");
  const held = openCards()
    .filter((card) => card.isIncomplete)
    .sort((a, b) => Date.parse(a.received) - Date.parse(b.received));
  const next = held[(held.findIndex((card) => card.key === current) + 1) % held.length];
  const hasMovedAway = !shown().contains(document.activeElement) && !isEmpty(shown());
  if (next && !hasMovedAway) resume(next.key);
  else goTo((!hasMovedAway && all(".call-form[hidden]")[0]) || shown());
}

onSubmit(".call-form", async (form, button) => {
  if (button?.hasAttribute("data-real")) {
    if (isEmpty(form)) return endDrill(form);
    abandon(form.dataset.draft ?? "");
    remember(form, { drill: false });
  }
  if (isEmpty(form) && !takingOf(form)?.card) {
    const advice = "Give something about the call: a location, a call type or any other field is enough.";
    return showErrors(form, { ok: false, errors: { location: [advice] } });
  }
  const sameCall = form.dataset.attachTo;
  delete form.dataset.attachTo;
  const { incomplete: _, ...choices } = chosen.get(form) ?? {};
  const saved = putThrough(form, choices).then(async ({ card, isHeld }) => {
    if (!card || !sameCall) return Boolean(card);
    const attached = await send(`attach ${card}`, { type: "card.attach", card, other: sameCall });
    if (!attached.ok)
      notice(`The call is ${isHeld ? "kept in this browser" : "saved"}, but it was not attached: ${reasons(attached)}`);
    else if (shownCard()?.dataset.card === card && !box(one("#note"), "text").value)
      openCard(sameCall, "text");
    return true;
  });
  expectCard(saved);
  await saved;
});

/** @param {HTMLElement} form the form in which the real call is about to be typed */
async function endDrill(form) {
  box(form, "location").focus();
  // Anything typed from now on is real, however long the server takes to end the drill.
  isTurningReal = true;
  const answer = await send("end the drill", { type: "drill.end" }, outageContext());
  if (!answer.ok && answer.canRetry) showErrors(form, answer);
}

document.addEventListener("drill-changed", () => {
  isTurningReal = false;
});

on("click", "[data-same-call]", (button) => {
  const form = /** @type {HTMLFormElement} */ (shown());
  form.dataset.attachTo = button.dataset.sameCall;
  form.requestSubmit();
});

on("input", ".call-form", (form) => {
  typedAt.set(form, now());
  chosen.delete(form);
  drawCalls();
});

for (const type of /** @type {const} */ (["input", "keyup", "pointerup"])) {
  on(type, ".call-form :is(input, textarea)", (element) => {
    const { form, name, selectionStart, selectionEnd } = /** @type {HTMLInputElement} */ (element);
    if (form && takingOf(form)) remember(form, { caret: [name, selectionStart ?? 0, selectionEnd ?? 0] });
  });
}

on("click", "[data-hold]", startNewCall);
on("click", "[data-discard]", () => {
  const [text, values] = [summaryOf(shown()), valuesOf(shown())];
  abandon(shown().dataset.draft ?? "");
  discard(shown());
  goTo(shown());
  const bringBack = () => {
    startNewCall();
    for (const each of boxes(shown())) each.value = values[each.name] ?? "";
    box(shown(), "location").dispatchEvent(new Event("input", { bubbles: true }));
  };
  if (text) notice(`Cleared without saving: ${text}`, { "Bring it back": bringBack });
});
on("click", "#tab-new", () => goTo(shown()));
on("click", "#tab-hold", () => showTab("hold"));
on("click", "[data-resume]", (button) => resume(button.dataset.resume ?? ""));
on("click", "[data-return-to]", (button) => {
  const form = forms().find((each) => each.dataset.draft === button.dataset.returnTo);
  if (!isEmpty(shown())) putThrough(shown(), { incomplete: "yes" });
  goTo(form ?? shown());
});
document.addEventListener("tab-changed", drawCalls);

document.addEventListener("tick", () => {
  const form = shown();
  if (
    now() - (typedAt.get(form) ?? now()) <= (isShowing("new") ? LEFT_ALONE : LEFT_OUT_OF_SIGHT) ||
    isEmpty(form)
  )
    return;
  typedAt.delete(form);
  store(form, { incomplete: "yes" }).then(drawCalls);
});

// Save any unfinished call or note before signing out, so that it is not lost.
on("submit", "form.who", async (signOut, event) => {
  const typedIn = forms().filter((form) => !isEmpty(form));
  if (event.defaultPrevented || !(typedIn.length || notesLeft().length)) return;
  event.preventDefault();
  const calls = typedIn.map((form) => putThrough(form, { incomplete: "yes" }));
  const answers = await Promise.all([...calls, ...addNotesLeft()]);
  if (answers.every((answer) => answer.ok)) /** @type {HTMLFormElement} */ (signOut).submit();
  else notice("You are still signed in, because a call or note that you had typed could not be saved.");
});

// Ask before closing the tab would lose an unfinished call or note. The automatic reload after an upgrade
// keeps them, and must not wait for an answer.
window.addEventListener("beforeunload", (event) => {
  if (!isReloading() && (halfTaken().length || notesLeft().length)) event.preventDefault();
});

// The user may have typed in the page's first form before this script ran.
const first = shown();
const kept = recall("calls") ?? { drafts: [], shown: null };
first.dataset.draft = (isEmpty(first) && kept.shown) || `call ${newId().slice(0, 8)}`;
for (const draft of kept.drafts) restoreDraft(draft === first.dataset.draft ? first : addForm(draft));
for (const form of forms()) one("details", form).toggleAttribute("open", Boolean(box(form, "unit").value));
show(first);
if (!isEmpty(first)) typedAt.set(first, now());
if (isShowing("new") && !isEmpty(first) && takingOf(first)?.caret) goTo(first);
