/** What every board does beyond showing its parts: counts, filters and timers. */

import { all, on, one, setText } from "../core/dom.js";
import { keep, recall } from "../core/drafts.js";

const filters = /** @type {HTMLSelectElement[]} */ (all("[data-filter]"));
/** @type {Record<string, string>} */
const chosen = recall("filters") ?? {};

/** A row with no district or discipline is everyone's, so no filter can lose a call. */
function applyFilters() {
  const rows = all(".call, .unit");
  for (const select of filters) {
    const name = select.dataset.filter ?? "";
    const listed = new Set([...select.options].map((option) => option.value));
    for (const value of [...new Set([chosen[name], ...rows.map((row) => row.dataset[name])])].sort()) {
      if (value && !listed.has(value)) select.add(new Option(value));
    }
    select.hidden = !chosen[name] && !rows.some((row) => row.dataset[name]);
    if (select.value !== (chosen[name] ?? "")) select.value = chosen[name] ?? "";
  }
  const wanted = Object.entries(chosen).filter(([, value]) => value);
  for (const row of rows) {
    const hidden = wanted.some(([name, value]) => row.dataset[name] && row.dataset[name] !== value);
    if (row.hidden !== hidden) row.hidden = hidden;
  }
  const [calls, waiting] = [all(".call[hidden]").length, all(".waiting .call[hidden]").length];
  setText(one("#filtered"), wanted.length ? `⚑ Filter hides ${calls} (${waiting} waiting)` : "");
}

export function drawOverflow() {
  const { bottom } = one("[data-region=waiting]").getBoundingClientRect();
  const below = all(".waiting .call").filter((row) => row.getBoundingClientRect().bottom > bottom + 8).length;
  setText(one("#waiting-below"), below ? `↓ ${below} more below` : "");
}

/** An emergency with no unit of its discipline free is broadcast to all. */
function promptForAnyUnit() {
  const [units, free] = [all(".unit:not(.off)"), all(".unit.free")];
  for (const prompt of all(".no-units")) {
    const wanted = prompt.closest(".call")?.getAttribute("data-discipline");
    const fits = free.some(
      (unit) => !wanted || !unit.dataset.discipline || unit.dataset.discipline === wanted,
    );
    prompt.classList.toggle("is-due", units.length > 0 && !fits);
  }
}

export function drawBoard() {
  applyFilters();
  /** @param {string} selector */
  const count = (selector) => all(`${selector}:not([hidden])`).length;
  setText(one("#waiting-count"), `(${count(".waiting .call")})`);
  setText(one("#active-count"), `(${count(".active .call")})`);
  setText(one("#units-count"), `(${count(".unit.free")} free of ${count(".unit:not(.off)")})`);
  promptForAnyUnit();
  drawOverflow();
}

on("change", "[data-filter]", (select) => {
  chosen[select.dataset.filter ?? ""] = /** @type {HTMLSelectElement} */ (select).value;
  keep("filters", chosen);
  drawBoard();
});
