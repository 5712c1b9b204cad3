/** Shows errors, next to the field that needs correcting where possible. */

import { all, namedInputs, one } from "./dom.js";

/** @typedef {Record<string, () => void>} Choices click handlers, by button label */

const YES = "Yes, go ahead";

/**
 * Return the buttons that let the user continue after the server refuses an action. They are the same
 * everywhere that a unit is assigned to a call or a call is closed.
 * @param {import("./send.js").Answer} answer
 * @param {(extraFields: Record<string, string>) => void} resend sends the same action with these extra fields
 * @returns {Choices}
 */
export function choicesFor(answer, resend) {
  if (answer.question) return { [YES]: () => resend({}) };
  if (answer.errors.busy)
    return { Reassign: () => resend({ busy: "reassign" }), Stack: () => resend({ busy: "stack" }) };
  return answer.relay ? { "Yes, it did": () => resend({ relay: answer.relay ?? "" }) } : {};
}

/**
 * @param {string} text
 * @param {Choices} choices
 * @returns {HTMLElement}
 */
function makeMessage(text, choices) {
  const element = document.createElement("p");
  element.className = YES in choices ? "error question" : "error";
  element.textContent = text;
  for (const [label, choose] of Object.entries(choices)) {
    const button = document.createElement("button");
    button.type = "button";
    button.textContent = label;
    button.onclick = () => {
      element.remove();
      choose();
    };
    element.append(button);
  }
  return element;
}

/**
 * Return all of the error messages as one string.
 * @param {import("./send.js").Answer} answer
 * @returns {string}
 */
export function errorText(answer) {
  return Object.values(answer.errors).flat().join(" ");
}

/**
 * Show a message that does not belong to a form. It stays until the user clicks one of its buttons.
 * @param {string} text
 * @param {Choices} [choices]
 */
export function showNotice(text, choices = {}) {
  const element = makeMessage(text, { ...choices, [YES in choices ? "No" : "Dismiss"]: () => {} });
  one("#notices").append(element);
  return element;
}

/** @param {HTMLElement} form */
export function clearErrors(form) {
  one(".feedback", form).replaceChildren();
  for (const error of all(".error", form)) error.remove();
  for (const input of namedInputs(form)) input.removeAttribute("aria-invalid");
}

/**
 * @param {HTMLElement} form
 * @param {import("./send.js").Answer} answer
 * @param {Choices} [choices]
 */
export function showErrors(form, answer, choices = {}) {
  if (!form.isConnected || form.closest("[hidden], dialog:not([open])")) {
    // The user left the form while the request was in progress, and still needs to see the error.
    showNotice(
      `Not saved (${form.dataset.draft}): ${errorText(answer)} What you typed is still in the form.`,
    );
    return;
  }
  for (const [name, messages] of Object.entries(answer.errors)) {
    const field = namedInputs(form).find((input) => input.name === name && input.type !== "hidden");
    const hint =
      answer.question && matchMedia("(hover: hover)").matches ? " Press Enter again to go ahead." : "";
    const element = makeMessage(messages.join("\n") + hint, choices);
    field?.setAttribute("aria-invalid", "true");
    const row = field?.closest(".pair:not(.pair .pair)") ?? field?.closest("label");
    if (row && form.classList.contains("stacked-fields")) row.after(element);
    else one(".feedback", form).append(element);
  }
}
