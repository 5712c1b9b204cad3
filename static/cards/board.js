/** The board's counts, filters and unit groups, and the summaries of rows that are scrolled out of view. */

import { all, make, on, one, setText } from "../core/dom.js";
import { loadForTab, saveForTab } from "../core/drafts.js";
import { markUnsorted, overrideRows, sortRegions } from "../core/regions.js";
import { hex } from "./board_data.js";
import { drawMonitor } from "./monitor.js";
import { drawRollMarks } from "./roll_marks.js";

const AVAILABLE = ".unit.free:not(.not-heard)";
const filters = /** @type {HTMLSelectElement[]} */ (all("[data-filter]"));
const activeOrder = /** @type {HTMLSelectElement} */ (one("#active-order"));
/** @type {Record<string, string>} */
const filterValues = loadForTab("filters") ?? {};

/**
 * A row with no district or discipline passes every filter, so that a call is never hidden from every desk.
 */
function applyFilters() {
  const rows = all(".call, .unit");
  for (const select of filters) {
    const name = select.dataset.filter ?? "";
    const listed = new Set([...select.options].map((option) => option.value));
    for (const value of [...new Set([filterValues[name], ...rows.map((row) => row.dataset[name])])].sort()) {
      if (value && !listed.has(value)) select.add(new Option(value));
    }
    select.hidden = !filterValues[name] && !rows.some((row) => row.dataset[name]);
    if (select.value !== (filterValues[name] ?? "")) select.value = filterValues[name] ?? "";
  }
  const activeFilters = Object.entries(filterValues).filter(([, value]) => value);
  for (const row of rows) {
    const hidden = activeFilters.some(([name, value]) => row.dataset[name] && row.dataset[name] !== value);
    if (row.hidden !== hidden) row.hidden = hidden;
  }
  const [calls, pending] = [all(".call[hidden]").length, all(".waiting .call[hidden]").length];
  setText(one("#filtered"), activeFilters.length ? `⚑ Filter hides ${calls} (${pending} pending)` : "");
}

function drawGroups() {
  /** @type {Map<string, HTMLElement[]>} */
  const groups = new Map();
  for (const unit of all(".unit:not([hidden])")) {
    const [order = ""] = (unit.dataset.order ?? "").split(" ");
    groups.set(order, [...(groups.get(order) ?? []), unit]);
  }
  const headings = [...groups].map(([order, units]) => {
    const [id, free] = [`group-${hex(order)}`, units.filter((unit) => unit.matches(AVAILABLE)).length];
    const name = make("b", {}, units[0]?.dataset.group || "Other units");
    return {
      id,
      region: "units",
      row: make("li", { id, class: "unit-group", "data-order": order }, name, `${free} available`),
    };
  });
  overrideRows("groups", groups.size > 1 ? headings : []);
}

/**
 * @param {HTMLElement[]} rows the rows that are out of view
 * @returns {string} how many are urgent, and how many have an alert
 */
function summaryOf(rows) {
  const marks = all(
    ".overdue, .in-danger, .not-heard, .mark:is(.new, .news)",
    rows[0]?.parentElement ?? document,
  );
  const marked = new Set(marks.map((mark) => mark.closest("li")));
  const alerts = rows.filter((row) => marked.has(/** @type {HTMLLIElement} */ (row))).length;
  const urgent = rows.filter((row) => row.classList.contains("urgent")).length;
  return [urgent && `${urgent} urgent`, alerts ? `${alerts} with an alert` : "none with an alert"]
    .filter(Boolean)
    .join(", ");
}

/**
 * Return the index of the first row that passes the test. This is a binary search, so it measures few rows.
 * @param {HTMLElement[]} rows
 * @param {(edges: DOMRect) => boolean} test must be true for every row after the first that passes
 */
