/** Says what went wrong, beside the field where it can be mended. */

import { all, boxes, one } from "./dom.js";

/** @typedef {Record<string, () => void>} Choices buttons, by label */

const YES = "Yes, go ahead";

/**
 * The ways to go on after a refusal. They are the same wherever a unit is put on a call, or a call is closed.
 * @param {import("./send.js").Answer} answer
 * @param {(more: Record<string, string>) => void} again sends the same action, with these further fields
 * @returns {Choices}
 */
export function choicesFor(answer, again) {
  if (answer.question) return { [YES]: () => again({}) };
  if (answer.errors.busy)
    return { Reassign: () => again({ busy: "reassign" }), Stack: () => again({ busy: "stack" }) };
  return answer.relay ? { "Yes, it did": () => again({ relay: answer.relay ?? "" }) } : {};
}

/**
 * @param {string} text
 * @param {Choices} choices
 * @returns {HTMLElement}
 */
function message(text, choices) {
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
 * @param {import("./send.js").Answer} answer
 * @returns {string}
 */
export function reasons(answer) {
  return Object.values(answer.errors).flat().join(" ");
}

/**
 * For what belongs to no form. It stays until it is dealt with.
 * @param {string} text
 * @param {Choices} [choices]
 */
export function notice(text, choices = {}) {
  const element = message(text, { ...choices, [YES in choices ? "No" : "Dismiss"]: () => {} });
  one("#notices").append(element);
  return element;
}

/** @param {HTMLElement} form */
export function clearErrors(form) {
  one(".feedback", form).replaceChildren();
  for (const error of all(".error", form)) error.remove();
  for (const each of boxes(form)) each.removeAttribute("aria-invalid");
}

/**
 * @param {HTMLElement} form
 * @param {import("./send.js").Answer} answer
 * @param {Choices} [choices]
 */
export function showErrors(form, answer, choices = {}) {
  if (!form.isConnected || form.closest("[hidden], dialog:not([open])")) {
    // The user has moved on while this was on its way, and must still learn of it.
    notice(`Not saved (${form.dataset.draft}): ${reasons(answer)} What you typed is still in the form.`);
    return;
  }
  for (const [name, texts] of Object.entries(answer.errors)) {
    const field = boxes(form).find((each) => each.name === name && each.type !== "hidden");
    const hint =
      answer.question && matchMedia("(hover: hover)").matches ? " Press Enter again to go ahead." : "";
    const element = message(texts.join("\n") + hint, choices);
    field?.setAttribute("aria-invalid", "true");
    const row = field?.closest(".pair:not(.pair .pair)") ?? field?.closest("label");
    if (row && form.classList.contains("stacked-fields")) row.after(element);
    else one(".feedback", form).append(element);
  }
}
