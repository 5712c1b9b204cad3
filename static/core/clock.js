/** The server's clock in the agency's zone. This computer's own clock and zone may both be wrong. */

import { all, one, setText } from "./dom.js";
import { note, noted } from "./storage.js";

let serverTime = 0;
let heardAt = { steady: 0, wall: 0 };
let zoneOffset = 0;
let notedAt = Number.NEGATIVE_INFINITY;

/** @param {string} iso the server's time, with the agency's offset */
export function setClock(iso) {
  serverTime = Date.parse(iso);
  heardAt = { steady: performance.now(), wall: Date.now() };
  zoneOffset = Date.parse(`${iso.slice(0, -6)}Z`) - serverTime;
  if (heardAt.steady - notedAt < 10_000) return;
  notedAt = heardAt.steady;
  note("clock", { offset: serverTime - heardAt.wall, zoneOffset });
}

/**
 * @returns {{offset: number, leap: number}} the server's clock less this one, and how far this has leapt
 *   since
 */
export function clockReading() {
  return { offset: serverTime - heardAt.wall, leap: sinceHeard() - (performance.now() - heardAt.steady) };
}

/**
 * The steady clock stops while some computers sleep, and the wall clock can be set back.
 * @returns {number} milliseconds since the server last gave its time
 */
export function sinceHeard() {
  return Math.max(performance.now() - heardAt.steady, Date.now() - heardAt.wall);
}

/** @returns {number} */
export function now() {
  return serverTime + sinceHeard();
}

/**
 * @param {number} instant
 * @returns {string} HH:MM:SS on the agency's clock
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

export function drawTimes() {
  const instant = now();
  setText(one("#clock"), timeText(instant));
  for (const timer of all("[data-due]")) timer.classList.toggle("overdue", isPast(timer.dataset.due));
  for (const timer of all("[data-until]")) {
    const left = Date.parse(timer.dataset.until ?? "") - instant;
    setText(timer, left < 0 ? `${elapsedText(-left)} overdue` : `in ${elapsedText(left)}`);
  }
  for (const timer of all("[data-since]")) {
    setText(timer, elapsedText(instant - Date.parse(timer.dataset.since ?? "")));
  }
}

// A page that was kept for when the server is down has only the time at which it was kept.
const kept = document.body.dataset.seq === "" && noted("clock");
if (kept) {
  heardAt = { steady: performance.now(), wall: Date.now() };
  [serverTime, zoneOffset] = [heardAt.wall + kept.offset, kept.zoneOffset];
} else {
  setClock(document.body.dataset.now ?? "");
}
