/** Where browsers allow it (HTTPS and localhost), lets a page be opened while the server is down. */

import { all } from "./dom.js";
import { disturb, serverRows, settle } from "./regions.js";
import { note, noted } from "./storage.js";

const LONGEST_KEPT = 12 * 3600_000;
const { offline: path, username, version } = document.body.dataset;
const isPossible = Boolean(path && "serviceWorker" in navigator);

/** @param {number | null} at when the board was last live, or null to forget it */
export function keepBoard(at) {
  if (!isPossible) return;
  // Unsent work is kept apart, and is drawn over these afresh.
  const regions = Object.fromEntries(
    all("[data-region]").map(({ dataset: { region = "" } }) => [
      region,
      serverRows(region).reduce((html, row) => html + row.outerHTML, ""),
    ]),
  );
  note("board", at ? { path, username, version, at, regions } : null);
}

/**
 * The kept page has no calls of its own, which could be days old.
 * @param {number} now
 * @returns {number | null} when the board that is now shown was last live
 */
export function showKeptBoard(now) {
  const kept = noted("board");
  const fits = kept?.path === path && kept.username === username && kept.version === version;
  if (!fits || now - kept.at > LONGEST_KEPT) return null;
  for (const region of all("[data-region]")) {
    const html = kept.regions[region.dataset.region ?? ""];
    if (html !== undefined) region.innerHTML = html;
    disturb(region);
  }
  settle();
  return kept.at;
}

export async function keepPage() {
  if (!isPossible) return;
  const name = `${username} ${version}`;
  await navigator.serviceWorker.register("/worker.js");
  const cache = await caches.open(name);
  await document.fonts.ready;
  const files = performance.getEntriesByType("resource").filter((each) => each.name.includes("/static/"));
  for (const { name: address } of files) if (!(await cache.match(address))) await cache.add(address);
  const page = await fetch(path ?? "", { redirect: "error" });
  if (!page.ok) return;
  await cache.put(path ?? "", page);
  for (const other of await caches.keys()) if (other !== name) await caches.delete(other);
  await navigator.serviceWorker.ready;
  document.body.toggleAttribute("data-kept", true);
}
