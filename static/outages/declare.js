/** The dialog that declares a failure. The user chooses what has failed, and the rest of the form appears. */

import { all, namedInput, on, one } from "../core/dom.js";
import { valuesOf } from "../core/drafts.js";
import { clearErrors } from "../core/feedback.js";
import { makeQuestionInput } from "./prompts.js";

const DURATION_HINT = "such as 30 minutes or 4 hours";

const declareForm = () => /** @type {HTMLFormElement} */ (one("#prompt-declare form"));
/** @param {string} selector */
const inputs = (selector) => /** @type {HTMLInputElement[]} */ (all(selector));

/** Make the form match the chosen level, or hide it while there is none. */
function showChoice() {
  const form = declareForm();
  const [chosen] = inputs("#level-choices :checked");
  const { procedure = "", level = "", asks = "{}", duration = "", label = "" } = chosen?.dataset ?? {};
  namedInput(form, "procedure").value = procedure;
  namedInput(form, "level").value = level;
  one("#declare-label").textContent = label;
  const typed = new Map(inputs("#prompt-declare [data-asked] input").map((box) => [box.name, box.value]));
  const questions = Object.entries(JSON.parse(asks)).map(makeQuestionInput);
  for (const question of Object.entries(JSON.parse(duration || "{}")).map(makeQuestionInput)) {
    one("input", question).setAttribute("placeholder", DURATION_HINT);
    questions.push(question);
  }
  one("[data-asked]", form).replaceChildren(...questions);
  for (const box of inputs("#prompt-declare [data-asked] input")) box.value = typed.get(box.name) ?? "";
  clearErrors(form);
  form.hidden = !chosen;
}

/**
 * Open a procedure's choices, and select a level if it is one of them.
 * @param {string} procedure
 * @param {string} level
 */
function choose(procedure, level) {
  one("#not-sure").removeAttribute("open");
  for (const group of all("#level-choices details"))
    group.toggleAttribute("open", group.dataset.procedure === procedure);
  for (const choice of inputs("#level-choices input:enabled"))
    choice.checked = choice.dataset.procedure === procedure && choice.dataset.level === level;
  showChoice();
  const [next] = [
    ...all("#level-choices :checked"),
    ...all("#level-choices details[open] input:enabled"),
    ...all("#level-choices > :is(details, label) > :is(summary, input:enabled)"),
  ];
  next?.focus();
}

function start() {
  const { procedure = "", level = "" } = valuesOf(declareForm());
  const choices = /** @type {HTMLTemplateElement} */ (one("#levels")).content.cloneNode(true);
  one("#level-choices").replaceChildren(choices);
  one("#findings").replaceChildren();
  for (const box of inputs("#down input")) box.checked = false;
  // A saved draft is restored after this event. Its level must not be declared unless it is chosen again.
  queueMicrotask(() => choose(procedure, level));
}

on("change", "#level-choices input", showChoice);

on("keydown", "#level-choices :checked", (_, event) => {
  if (/** @type {KeyboardEvent} */ (event).key === "Enter") declareForm().requestSubmit();
});

on("click", "#findings [data-level]", ({ dataset: { procedure = "", level = "" } }) =>
  choose(procedure, level),
);

for (const dialog of all("#prompt-declare")) {
  dialog.addEventListener("prompting", start);
  dialog.addEventListener("stored", () => scrollTo(0, 0));
  dialog.addEventListener("htmx:error", (event) => {
    const wasReplaced = /** @type {any} */ (event).detail.errorInfo.error === "htmx:sendAbort";
    if (!wasReplaced) one("#findings").textContent = "The server cannot be reached, or you are signed out.";
  });
}
