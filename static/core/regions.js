/** Puts the feed's parts in their places, without moving a row from under the pointer. */

import { all, on, one } from "./dom.js";

/**
 * @typedef {object} Part
 * @property {string} id
 * @property {string | null} region null when the element is to go
 * @property {string | null} html
 */

// While the pointer is at work in a list, every change still shows at once, but a new row waits at
// the end and a row that left leaves a gap. The list takes its true order soon after.
const POINTER_REST = 1500;
const LONGEST_HOLD = 5000;

/** @type {HTMLElement | null} */
let pointedAt = null;
let pointerMoved = 0;
/** @type {Map<HTMLElement, number>} regions out of order, and since when */
const unsettled = new Map();

on("pointermove", "body", (_, event) => {
  pointedAt = event.target instanceof Element ? event.target.closest("[data-region]") : null;
  pointerMoved = performance.now();
});

/** @param {HTMLElement} region */
function isHeld(region) {
  const time = performance.now();
  const since = unsettled.get(region) ?? time;
  return region === pointedAt && time - pointerMoved < POINTER_REST && time - since < LONGEST_HOLD;
}

/** @param {HTMLElement} region */
function disturb(region) {
  if (!unsettled.has(region)) unsettled.set(region, performance.now());
}

/** @param {HTMLElement} row */
function remove(row) {
  const region = row.parentElement;
  if (region && isHeld(region)) {
    const gap = document.createElement(row.tagName);
    gap.style.height = `${row.getBoundingClientRect().height}px`;
    row.before(gap);
    disturb(region);
  }
  row.remove();
}

/** @param {Part} part */
function place(part) {
  const old = document.getElementById(part.id);
  const region = part.region ? all(`[data-region="${part.region}"]`)[0] : undefined;
  if (old && old.parentElement !== region) remove(old);
  // A page need not have a place for every part of its feed.
  if (!region) return;
  const template = document.createElement("template");
  template.innerHTML = part.html ?? "";
  const row = one("*", template.content);
  if (old?.isConnected) {
    // A row that has lost a line keeps its height for now, or those below it would rise.
    if (isHeld(region)) row.style.minHeight = `${old.getBoundingClientRect().height}px`;
    for (const fold of all("details[id]", old))
      all(`#${fold.id}`, row)[0]?.toggleAttribute("open", fold.hasAttribute("open"));
    old.replaceWith(row);
  } else {
    region.append(row);
  }
  disturb(region);
}

function settle() {
  for (const region of unsettled.keys()) {
    if (isHeld(region)) continue;
    unsettled.delete(region);
    for (const gap of all(":scope > :not([id])", region)) gap.remove();
    const rows = all(":scope > *", region);
    /** @param {HTMLElement} row */
    const order = (row) => `${row.classList.contains("first") ? 0 : 1}${row.dataset.order}`;
    rows.sort((a, b) => (order(a) < order(b) ? -1 : 1));
    rows.forEach((row, index) => {
      if (row.hasAttribute("style")) row.removeAttribute("style");
      if (region.children[index] !== row) region.insertBefore(row, region.children[index] ?? null);
    });
  }
}

/** @param {() => void} change */
export function keepingFocus(change) {
  const focused = document.activeElement;
  change();
  if (focused?.id && focused !== document.activeElement) {
    document.getElementById(focused.id)?.focus({ preventScroll: true });
  }
}

/**
 * @param {Part[]} parts
 * @param {boolean} isWhole whether anything not among the parts is gone
 */
export function applyParts(parts, isWhole) {
  keepingFocus(() => {
    const ids = new Set(parts.map((part) => part.id));
    for (const row of isWhole ? all("[data-region] > [id]") : []) {
      if (!ids.has(row.id)) remove(row);
    }
    parts.forEach(place);
    settle();
  });
}

/**
 * Bring some of a region's rows to its top, on this screen alone.
 * @param {HTMLElement} region
 * @param {(row: HTMLElement) => boolean} isFirst
 */
export function putFirst(region, isFirst) {
  for (const row of all(":scope > [id]", region)) {
    if (row.classList.contains("first") === isFirst(row)) continue;
    row.classList.toggle("first");
    disturb(region);
  }
  keepingFocus(settle);
}

setInterval(() => keepingFocus(settle), 250);
