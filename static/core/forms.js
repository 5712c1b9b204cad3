/** Forms and buttons that send one action. */

import { boxes, make, on } from "./dom.js";
import { restoreDraft, saveDraft, valuesOf } from "./drafts.js";
import { choicesFor, clearErrors, notice, reasons, showErrors } from "./feedback.js";
import { abandon, newId, send } from "./send.js";

const BETWEEN_TAPS = 800;

/**
 * Run one submission at a time for each form that matches.
 * @param {string} selector
 * @param {(form: HTMLElement, button: HTMLElement | null) => Promise<void>} submit
 */
export function onSubmit(selector, submit) {
  /** @type {WeakMap<HTMLElement, string>} what each form held at its latest Enter */
  const entered = new WeakMap();
  on("submit", selector, async (form, event) => {
    event.preventDefault();
    const content = JSON.stringify(valuesOf(form));
    entered.set(form, content);
    if (form.hasAttribute("aria-busy")) return;
    form.setAttribute("aria-busy", "true");
    clearErrors(form);
    try {
      await submit(form, event.submitter);
    } finally {
      form.removeAttribute("aria-busy");
    }
    // Something more was typed and entered while that was on its way.
    const isWaiting = entered.get(form) !== content && Object.values(valuesOf(form)).some(Boolean);
    if (isWaiting && !form.querySelector(".error")) /** @type {HTMLFormElement} */ (form).requestSubmit();
  });
}

/**
 * Send the form's fields as its data-type. They are emptied only once the action is stored.
 * @param {HTMLElement} form
 * @param {import("./send.js").Fields} context
 * @param {object} [options]
 * @param {import("./send.js").Fields} [options.sent] what the form held when it was entered, if that was earlier
 * @param {import("./send.js").Fields} [options.more] fields to send in place of the form's, or beside them
 * @returns {Promise<import("./send.js").Answer>}
 */
export async function sendForm(form, context, { sent = valuesOf(form), more = {} } = {}) {
  const answer = await send(
    form.dataset.draft ?? "",
    { type: form.dataset.type ?? "", ...sent, ...more },
    context,
  );
  const shown = onScreen(form);
  if (!answer.ok) {
    showErrors(shown, answer);
    return answer;
  }
  for (const each of boxes(shown)) {
    // Whatever was typed while the action was on its way is not stored, so it stays.
    const text = sent[each.name] ?? "";
    if (each.value.startsWith(text)) each.value = each.value.slice(text.length);
  }
  saveDraft(shown);
  return answer;
}

/**
 * @param {HTMLElement} form
 * @returns {HTMLElement} the form that has replaced it, if its card was opened again meanwhile
 */
export function onScreen(form) {
  const current = document.getElementById(form.id);
  if (current && current.dataset.draft === form.dataset.draft) return current;
  if (!form.isConnected) {
    // Its card may have been opened, typed in and left again, so the draft is newer than the form.
    for (const each of boxes(form)) each.value = "";
    restoreDraft(form);
  }
  return form;
}

// A push can put the next stamp's button under the second half of a double click.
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

// A phone does not count two taps as a double click, so for a moment the spot that was tapped takes no more.
on("click", "[data-send]", (_, { detail, clientX, clientY }) => {
  if (!detail || !matchMedia("(pointer: coarse), (max-width: 860px)").matches) return;
  const shield = make("div", { class: "tap-shield" });
  Object.assign(shield.style, { left: `${clientX}px`, top: `${clientY}px` });
  document.body.append(shield);
  setTimeout(() => shield.remove(), BETWEEN_TAPS);
});

/**
 * A button's data attributes. What it is about may be given once, on its row.
 * @param {HTMLElement} button
 * @returns {Record<string, string>}
 */
export function fieldsOf(button) {
  const names = ["outage", "card", "failure", "item", "signal", "relay", "unit"];
  const about = names.map((name) => [
    name,
    button.closest(`[data-about][data-${name}]`)?.getAttribute(`data-${name}`),
  ]);
  return { ...Object.fromEntries(about.filter(([, value]) => value)), ...button.dataset };
}

on("click", "[data-send]", (button) => {
  if (button.hasAttribute("aria-busy")) return;
  const { send: type, ...rest } = fieldsOf(button);
  const gesture = newId();
  const label = button.getAttribute("aria-label") ?? button.textContent;
  /** @param {Record<string, string>} chosen the answers so far to a busy unit or a diverted call */
  async function attempt(chosen) {
    button.setAttribute("aria-busy", "true");
    const answer = await send(gesture, { type: type ?? "", ...rest, ...chosen });
    button.removeAttribute("aria-busy");
    if (answer.ok) return;
    const choices = answer.canRetry
      ? { "Try again": () => attempt(chosen) }
      : choicesFor(answer, (more) => attempt({ ...chosen, ...more }));
    const shown = notice(`${label}: ${reasons(answer)}`, choices);
    if (answer.question || answer.errors.busy) shown.querySelector("button")?.focus();
  }
  attempt({});
});

on("input", "form[data-draft]", (form) => {
  if (!Object.values(valuesOf(form)).some(Boolean)) abandon(form.dataset.draft ?? "");
});

// A key that is held down must not answer the question that its own first press has raised.
document.addEventListener(
  "keydown",
  (event) => {
    if (event.key === "Enter" && event.repeat && !event.shiftKey) event.preventDefault();
  },
  { capture: true },
);

// Enter sends from any box, as it does from an input. Shift+Enter makes a new line.
on("keydown", "form :is(textarea, select)", (area, event) => {
  if (event.key === "Enter" && !event.shiftKey && !event.isComposing && !event.defaultPrevented) {
    event.preventDefault();
    area.closest("form")?.requestSubmit();
  }
});
