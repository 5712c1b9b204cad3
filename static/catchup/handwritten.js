/** The form for paper cards: Enter moves on, and there is always one more row for a unit. */

import { all, box, boxes, on, one } from "../core/dom.js";
import { keep, recall } from "../core/drafts.js";

const form = /** @type {HTMLFormElement} */ (one("form.paper"));
const draft = form.dataset.keptAs ?? "";
const typedBoxes = () => boxes(form).filter((each) => each.type !== "hidden");

function keepASpareRow() {
  const rows = all(".turn", form);
  const last = rows[rows.length - 1];
  if (!last || !boxes(last).some((each) => each.value)) return;
  const row = /** @type {HTMLElement} */ (last.cloneNode(true));
  row.setAttribute("aria-label", `Unit ${rows.length + 1}`);
  for (const error of all(".error", row)) error.remove();
  for (const each of boxes(row)) {
    each.name = each.name.replace(/\d+$/, String(rows.length + 1));
    each.value = "";
    each.removeAttribute("aria-invalid");
  }
  last.after(row);
}

on("input", "form.paper", () => {
  keepASpareRow();
  // With its id, so that a card that was saved though its answer was lost is not saved twice.
  keep(draft, Object.fromEntries([box(form, "id"), ...typedBoxes()].map((each) => [each.name, each.value])));
});

on("keydown", "form.paper [name]", (field, event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  const each = /** @type {HTMLInputElement} */ (field);
  const isPastUnits = each.name.startsWith("unit_") && !each.value;
  const next = isPastUnits ? box(form, "disposition") : typedBoxes()[typedBoxes().indexOf(each) + 1];
  if (next) next.select();
  else if (!event.repeat) form.requestSubmit();
  next?.focus();
});

if (all(".message").length || all(".error").length) keep(draft, null);
for (const [name, value] of Object.entries(recall(draft) ?? {})) {
  box(form, name).value = value;
  keepASpareRow();
}
keepASpareRow();
(all("[aria-invalid]", form)[0] ?? box(form, "blank")).focus();
