/**
 * Hides a checklist's finished rows, so that the page leads with what is owed. A row that is finished while
 * the page is open stays where it is, so that nothing moves under the pointer and Undo is at hand.
 */

import { all, on, setText } from "../core/dom.js";

/** @type {Set<string | undefined>} the rows that stay on screen even when they are finished */
const keptRows = new Set();

/** @param {HTMLElement} checklist */
const finishedRows = (checklist) => all("[data-row].settled", checklist);

export function hideFinishedRows() {
  for (const checklist of all(".failure")) {
    for (const row of all("[data-row]", checklist)) {
      if (!row.classList.contains("settled")) keptRows.add(row.dataset.row);
      row.hidden = !keptRows.has(row.dataset.row);
    }
    for (const group of all(".group", checklist))
      group.hidden = all("[data-row]", group).every((row) => row.hidden);
    const finished = finishedRows(checklist);
    const hiddenCount = finished.filter((row) => row.hidden).length;
    for (const button of all("[data-finished]", checklist)) {
      button.hidden = !finished.length;
      setText(button, hiddenCount ? `Show ${hiddenCount} finished` : "Hide finished");
    }
  }
}

on("click", "[data-finished]", (button) => {
  const finished = finishedRows(/** @type {HTMLElement} */ (button.closest(".failure")));
  const isShowing = finished.some((row) => row.hidden);
  for (const row of finished) keptRows[isShowing ? "add" : "delete"](row.dataset.row);
  hideFinishedRows();
});
