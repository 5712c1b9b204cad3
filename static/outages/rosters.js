/** The Staff callback page and the Volunteers page: finding a person, and choosing whom to send a message. */

import { all, make, namedInput, on, one, setText } from "../core/dom.js";
import { saveDraft } from "../core/drafts.js";

const finder = /** @type {HTMLInputElement} */ (one("#find-person"));

/** Hide the people who do not match what is typed, and say how many they are. */
function filterPeople() {
  const words = finder.value.toLowerCase().split(/\s+/);
  const rows = all("[data-person]");
  for (const row of rows) {
    const text = `${one(".who", row).textContent} ${one(".phones", row).textContent}`.toLowerCase();
    row.hidden = !words.every((word) => text.includes(word));
  }
  const hidden = rows.filter((row) => row.hidden).length;
  setText(one("#hidden-people"), hidden ? `Your search hides ${hidden} of ${rows.length} people.` : "");
}

finder.addEventListener("input", filterPeople);
document.addEventListener("redrawing", filterPeople);

/** @param {HTMLElement} row */
const hasNotAnswered = (row) => ["open", "called"].includes(row.dataset.reply ?? "");

/** @returns {HTMLInputElement[]} */
const checkboxes = () => /** @type {HTMLInputElement[]} */ (all("#staff-choices input"));

/**
 * Check exactly these people, and put their names in the field that is sent.
 * @param {HTMLElement} form
 * @param {string[]} names
 */
function choose(form, names) {
  for (const box of checkboxes()) box.checked = names.includes(box.value);
  const chosen = checkboxes().filter((box) => box.checked);
  namedInput(form, "names").value = chosen.map((box) => box.value).join("\n");
  setText(one("#chosen-count"), chosen.length === 1 ? "1 person" : `${chosen.length} people`);
}

/** @param {HTMLElement} form */
function drawChoices(form) {
  const rows = all("[data-person][data-reachable]");
  const waiting = rows.filter(hasNotAnswered);
  const jobs = [...new Set(waiting.map((row) => row.dataset.job ?? ""))].filter(Boolean);
  /** @type {[string, HTMLElement[]][]} */
  const groups = [
    ["Not answered", waiting],
    ["First 10 of those", waiting.length > 10 ? waiting.slice(0, 10) : []],
    ...jobs.map(
      (job) =>
        /** @type {[string, HTMLElement[]]} */ ([job, waiting.filter((row) => row.dataset.job === job)]),
    ),
    ["Coming", rows.filter((row) => row.dataset.reply === "coming")],
  ];
  /** @param {HTMLElement[]} group */
  const namesOf = (group) => group.map((row) => row.dataset.person ?? "");
  /** @param {string} label @param {HTMLElement[]} group */
  function groupButton(label, group) {
    const button = make("button", { type: "button" }, label);
    button.onclick = () => {
      choose(form, namesOf(group));
      saveDraft(form);
    };
    return button;
  }
  one("#staff-groups").replaceChildren(
    ...groups.filter(([, group]) => group.length).map(([label, group]) => groupButton(label, group)),
    groupButton("Nobody", []),
  );
  one("#staff-choices").replaceChildren(
    ...rows.map((row) =>
      make(
        "label",
        {},
        make("input", { type: "checkbox", value: row.dataset.person }),
        row.dataset.person,
        !hasNotAnswered(row) && make("small", {}, one("[aria-pressed=true]", row).textContent),
      ),
    ),
  );
  // The prompt restores any draft after this event. Its wording is kept, but people may have answered since
  // its names were chosen, so those are chosen afresh.
  queueMicrotask(() => choose(form, namesOf(waiting)));
}

for (const form of all("#prompt-staff-message form"))
  form.addEventListener("prompting", () => drawChoices(form));

on("change", "#staff-choices input", () => {
  const names = checkboxes().flatMap((box) => (box.checked ? [box.value] : []));
  choose(one("#prompt-staff-message form"), names);
});
