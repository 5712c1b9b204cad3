/** Forms and buttons that send one action. */

import { make, namedInputs, on } from "./dom.js";
import { restoreDraft, saveDraft, valuesOf } from "./drafts.js";
import { choicesFor, clearErrors, errorText, showErrors, showNotice } from "./feedback.js";
import { abandonAttempt, newId, send } from "./send.js";

const TAP_SHIELD_MS = 800;

/**
 * Run one submission at a time for each form that matches.
 * @param {string} selector
 * @param {(form: HTMLElement, button: HTMLElement | null) => Promise<void>} submit
 */
export function onSubmit(selector, submit) {
  /** @type {WeakMap<HTMLElement, string>} each form's values when it was last submitted */
  const submittedValues = new WeakMap();
  on("submit", selector, async (form, event) => {
    event.preventDefault();
    const content = JSON.stringify(valuesOf(form));
    submittedValues.set(form, content);
    if (form.hasAttribute("aria-busy")) return;
    form.setAttribute("aria-busy", "true");
    clearErrors(form);
    try {
      await submit(form, event.submitter);
    } finally {
      form.removeAttribute("aria-busy");
    }
    // If the user typed more and pressed Enter during the request, submit the form again.
    const hasNewEntry = submittedValues.get(form) !== content && Object.values(valuesOf(form)).some(Boolean);
    if (hasNewEntry && !form.querySelector(".error")) /** @type {HTMLFormElement} */ (form).requestSubmit();
  });
}

/**
 * Send the form's fields as the action named by its `data-type`. The inputs are cleared only after the action
 * is saved.
 * @param {HTMLElement} form
 * @param {import("./send.js").Fields} context
 * @param {object} [options]
 * @param {import("./send.js").Fields} [options.sent] the form's values when Enter was pressed, if that was
 *   earlier
 * @param {import("./send.js").Fields} [options.more] fields that add to or override the form's values
 * @returns {Promise<import("./send.js").Answer>}
 */
export async function sendForm(form, context, { sent = valuesOf(form), more = {} } = {}) {
  const answer = await send(
    form.dataset.draft ?? "",
    { type: form.dataset.type ?? "", ...sent, ...more },
    context,
  );
  const currentForm = currentFormFor(form);
  if (!answer.ok) {
    showErrors(currentForm, answer);
    return answer;
  }
  for (const input of namedInputs(currentForm)) {
    // Text typed during the request has not been saved, so it stays in the input.
    const text = sent[input.name] ?? "";
    if (input.value.startsWith(text)) input.value = input.value.slice(text.length);
  }
  saveDraft(currentForm);
  return answer;
}

/**
 * @param {HTMLElement} form
 * @returns {HTMLElement} the form that replaced this one if its card was opened again, or else the same form
 */
export function currentFormFor(form) {
  const current = document.getElementById(form.id);
  if (current && current.dataset.draft === form.dataset.draft) return current;
  if (!form.isConnected) {
    // The user may have reopened the card, typed and left again, so the draft can be newer than this form.
    for (const input of namedInputs(form)) input.value = "";
    restoreDraft(form);
  }
  return form;
}

// Ignore the second click of a double click. A feed update can put the button for the next status under it.
document.addEventListener(
  "click",
  (event) => {
    if (event.detail > 1 && event.target instanceof Element && event.target.closest("button")) {
      event.preventDefault();
      event.stopPropagation();
    }
  },
  { capture: true },
);

// A phone does not report two taps as a double click, so briefly block taps on the same spot.
on("click", "[data-send]", (_, { detail, clientX, clientY }) => {
  if (!detail || !matchMedia("(pointer: coarse), (max-width: 860px)").matches) return;
  const shield = make("div", { class: "tap-shield" });
  Object.assign(shield.style, { left: `${clientX}px`, top: `${clientY}px` });
  document.body.append(shield);
  setTimeout(() => shield.remove(), TAP_SHIELD_MS);
});

/**
 * Return a button's data attributes as action fields. Fields that name the subject, such as the card or the
 * unit, may instead be set once on an ancestor that has `data-about`.
 * @param {HTMLElement} button
 * @returns {Record<string, string>}
 */
export function fieldsOf(button) {
  const names = ["outage", "card", "failure", "item", "signal", "relay", "unit"];
  const subjectFields = names.map((name) => [
    name,
    button.closest(`[data-about][data-${name}]`)?.getAttribute(`data-${name}`),
  ]);
  return { ...Object.fromEntries(subjectFields.filter(([, value]) => value)), ...button.dataset };
}

on("click", "[data-send]", (button) => {
  if (button.hasAttribute("aria-busy")) return;
  const { send: type, ...rest } = fieldsOf(button);
  const senderKey = newId();
  const label = button.getAttribute("aria-label") ?? button.textContent;
  /** @param {Record<string, string>} chosen the user's answers so far about a busy unit or a diverted call */
  async function attempt(chosen) {
    button.setAttribute("aria-busy", "true");
    const answer = await send(senderKey, { type: type ?? "", ...rest, ...chosen });
    button.removeAttribute("aria-busy");
    if (answer.ok) return;
    const choices = answer.canRetry
      ? { "Try again": () => attempt(chosen) }
      : choicesFor(answer, (more) => attempt({ ...chosen, ...more }));
    const noticeElement = showNotice(`${label}: ${errorText(answer)}`, choices);
    if (answer.question || answer.errors.busy) noticeElement.querySelector("button")?.focus();
  }
  attempt({});
});

on("input", "form[data-draft]", (form) => {
  if (!Object.values(valuesOf(form)).some(Boolean)) abandonAttempt(form.dataset.draft ?? "");
});

// Holding Enter down must not confirm the question that the first press brought up.
document.addEventListener(
  "keydown",
  (event) => {
    if (event.key === "Enter" && event.repeat && !event.shiftKey) event.preventDefault();
  },
  { capture: true },
);

// Enter submits from a text area or a select, as it does from an input. Shift+Enter starts a new line.
on("keydown", "form :is(textarea, select)", (control, event) => {
  if (event.key === "Enter" && !event.shiftKey && !event.isComposing && !event.defaultPrevented) {
    event.preventDefault();
    control.closest("form")?.requestSubmit();
  }
});
