/** The unit monitor: a sortable list of each unit's status, call, location and time in status. */

import { isPast } from "../core/clock.js";
import { all, make, on, one, setText } from "../core/dom.js";
import { loadForTab, saveForTab } from "../core/drafts.js";
import { overrideRows } from "../core/regions.js";
import { hex, naturalOrder } from "./board_data.js";
import { STATUSES } from "./description.js";
import { isNotHeard, rollMark } from "./roll_marks.js";
import { makeChip } from "./unsent/rows.js";
import { currentBoard } from "./unsent/state.js";

/** @typedef {import("./board_data.js").Unit} Unit */

const pane = one(".monitor");
const isWindow = document.body.classList.contains("window-units");
/**
 * With no column chosen, the units that need attention come first.
 * @type {{by: string, isReversed: boolean}}
 */
let sorting = loadForTab("monitor") ?? { by: "", isReversed: false };

/** @type {Record<string, (unit: Unit) => string>} the sort key for each column. "~" sorts last. */
const SORT_KEYS = {
  "": (unit) =>
    unit.emergency
      ? "0"
      : isPast(unit.due) || isNotHeard(unit.sign)
        ? "1"
        : unit.turns.length
          ? "2"
          : unit.status === "busy"
            ? "3"
            : "4",
  sign: () => "",
  status: (unit) => String.fromCharCode(97 + Object.keys(STATUSES).indexOf(unit.status)),
  call: ({ turns: [assignment] }) => (assignment ? naturalOrder(assignment.short) : "~"),
  place: (unit) => (unit.place ? naturalOrder(unit.place) : "~"),
  since: (unit) => (unit.since ? String(Date.parse(unit.since)) : "~"),
};

/**
 * @param {Unit} unit
 * @param {number} position the row's position in the list
 */
function rowOf(unit, position) {
  const [id, [assignment, ...stacked]] = [`monitor-${hex(unit.sign)}`, unit.turns];
  const call =
    assignment &&
    `${assignment.short} ${assignment.type}${stacked.map((each) => `, then ${each.short}`).join("")}`;
  const link = assignment &&
    document.body.hasAttribute("data-works") && {
      href: `/cards/${assignment.card}/`,
      "data-opens": assignment.card,
    };
  const row = make(
    "li",
    { id, class: "monitor-row", "data-order": String(position).padStart(5, "0") },
    makeChip(`${id}-button`, unit),
    make(
      "span",
      { title: rollMark(unit.sign) || null },
      unit.emergency ? "EMERGENCY" : rollMark(unit.sign) || unit.label,
    ),
    make(link ? "a" : "span", { ...(link || {}), title: call }, call),
    make("span", { title: unit.place }, unit.place || unit.details.reason),
    make("time", { class: "elapsed", "data-since": unit.since }),
  );
  return { id, region: "monitor", row };
}

/**
 * Return whether the layout has room for the monitor. The media query must match the one in board.css.
 * @returns {boolean}
 */
const isShown = () =>
  isWindow ||
  (!document.body.matches(".window, .wall") &&
    matchMedia("(min-width: 1700px) and (min-height: 900px)").matches);

export function drawMonitor() {
  if (!isShown()) return;
  const units = [...currentBoard().units.values()]
    .filter((unit) =>
      isWindow ? unit.status !== "off" : unit.turns.length || unit.status === "busy" || rollMark(unit.sign),
    )
    .filter((unit) => !document.getElementById(`unit-${hex(unit.sign)}`)?.hidden)
    .map((unit) => ({ unit, key: `${SORT_KEYS[sorting.by]?.(unit)} ${naturalOrder(unit.sign)}` }))
    .sort((a, b) => (a.key < b.key === sorting.isReversed ? 1 : -1));
  overrideRows(
    "monitor",
    units.map(({ unit }, position) => rowOf(unit, position)),
  );
  one("[data-region]", pane).dataset.empty = isWindow ? "No unit is on duty." : "No unit is committed.";
  setText(one("#monitor-count"), `${units.length}${sorting.by ? "" : ", overdue first"}`);
  for (const button of all("[data-sorts]", pane)) {
    if (button.dataset.sorts === sorting.by) button.dataset.direction = sorting.isReversed ? " ▼" : " ▲";
    else delete button.dataset.direction;
  }
}

// Clicking a heading sorts by that column. A second click reverses the order, and a third restores the
// default.
on("click", "[data-sorts]", ({ dataset: { sorts = "" } }) => {
  const isSameColumn = sorts === sorting.by;
  sorting = {
    by: isSameColumn && sorting.isReversed ? "" : sorts,
    isReversed: isSameColumn && !sorting.isReversed,
  };
  saveForTab("monitor", sorting);
  drawMonitor();
});

// Redraw on a timer, because the server sends no update when a unit becomes overdue.
setInterval(drawMonitor, 2000);
