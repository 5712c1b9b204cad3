/**
 * Buttons that ask for input before they send their action. The user types in a dialog, because a feed update
 * can replace the button's row at any time. If one of the button's fields has the same name as an input in
 * the dialog, it becomes that input's starting value.
 */

import { closeDialog, showDialog } from "../core/dialogs.js";
import { all, make, namedInput, namedInputs, on, one } from "../core/dom.js";
import { dropDraft, restoreDraft, saveDraft, valuesOf } from "../core/drafts.js";
import { choicesFor, clearErrors, errorText, showErrors, showNotice } from "../core/feedback.js";
import { fieldsOf, onSubmit } from "../core/forms.js";
import { abandonAttempt, forgetQuestion, send } from "../core/send.js";
import { isDrill, outageContext } from "./live.js";

const ANSWER_PREFIX = "answers.";
/**
 * @type {WeakMap<HTMLElement, Record<string, string>>} the fields that each form sends in addition to its
 *   inputs
 */
const fixedFields = new WeakMap();
/**
 * @type {WeakMap<HTMLElement, Record<string, string>>} the choices that the user made before the current
 *   question
 */
const earlierChoices = new WeakMap();
/** @type {Record<string, (fields: Record<string, string>) => {value: string, label: string}[]>} */
const pickSources = {};

/**
 * Register a function that supplies the buttons of a `.picks` element.
 * @param {string} name the value of `data-from`
 * @param {(typeof pickSources)[string]} source receives the prompt's fields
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
  for (const container of all("[data-asked]", form))
    container.replaceChildren(...Object.entries(JSON.parse(asks)).map(makeQuestionInput));
  for (const field of namedInputs(form).filter((input) => input.name in fields)) {
    field.value = fields[field.name] ?? "";
    delete fields[field.name];
  }
  const outage = fields.outage || outageContext().outage;
  fixedFields.set(form, { ...fields, outage });
  form.classList.toggle("is-drill", isDrill());
  form.dataset.draft = [title, ...Object.values(fields), outage].join(" ");
  // If a question was asked the last time this dialog was open, it must be asked again.
  forgetQuestion(form.dataset.draft);
  earlierChoices.delete(form);
  form.dispatchEvent(new CustomEvent("prompting", { bubbles: true, detail: fields }));
  restoreDraft(form);
  clearErrors(form);
  all(".picks", form).forEach(drawPicks);
  showDialog(dialog);
});

/** @param {[string, unknown]} question the question's id and text */
export function makeQuestionInput([name, text]) {
  const label = document.createElement("label");
  label.append(String(text), Object.assign(document.createElement("input"), { name: ANSWER_PREFIX + name }));
  return label;
}

/**
 * Fill a `.picks` element with a button for each value that the page knows, such as each unit.
 * @param {HTMLElement} picks
 */
function drawPicks(picks) {
  const { from = "", into = "" } = picks.dataset;
  const form = /** @type {HTMLFormElement} */ (picks.closest("form"));
  const options =
    pickSources[from]?.(fixedFields.get(form) ?? {}) ??
    all(`[data-${from}]`).map(({ dataset: { [from]: value = "" } }) => ({ value, label: "" }));
  const buttons = options.map(({ value, label }) => {
    const button = make("button", { type: "button" }, value, label && make("small", {}, ` ${label}`));
    button.onclick = () => {
      namedInput(form, into).value = value;
      saveDraft(form);
      if (picks.hasAttribute("data-sends")) form.requestSubmit();
      else
        namedInputs(form)
          .find((input) => !input.value)
          ?.focus();
    };
    return button;
  });
  picks.replaceChildren(...buttons);
}

/**
 * @param {HTMLElement} form
 * @param {Record<string, string>} extraFields
 */
async function submit(form, extraFields) {
  const draft = form.dataset.draft ?? "";
  const values = Object.entries(valuesOf(form));
  const answers = values
    .filter(([name]) => name.startsWith(ANSWER_PREFIX))
    .map(([name, text]) => [name.slice(ANSWER_PREFIX.length), text]);
  const fields = {
    type: form.dataset.type ?? "",
    ...fixedFields.get(form),
    ...Object.fromEntries(values.filter(([name]) => !name.startsWith(ANSWER_PREFIX))),
    ...(answers.length ? { answers: JSON.stringify(Object.fromEntries(answers)) } : {}),
    ...extraFields,
  };
  const answer = await send(draft, fields);
  earlierChoices.set(form, answer.question ? extraFields : {});
  if (form.dataset.draft !== draft) {
    // The dialog was opened for something else during the request.
    if (!answer.ok) showNotice(`Not saved (${draft}): ${errorText(answer)}`);
  } else if (answer.ok) {
    dropDraft(form);
    if (form.closest("dialog[open]")) closeDialog();
    form.dispatchEvent(new CustomEvent("stored", { bubbles: true, detail: { ...fields, answer } }));
  } else {
    showErrors(form, answer, {
      ...choicesFor(answer, (choice) => submit(form, { ...extraFields, ...choice })),
      ...(answer.errors.undone
        ? { "End it anyway": () => submit(form, { ...extraFields, undone: "leave" }) }
        : {}),
    });
  }
}

on("input", "dialog form", (form) => earlierChoices.delete(form));

onSubmit("dialog[id^=prompt-] form", async (form, button) => {
  const isReal = button?.hasAttribute("data-real");
  if (isReal) abandonAttempt(form.dataset.draft ?? "");
  await submit(form, isReal ? { outage: "" } : (earlierChoices.get(form) ?? {}));
});
