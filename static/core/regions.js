/** Puts each part from the feed into its region of the page, without moving rows under the pointer. */

import { all, keepingFocus, on, one } from "./dom.js";

/**
 * @typedef {object} Part
 * @property {string} id
 * @property {string | null} region null if the element should be removed
 * @property {string | null} html
 *
 * @typedef {{region?: HTMLElement, row?: HTMLElement}} Placed
 */

// While the pointer is moving in a list, its order is frozen. Changes still show at once, but a new row goes
// at the end and a removed row leaves a gap. The list is sorted again soon afterward.
const POINTER_IDLE_MS = 1500;
const MAX_FREEZE_MS = 5000;

/** @type {HTMLElement | null} */
let regionUnderPointer = null;
let pointerMovedAt = 0;
/** @type {Map<HTMLElement, number>} the regions that need sorting, and since when */
const unsortedRegions = new Map();
/** @type {Map<string, {owner: string, content: string, original: Placed}>} rows drawn by `overrideRows`, by id */
const overrides = new Map();

on("pointermove", "body", (_, event) => {
  regionUnderPointer = event.target instanceof Element ? event.target.closest("[data-region]") : null;
  pointerMovedAt = performance.now();
});

/** @param {HTMLElement} region */
function isFrozen(region) {
  const time = performance.now();
  const since = unsortedRegions.get(region) ?? time;
  return (
    region === regionUnderPointer && time - pointerMovedAt < POINTER_IDLE_MS && time - since < MAX_FREEZE_MS
  );
}

/**
 * Record that a region's rows may be out of order.
 * @param {HTMLElement} region
 */
export function markUnsorted(region) {
  if (!unsortedRegions.has(region)) unsortedRegions.set(region, performance.now());
}

/** @type {Map<string, HTMLElement | undefined>} */
const regions = new Map();

/**
 * Find the element for a region. One list may show several regions by naming them in `data-takes`.
 * @param {string} name
 * @returns {HTMLElement | undefined}
 */
function regionNamed(name) {
  if (!regions.get(name)?.isConnected)
    regions.set(name, all(`[data-region="${name}"], [data-takes~="${name}"]`)[0]);
  return regions.get(name);
}

/** @param {HTMLElement} row */
function removeRow(row) {
  const region = row.parentElement;
  if (region && isFrozen(region)) {
    const gap = document.createElement(row.tagName);
    const { width, height } = row.getBoundingClientRect();
    Object.assign(gap.style, { width: `${width}px`, height: `${height}px` });
    row.before(gap);
    markUnsorted(region);
  }
  row.remove();
}

/**
 * Add, replace, move or remove the row with this id.
 * @param {string} id
 * @param {Placed} placed
 */
function placeRow(id, { region, row }) {
  const oldRow = document.getElementById(id);
  if (oldRow && (!row || oldRow.parentElement !== region)) removeRow(oldRow);
  // A page does not have to show every part of its feed.
  if (!region || !row) return;
  if (oldRow?.isConnected) {
    // A row that gets shorter keeps its height for now, so that the rows below it do not move up.
    if (isFrozen(region)) row.style.minHeight = `${oldRow.getBoundingClientRect().height}px`;
    for (const details of all("details[id]", oldRow))
      all(`#${details.id}`, row)[0]?.toggleAttribute("open", details.hasAttribute("open"));
    oldRow.replaceWith(row);
  } else {
    region.append(row);
  }
  markUnsorted(region);
}

/**
 * Sort the regions that need it and are not frozen. Rows are sorted by `data-order`, or by the data attribute
 * named in the region's `data-sort`. Rows with `data-first` come first.
 */
export function sortRegions() {
  for (const region of unsortedRegions.keys()) {
    if (isFrozen(region)) continue;
    unsortedRegions.delete(region);
    for (const gap of all(":scope > :not([id])", region)) gap.remove();
    const rows = all(":scope > *", region);
    /** @param {HTMLElement} row */
    const sortKey = (row) =>
      `${"first" in row.dataset ? 0 : 1}${row.dataset[region.dataset.sort || "order"] ?? row.id}`;
    rows.sort((a, b) => (sortKey(a) < sortKey(b) ? -1 : 1));
    rows.forEach((row, index) => {
      if (row.hasAttribute("style")) row.removeAttribute("style");
      if (region.children[index] !== row) region.insertBefore(row, region.children[index] ?? null);
    });
  }
}

/** @param {Part} part @returns {Placed} */
function parsePart(part) {
  const region = part.region ? regionNamed(part.region) : undefined;
  if (!region) return {};
  const template = document.createElement("template");
  template.innerHTML = part.html ?? "";
  return { region, row: one("*", template.content) };
}

/**
 * @param {Part[]} parts
 * @param {boolean} isWhole whether this is the whole board, so that all other rows are removed
 */
export function applyParts(parts, isWhole) {
  keepingFocus(() => {
    const ids = new Set(parts.map((part) => part.id));
    for (const row of isWhole ? all("[data-region] > [id]") : []) {
      if (!ids.has(row.id) && !overrides.has(row.id)) removeRow(row);
    }
    for (const [id, override] of overrides) if (isWhole && !ids.has(id)) override.original = {};
    for (const part of parts) {
      const override = overrides.get(part.id);
      if (override) override.original = parsePart(part);
      else placeRow(part.id, parsePart(part));
    }
    sortRegions();
  });
}

/**
 * Show rows drawn by this browser, in place of the server's rows or in addition to them. If the same owner
 * drew a row earlier and leaves it out now, the server's row comes back.
 * @param {string} owner
 * @param {{id: string, region: string | null, row: HTMLElement | null}[]} parts a null `row` hides the
 *   server's row
 */
export function overrideRows(owner, parts) {
  keepingFocus(() => {
    const ids = new Set(parts.map((part) => part.id));
    for (const [id, override] of overrides) {
      if (override.owner !== owner || ids.has(id)) continue;
      overrides.delete(id);
      placeRow(id, override.original);
    }
    for (const { id, region, row } of parts) {
      const [content, previous] = [`${region} ${row?.outerHTML}`, overrides.get(id)];
      if (previous?.content === content) continue;
      const shownRow = document.getElementById(id);
      const original =
        previous?.original ??
        (shownRow?.parentElement ? { region: shownRow.parentElement, row: shownRow } : {});
      overrides.set(id, { owner, content, original });
      placeRow(id, { region: region ? regionNamed(region) : undefined, row: row ?? undefined });
    }
    sortRegions();
  });
}

/**
 * @param {string} name
 * @returns {HTMLElement[]} a region's rows as the server sent them, including those that `overrideRows` has replaced
 */
export function serverRows(name) {
  const region = regionNamed(name);
  const shownRows = region ? all(":scope > [id]", region).filter((row) => !overrides.has(row.id)) : [];
  const replacedRows = [...overrides.values()].flatMap(({ original: { row, region: originalRegion } }) =>
    row && originalRegion === region ? [row] : [],
  );
  return [...shownRows, ...replacedRows];
}

setInterval(() => keepingFocus(sortRegions), 250);
