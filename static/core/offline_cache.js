/**
 * Caches the page and its board, so that they can be opened while the server is down. Browsers allow this
 * only over HTTPS and on localhost.
 */

import { all } from "./dom.js";
import { markUnsorted, serverRows, sortRegions } from "./regions.js";
import { loadLocal, saveLocal } from "./storage.js";

const MAX_BOARD_AGE_MS = 12 * 3600_000;
const { offline: path, username, version } = document.body.dataset;
const canCache = Boolean(path && "serviceWorker" in navigator);

/**
 * Save the board's rows for the cached page to show.
 * @param {number | null} at when the board was last live, or null to delete the saved board
 */
export function saveBoard(at) {
  if (!canCache) return;
  // Save only the server's rows. Unsent work is stored separately and is drawn over them again.
  const regions = Object.fromEntries(
    all("[data-region]").map(({ dataset: { region = "" } }) => [
      region,
      serverRows(region).reduce((html, row) => html + row.outerHTML, ""),
    ]),
  );
  saveLocal("board", at ? { path, username, version, at, regions } : null);
}

/**
 * Fill the cached page with the saved board, if that is recent. The cached page contains no calls itself,
 * because they could be days old.
 * @param {number} now
 * @returns {number | null} when the saved board was last live, or null if there is no usable board
 */
export function showSavedBoard(now) {
  const saved = loadLocal("board");
  const matchesPage = saved?.path === path && saved.username === username && saved.version === version;
  if (!matchesPage || now - saved.at > MAX_BOARD_AGE_MS) return null;
  for (const region of all("[data-region]")) {
    const html = saved.regions[region.dataset.region ?? ""];
    if (html !== undefined) region.innerHTML = html;
    markUnsorted(region);
  }
  sortRegions();
  return saved.at;
}

/** Cache the offline page and its static files, and delete the caches of other users and versions. */
export async function cachePage() {
  if (!canCache) return;
  const cacheName = `${username} ${version}`;
  await navigator.serviceWorker.register("/worker.js");
  const cache = await caches.open(cacheName);
  await document.fonts.ready;
  const files = performance.getEntriesByType("resource").filter((entry) => entry.name.includes("/static/"));
  for (const { name: url } of files) if (!(await cache.match(url))) await cache.add(url);
  const page = await fetch(path ?? "", { redirect: "error" });
  if (!page.ok) return;
  await cache.put(path ?? "", page);
  for (const otherName of await caches.keys()) if (otherName !== cacheName) await caches.delete(otherName);
  await navigator.serviceWorker.ready;
  document.body.toggleAttribute("data-kept", true);
}
