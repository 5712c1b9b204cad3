/** The new-call form, and the half-taken calls that are held behind it. Each has a form of its own. */

import { now, timeText } from "../core/clock.js";
import { all, box, on, one } from "../core/dom.js";
import { keep, recall, restoreDraft, valuesOf } from "../core/drafts.js";
import { notice, reasons, showErrors } from "../core/feedback.js";
import { onSubmit, sendForm } from "../core/forms.js";
import { newId, send } from "../core/send.js";
import { outageContext } from "./board.js";
import { isInUse, openCard } from "./panel.js";
import { lookUp } from "./suggest.js";

const forms = () => all(".call-form");
const shown = () => one(".call-form:not([hidden])");
const blank = /** @type {HTMLFormElement} */ (shown().cloneNode(true));
box(blank, "location").autofocus = false;

/** @param {HTMLElement} form */
const isEmpty = (form) => !Object.values(valuesOf(form)).some((text) => text.trim());
/** @param {HTMLElement} form */
const startedKey = (form) => `started ${form.dataset.draft}`;

/** @param {string} draft */
function addForm(draft = `call ${newId().slice(0, 8)}`) {
  const form = /** @type {HTMLFormElement} */ (blank.cloneNode(true));
  form.reset();
  form.dataset.draft = draft;
  form.hidden = true;
  one("#held").before(form);
  return form;
}

/** @param {HTMLElement} form */
function show(form) {
  for (const each of forms()) each.hidden = each !== form;
  draw();
  for (const input of isEmpty(form) ? [] : all("[data-suggest]", form)) lookUp(input);
}

/** A call is received when its form is first typed in, however long it is then held. */
function draw() {
  for (const form of forms()) {
    const started = isEmpty(form) ? null : (recall(startedKey(form)) ?? { at: now() });
    keep(startedKey(form), started);
    box(form, "time").placeholder = started ? timeText(started.at) : "now";
    if (form.hidden && !started) form.remove();
  }
  keep("calls", { drafts: forms().map((form) => form.dataset.draft), shown: shown().dataset.draft });
  const held = forms().filter((form) => form.hidden);
  one("#hold").hidden = isEmpty(shown());
  one("#held").hidden = !held.length;
  one("#held > div").replaceChildren(...held.map(buttonFor));
}

/** @param {HTMLElement} form */
function buttonFor(form) {
  const button = document.createElement("button");
  const said = Object.values(valuesOf(form)).filter(Boolean).join(" · ");
  button.textContent = `${box(form, "time").placeholder} ${said}`;
  button.onclick = () => goTo(form);
  return button;
}

/** @param {HTMLElement} form */
function goTo(form) {
  show(form);
  box(form, "location").focus();
}

export function startNewCall() {
  goTo(isEmpty(shown()) ? shown() : addForm());
}

export function focusCall() {
  goTo(shown());
}

export function resumeCall() {
  const everyForm = forms();
  const hasMovedAway = !shown().contains(document.activeElement) && !isEmpty(shown());
  goTo(hasMovedAway ? shown() : (everyForm[(everyForm.indexOf(shown()) + 1) % everyForm.length] ?? shown()));
}

/**
 * @param {HTMLElement} form
 * @param {string} [busy] what to do with an officer's other call
 */
async function save(form, busy) {
  const sameCall = form.dataset.attachTo;
  delete form.dataset.attachTo;
  // A typed time is read as of now: the minute that it names may be later than the first key press.
  const at = (!box(form, "time").value && recall(startedKey(form))?.at) || now();
  const context = { ...outageContext(), at: new Date(at).toISOString(), ...(busy ? { busy } : {}) };
  const answer = await sendForm(form, context, { quietAbout: "busy" });
  if (answer.errors.busy) {
    showErrors(form, answer, { Reassign: () => save(form, "reassign"), Stack: () => save(form, "stack") });
  }
  if (!answer.card) return;
  keep(startedKey(form), null);
  const [receipt, link] = [document.createElement("p"), document.createElement("a")];
  link.href = `/cards/${answer.card}/`;
  link.textContent = link.dataset.opens = answer.card;
  receipt.append("✓ Saved as ", link);
  one(".feedback", shown()).append(receipt);
  if (form.contains(document.activeElement) || document.activeElement === document.body)
    box(form, "location").focus();
  one("details", form).removeAttribute("open");
  for (const input of all("[data-suggest]", form)) lookUp(input);
  draw();
  if (sameCall) {
    const attached = await send(`attach ${answer.card}`, {
      type: "card.attach",
      card: answer.card,
      other: sameCall,
    });
    if (!attached.ok) notice(`${answer.card} is saved, but not attached: ${reasons(attached)}`);
  }
  if (!isInUse()) openCard(sameCall ?? answer.card);
}

onSubmit(".call-form", (form) => save(form));

on("click", "[data-same-call]", (button) => {
  const form = /** @type {HTMLFormElement} */ (shown());
  form.dataset.attachTo = button.dataset.sameCall;
  form.requestSubmit();
});

on("input", ".call-form", (form) => {
  // The last call's receipt must not be taken for this one's.
  for (const receipt of all(".feedback > :not(.error)", form)) receipt.remove();
  draw();
});

on("click", "#hold", startNewCall);

// The form that came with the page may have been typed in before this ran.
const first = shown();
const kept = recall("calls") ?? { drafts: [], shown: null };
first.dataset.draft = (isEmpty(first) && kept.shown) || `call ${newId().slice(0, 8)}`;
for (const draft of kept.drafts) restoreDraft(draft === first.dataset.draft ? first : addForm(draft));
for (const form of forms()) one("details", form).toggleAttribute("open", Boolean(box(form, "unit").value));
show(first);
