/** Puts the feed's parts in their places, without moving a row from under the pointer. */

import { all, keepingFocus, on, one } from "./dom.js";

/**
 * @typedef {object} Part
 * @property {string} id
 * @property {string | null} region null when the element is to go
 * @property {string | null} html
 *
 * @typedef {{region?: HTMLElement, row?: HTMLElement}} Placed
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
/** @type {Map<string, {owner: string, content: string, original: Placed}>} by id */
const covered = new Map();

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

/** @param {HTMLElement} region whose rows may be out of order */
export function disturb(region) {
  if (!unsettled.has(region)) unsettled.set(region, performance.now());
}

/** @type {Map<string, HTMLElement | undefined>} */
const regions = new Map();

/** @param {string} name @returns {HTMLElement | undefined} a list may take several regions */
function regionNamed(name) {
  if (!regions.get(name)?.isConnected)
    regions.set(name, all(`[data-region="${name}"], [data-takes~="${name}"]`)[0]);
  return regions.get(name);
}

/** @param {HTMLElement} row */
function remove(row) {
  const region = row.parentElement;
  if (region && isHeld(region)) {
    const gap = document.createElement(row.tagName);
    const { width, height } = row.getBoundingClientRect();
    Object.assign(gap.style, { width: `${width}px`, height: `${height}px` });
    row.before(gap);
    disturb(region);
  }
  row.remove();
}

/**
 * @param {string} id
 * @param {Placed} placed
 */
function place(id, { region, row }) {
  const old = document.getElementById(id);
  if (old && (!row || old.parentElement !== region)) remove(old);
  // A page need not have a place for every part of its feed.
  if (!region || !row) return;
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

/** A region's data-sort may name another of its rows' data attributes to sort by. Rows with data-first lead. */
export function settle() {
  for (const region of unsettled.keys()) {
    if (isHeld(region)) continue;
    unsettled.delete(region);
    for (const gap of all(":scope > :not([id])", region)) gap.remove();
    const rows = all(":scope > *", region);
    /** @param {HTMLElement} row */
    const order = (row) =>
      `${"first" in row.dataset ? 0 : 1}${row.dataset[region.dataset.sort || "order"] ?? row.id}`;
    rows.sort((a, b) => (order(a) < order(b) ? -1 : 1));
    rows.forEach((row, index) => {
      if (row.hasAttribute("style")) row.removeAttribute("style");
      if (region.children[index] !== row) region.insertBefore(row, region.children[index] ?? null);
    });
  }
}

/** @param {Part} part @returns {Placed} */
function parsed(part) {
  const region = part.region ? regionNamed(part.region) : undefined;
  if (!region) return {};
  const template = document.createElement("template");
  template.innerHTML = part.html ?? "";
  return { region, row: one("*", template.content) };
}

/**
 * @param {Part[]} parts
 * @param {boolean} isWhole whether anything not among the parts is gone
 */
export function applyParts(parts, isWhole) {
  keepingFocus(() => {
    const ids = new Set(parts.map((part) => part.id));
    for (const row of isWhole ? all("[data-region] > [id]") : []) {
      if (!ids.has(row.id) && !covered.has(row.id)) remove(row);
    }
    for (const [id, cover] of covered) if (isWhole && !ids.has(id)) cover.original = {};
    for (const part of parts) {
      const cover = covered.get(part.id);
      if (cover) cover.original = parsed(part);
      else place(part.id, parsed(part));
    }
    settle();
  });
}

/**
 * Show rows that this browser has drawn, in place of the server's or beside them. Those that the same owner
 * drew before, and no longer does, give way to the server's again.
 * @param {string} owner
 * @param {{id: string, region: string | null, row: HTMLElement | null}[]} parts no row hides the server's
 */
export function cover(owner, parts) {
  keepingFocus(() => {
    const ids = new Set(parts.map((part) => part.id));
    for (const [id, each] of covered) {
      if (each.owner !== owner || ids.has(id)) continue;
      covered.delete(id);
      place(id, each.original);
    }
    for (const { id, region, row } of parts) {
      const [content, earlier] = [`${region} ${row?.outerHTML}`, covered.get(id)];
      if (earlier?.content === content) continue;
      const shown = document.getElementById(id);
      const original =
        earlier?.original ?? (shown?.parentElement ? { region: shown.parentElement, row: shown } : {});
      covered.set(id, { owner, content, original });
      place(id, { region: region ? regionNamed(region) : undefined, row: row ?? undefined });
    }
    settle();
  });
}

/** @param {string} name @returns {HTMLElement[]} a region's rows as the server gave them, covered or not */
export function serverRows(name) {
  const region = regionNamed(name);
  const shown = region ? all(":scope > [id]", region).filter((row) => !covered.has(row.id)) : [];
  const hidden = [...covered.values()].flatMap(({ original: { row, region: own } }) =>
    row && own === region ? [row] : [],
  );
  return [...shown, ...hidden];
}

setInterval(() => keepingFocus(settle), 250);
