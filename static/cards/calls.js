/** The new-call form, and the half-taken calls that are held behind it. Each has a form of its own. */

import { now, timeText } from "../core/clock.js";
import { all, box, on, one } from "../core/dom.js";
import { keep, recall, restoreDraft, valuesOf } from "../core/drafts.js";
import { clearErrors, notice, reasons, showErrors } from "../core/feedback.js";
import { onSubmit, sendForm } from "../core/forms.js";
import { abandon, newId, send } from "../core/send.js";
import { isDrill, outageContext } from "../outages/live.js";
import { expectCard, isInUse, openCard } from "./panel.js";
import { lookUp } from "./suggest.js";

let isTurningReal = false;
let latestSave = 0;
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

/** A call is received when its form is first typed in, and is then a drill or real for as long as it is held. */
function draw() {
  for (const form of forms()) {
    const started = isEmpty(form)
      ? null
      : (recall(startedKey(form)) ?? {
          at: now(),
          drill: isDrill() && !isTurningReal && outageContext().outage,
        });
    keep(startedKey(form), started);
    box(form, "time").placeholder = started ? timeText(started.at) : "now";
    form.classList.toggle("is-drill", Boolean(started ? started.drill : isDrill()));
    if (form.hidden && !started) form.remove();
  }
  keep("calls", { drafts: forms().map((form) => form.dataset.draft), shown: shown().dataset.draft });
  const held = forms().filter((form) => form.hidden && !form.classList.contains("saving"));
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
  const everyForm = all(".call-form:not(.saving)");
  const hasMovedAway = !shown().contains(document.activeElement) && !isEmpty(shown());
  goTo(hasMovedAway ? shown() : (everyForm[(everyForm.indexOf(shown()) + 1) % everyForm.length] ?? shown()));
}

/**
 * @param {HTMLElement} form
 * @param {string} [busy] what to do with an officer's other call
 * @returns {Promise<boolean>} whether it was stored, and it or a later call is to be the open card
 */
async function save(form, busy) {
  const turn = ++latestSave;
  clearErrors(form);
  const sameCall = form.dataset.attachTo;
  delete form.dataset.attachTo;
  // A typed time is read as of now: the minute that it names may be later than the first key press.
  const at = (!box(form, "time").value && recall(startedKey(form))?.at) || now();
  const outage = recall(startedKey(form))?.drill || (isDrill() ? "" : outageContext().outage);
  const context = { outage, at: new Date(at).toISOString(), ...(busy ? { busy } : {}) };
  // The next call may be typed at once, so it has a blank form before the server answers.
  form.classList.add("saving");
  if (form === shown()) (form.contains(document.activeElement) ? goTo : show)(addForm());
  const receipt = Object.assign(document.createElement("p"), { textContent: "Saving…" });
  one(".feedback", shown()).replaceChildren(receipt);
  const answer = await sendForm(form, context, { isQuiet: true });
  form.classList.remove("saving");
  if (!answer.card) {
    receipt.remove();
    if (isEmpty(shown())) (shown().contains(document.activeElement) ? goTo : show)(form);
    draw();
    const ifBusy = { Reassign: () => save(form, "reassign"), Stack: () => save(form, "stack") };
    showErrors(form, answer, answer.errors.busy ? ifBusy : {});
    return false;
  }
  const link = Object.assign(document.createElement("a"), { href: `/cards/${answer.card}/` });
  link.dataset.opens = answer.card;
  link.textContent = answer.isHeld ? `#${answer.label}` : answer.card;
  receipt.replaceChildren(answer.isHeld ? "⚑ Not yet sent. Held as " : "✓ Saved as ", link);
  draw();
  if (sameCall) {
    const attached = await send(`attach ${answer.card}`, {
      type: "card.attach",
      card: answer.card,
      other: sameCall,
    });
    if (!attached.ok)
      notice(
        `${link.textContent} is ${answer.isHeld ? "held" : "saved"}, but not attached: ${reasons(attached)}`,
      );
  }
  // Answers can overtake each other, and the call that was entered last is the one to open.
  if (turn !== latestSave) return true;
  return !isInUse() && openCard(sameCall ?? answer.card);
}

onSubmit(".call-form", async (form, button) => {
  if (button?.hasAttribute("data-real")) {
    if (isEmpty(form)) return endDrill(form);
    abandon(form.dataset.draft ?? "");
    keep(startedKey(form), { ...recall(startedKey(form)), drill: false });
    draw();
  }
  // A second Enter on the blank form that has just taken its place.
  if (isEmpty(form) && all(".call-form.saving").length) return;
  const saved = save(form);
  expectCard(saved);
  await saved;
});

/** @param {HTMLElement} form in which the real call is about to be typed */
async function endDrill(form) {
  box(form, "location").focus();
  // It is real from now, however long the server takes to say that the drill is over.
  isTurningReal = true;
  const answer = await send("end the drill", { type: "drill.end" }, outageContext());
  if (!answer.ok && answer.canRetry) showErrors(form, answer);
}

document.addEventListener("drill-changed", () => {
  isTurningReal = false;
  draw();
});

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
if (document.activeElement === document.body && !isEmpty(first)) box(first, "location").focus();

document.addEventListener("held-changed", (event) => {
  const { sent, card } = /** @type {CustomEvent} */ (event).detail;
  for (const link of sent ? all(`.call-form .feedback [data-opens="${sent.action.id}"]`) : []) {
    if (card) link.textContent = link.dataset.opens = card;
    link.parentElement?.replaceChildren(
      ...(card ? ["✓ Saved as ", link] : ["⚑ That call went to the review list."]),
    );
  }
});