function firstWhere(rows, test) {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (test(/** @type {HTMLElement} */ (rows[middle]).getBoundingClientRect())) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Under each list, count the rows that are scrolled out of view. */
function drawCutOff() {
  for (const name of ["waiting", "active", "units", "monitor"]) {
    const [list, footer] = [one(`[data-region=${name}]`), one(`#${name}-below`)];
    const { top, bottom } = list.getBoundingClientRect();
    const rows =
      list.scrollHeight > list.clientHeight ? all(":scope > [id]:not([hidden], .unit-group)", list) : [];
    const above = rows.slice(
      0,
      firstWhere(rows, (edges) => edges.top >= top - 6),
    );
    const below = rows.slice(firstWhere(rows, (edges) => edges.bottom > bottom + 6));
    const summaries = [
      above.length && `▲ ${above.length} above, ${summaryOf(above)}`,
      below.length && `▼ ${below.length} more, ${summaryOf(below)}`,
    ];
    setText(footer, summaries.filter(Boolean).join("   "));
    footer.classList.toggle("has-alert", /\d (with an alert|urgent)/.test(footer.textContent ?? ""));
    // The unit list stays wide once it has been widened. Otherwise it would shift back and forth.
    if (name === "units" && below.length && innerHeight >= 700) one(".board").classList.add("is-crowded");
  }
}

/**
 * Show the prompt to broadcast an urgent call on all channels when no unit of its discipline is available.
 */
function drawNoUnitPrompts() {
  const [units, free] = [all(".unit:not(.off)"), all(AVAILABLE)];
  for (const prompt of all(".no-units")) {
    const discipline = prompt.closest(".call")?.getAttribute("data-discipline");
    const hasUnit = free.some(
      (unit) => !discipline || !unit.dataset.discipline || unit.dataset.discipline === discipline,
    );
    prompt.classList.toggle("is-due", units.length > 0 && !hasUnit);
  }
}

export function drawBoard() {
  applyFilters();
  drawRollMarks();
  /** @param {string} selector */
  const count = (selector) => all(`${selector}:not([hidden])`).length;
  setText(one("#waiting-count"), String(count(".waiting .call")));
  setText(one("#active-count"), String(count(".active .call")));
  const notHeard = count(".unit.not-heard");
  setText(
    one("#units-count"),
    `${count(AVAILABLE)} of ${count(".unit:not(.off)")} available${notHeard ? `, ${notHeard} not heard` : ""}`,
  );
  drawGroups();
  drawNoUnitPrompts();
  drawMonitor();
}

function sortActiveCalls() {
  const list = one("[data-region=active]");
  list.dataset.sort = activeOrder.value;
  saveForTab("active order", { by: activeOrder.value });
  markUnsorted(list);
  sortRegions();
}

on("change", "[data-filter]", (select) => {
  filterValues[select.dataset.filter ?? ""] = /** @type {HTMLSelectElement} */ (select).value;
  saveForTab("filters", filterValues);
  drawBoard();
});
on("change", "#active-order", sortActiveCalls);

on("click", ".cut-off", (footer) => scrollOnePage(one("[data-region]", footer.parentElement ?? document)));

/**
 * Scroll a list down by one page, or back to the top if it is at the end.
 * @param {HTMLElement} list
 */
export function scrollOnePage(list) {
  const isAtEnd = list.scrollTop + list.clientHeight >= list.scrollHeight - 1;
  list.scrollTop = isAtEnd ? 0 : list.scrollTop + list.clientHeight * 0.9;
}

on("click", ".pop-out", (link, event) => {
  // Giving a size opens a window instead of a tab, so the user can drag it to another screen.
  const opened = window.open(
    link.getAttribute("href") ?? "",
    link.getAttribute("target") ?? "",
    "width=1000,height=760",
  );
  if (opened) event.preventDefault();
});

// Measuring forces a layout, so it runs on a timer and does not delay the painting of a new row.
setInterval(() => document.fonts.status === "loaded" && drawCutOff(), 250);
activeOrder.value = loadForTab("active order")?.by ?? "";
sortActiveCalls();
