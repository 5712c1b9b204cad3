/**
 * The server's clock, in the agency's time zone. This computer's own clock and time zone may both be wrong.
 */

import { all, one, setText } from "./dom.js";
import { loadLocal, saveLocal } from "./storage.js";

let serverTime = 0;
let syncedAt = { steady: 0, wall: 0 };
let zoneOffset = 0;
let savedAt = Number.NEGATIVE_INFINITY;

/** @param {string} iso the server's time, with the agency's offset */
export function setClock(iso) {
  serverTime = Date.parse(iso);
  syncedAt = { steady: performance.now(), wall: Date.now() };
  zoneOffset = Date.parse(`${iso.slice(0, -6)}Z`) - serverTime;
  if (syncedAt.steady - savedAt < 10_000) return;
  savedAt = syncedAt.steady;
  saveLocal("clock", { offset: serverTime - syncedAt.wall, zoneOffset });
}

/**
 * @returns {{offset: number, leap: number}} `offset` is the server's time minus this computer's time at the
 *   last sync. `leap` is how far this computer's clock has jumped ahead since then.
 */
export function clockReading() {
  return {
    offset: serverTime - syncedAt.wall,
    leap: timeSinceSync() - (performance.now() - syncedAt.steady),
  };
}

/**
 * The monotonic clock stops while some computers sleep, and the wall clock can be set back, so this uses
 * whichever has advanced more.
 * @returns {number} milliseconds since the server last sent its time
 */
export function timeSinceSync() {
  return Math.max(performance.now() - syncedAt.steady, Date.now() - syncedAt.wall);
}

/** @returns {number} the server's current time, in milliseconds since 1970 */
export function now() {
  return serverTime + timeSinceSync();
}

/**
 * @param {number} instant
 * @returns {string} HH:MM:SS in the agency's time zone
 */
export function timeText(instant) {
  return new Date(instant + zoneOffset).toISOString().slice(11, 19);
}

/**
 * @param {number} instant
 * @returns {string} the date in the agency's time zone and date order: Dec 23, 2026 or 23 Dec 2026
 */
export function dayText(instant) {
  const date = new Date(instant + zoneOffset);
  const month = date.toLocaleDateString("en-US", { month: "short", timeZone: "UTC" });
  const [day, year] = [date.getUTCDate(), date.getUTCFullYear()];
  const order = document.body.dataset.dateOrder ?? document.documentElement.dataset.dateOrder;
  return order === "dmy" ? `${day} ${month} ${year}` : `${month} ${day}, ${year}`;
}

/**
 * @param {number} milliseconds
 * @returns {string} 20s, 15m, 2h 14m or 2d 4h. A colon would read as a time of day.
 */
export function elapsedText(milliseconds) {
  const seconds = Math.max(0, Math.floor(milliseconds / 1000));
  const minutes = Math.floor(seconds / 60);
  const hours = Math.floor(minutes / 60);
  if (hours >= 240) return `${Math.floor(hours / 24)}d`;
  if (hours >= 24) return `${Math.floor(hours / 24)}d ${hours % 24}h`;
  if (hours) return `${hours}h ${minutes % 60}m`;
  return minutes ? `${minutes}m` : `${seconds}s`;
}

/** @param {string | null | undefined} iso */
export const isPast = (iso) => Date.parse(iso ?? "") <= now();

/** Update the clock and every timer on the page. */
export function drawTimes() {
  const instant = now();
  setText(one("#clock"), timeText(instant));
  for (const timer of all("[data-due]")) timer.classList.toggle("overdue", isPast(timer.dataset.due));
  for (const timer of all("[data-until]")) {
    const remaining = Date.parse(timer.dataset.until ?? "") - instant;
    setText(timer, remaining < 0 ? `${elapsedText(-remaining)} overdue` : `in ${elapsedText(remaining)}`);
  }
  for (const timer of all("[data-since]")) {
    setText(timer, elapsedText(instant - Date.parse(timer.dataset.since ?? "")));
  }
}

// The time in a cached offline page is the time when it was cached, so use the saved offsets instead.
const savedClock = document.body.dataset.seq === "" && loadLocal("clock");
if (savedClock) {
  syncedAt = { steady: performance.now(), wall: Date.now() };
  [serverTime, zoneOffset] = [syncedAt.wall + savedClock.offset, savedClock.zoneOffset];
} else {
  setClock(document.body.dataset.now ?? "");
}
