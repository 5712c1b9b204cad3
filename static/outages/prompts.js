/**
 * Buttons that need a word or two before their action is sent. The words are typed in a dialog, since pushes
 * replace the button's own row. Of the button's fields, those that the dialog has a box for start in that box.
 */

import { showDialog, shut } from "../core/dialogs.js";
import { all, box, boxes, make, on, one } from "../core/dom.js";
import { dropDraft, restoreDraft, saveDraft, valuesOf } from "../core/drafts.js";
import { choicesFor, clearErrors, notice, reasons, showErrors } from "../core/feedback.js";
import { fieldsOf, onSubmit } from "../core/forms.js";
import { abandon, forgetQuestion, send } from "../core/send.js";
import { isDrill, outageContext } from "./live.js";

const ASKED = "answers.";
/** @type {WeakMap<HTMLElement, Record<string, string>>} what each form sends besides its boxes */
const fixed = new WeakMap();
/** @type {WeakMap<HTMLElement, Record<string, string>>} the choices that led up to the question now being asked */
const chosen = new WeakMap();
/** @type {Record<string, (fields: Record<string, string>) => {value: string, label: string}[]>} */
const pickSources = {};

/**
 * @param {string} name as in data-from
 * @param {(typeof pickSources)[string]} source given the prompt's fields
 */
export function addPickSource(name, source) {
  pickSources[name] = source;
}

on("click", "[data-prompt]", (button) => {
  const { prompt, title = "", text = "", asks = "{}", ...fields } = fieldsOf(button);
  const dialog = one(`#prompt-${prompt}`);
  const form = /** @type {HTMLFormElement} */ (one("form", dialog));
  form.reset();
  one("h2", dialog).textContent = title;
  one("[data-text]", form).textContent = text;
  for (const place of all("[data-asked]", form))
    place.replaceChildren(...Object.entries(JSON.parse(asks)).map(askFor));
  for (const each of boxes(form).filter((input) => input.name in fields)) {
    each.value = fields[each.name] ?? "";
    delete fields[each.name];
  }
  const outage = fields.outage || outageContext().outage;
  fixed.set(form, { ...fields, outage });
  form.classList.toggle("is-drill", isDrill());
  form.dataset.draft = [title, ...Object.values(fields), outage].join(" ");
  // A question that was asked the last time must be asked again.
  forgetQuestion(form.dataset.draft);
  chosen.delete(form);
  form.dispatchEvent(new CustomEvent("prompting", { bubbles: true, detail: fields }));
  restoreDraft(form);
  clearErrors(form);
  all(".picks", form).forEach(offerPicks);
  showDialog(dialog);
});

/** @param {[string, unknown]} question its id and its words */
function askFor([name, words]) {
  const label = document.createElement("label");
  label.append(String(words), Object.assign(document.createElement("input"), { name: ASKED + name }));
  return label;
}

/** @param {HTMLElement} picks filled with a button for each thing of its kind that the page knows of */
function offerPicks(picks) {
  const { from = "", among = `[data-${from}]`, into = "" } = picks.dataset;
  const form = /** @type {HTMLFormElement} */ (picks.closest("form"));
  const found =
    pickSources[from]?.(fixed.get(form) ?? {}) ??
    all(among).map(({ dataset: { [from]: value = "" } }) => ({ value, label: "" }));
  const buttons = found.map(({ value, label }) => {
    const button = make("button", { type: "button" }, value, label && make("small", {}, ` ${label}`));
    button.onclick = () => {
      box(form, into).value = value;
      saveDraft(form);
      if (picks.hasAttribute("data-sends")) form.requestSubmit();
      else
        boxes(form)
          .find((input) => !input.value)
          ?.focus();
    };
    return button;
  });
  picks.replaceChildren(...buttons);
}

/**
 * @param {HTMLElement} form
 * @param {Record<string, string>} more
 */
async function submit(form, more) {
  const draft = form.dataset.draft ?? "";
  const typed = Object.entries(valuesOf(form));
  const asked = typed
    .filter(([name]) => name.startsWith(ASKED))
    .map(([name, text]) => [name.slice(ASKED.length), text]);
  const fields = {
    type: form.dataset.type ?? "",
    ...fixed.get(form),
    ...Object.fromEntries(typed.filter(([name]) => !name.startsWith(ASKED))),
    ...(asked.length ? { answers: JSON.stringify(Object.fromEntries(asked)) } : {}),
    ...more,
  };
  const answer = await send(draft, fields);
  chosen.set(form, answer.question ? more : {});
  if (form.dataset.draft !== draft) {
    // The dialog has gone on to something else meanwhile.
    if (!answer.ok) notice(`Not saved (${draft}): ${reasons(answer)}`);
  } else if (answer.ok) {
    dropDraft(form);
    if (form.closest("dialog[open]")) shut();
    form.dispatchEvent(new CustomEvent("stored", { bubbles: true, detail: { ...fields, answer } }));
  } else {
    showErrors(form, answer, {
      ...choicesFor(answer, (choice) => submit(form, { ...more, ...choice })),
      ...(answer.errors.undone ? { "End it anyway": () => submit(form, { ...more, undone: "leave" }) } : {}),
    });
  }
}

on("input", "dialog form", (form) => chosen.delete(form));

onSubmit("dialog[id^=prompt-] form", async (form, button) => {
  const isReal = button?.hasAttribute("data-real");
  if (isReal) abandon(form.dataset.draft ?? "");
  await submit(form, isReal ? { outage: "" } : (chosen.get(form) ?? {}));
});
