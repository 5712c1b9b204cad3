/** Follows the live feed, and says plainly whenever it is not doing so. */

import { now, setClock, sinceHeard, timeText } from "./clock.js";
import { all, one, setText } from "./dom.js";
import { keep, recall } from "./drafts.js";
import { notice } from "./feedback.js";
import { applyParts } from "./regions.js";
import { checkSession } from "./session.js";
import { keepBoard, keepPage, showKeptBoard } from "./shell.js";

/**
 * @typedef {object} Frame
 * @property {"beat" | "changes" | "board"} type
 * @property {number} seq
 * @property {string} now
 * @property {string} epoch
 * @property {string} version
 * @property {import("./regions.js").Part[]} [parts]
 * @property {string[]} [cards]
 */

// The server beats every second.
const STALE_AFTER = 3500;
const GIVE_UP_AFTER = 5000;
const PAUSE_IN_TYPING = 1500;
const BETWEEN_RELOADS = 10_000;
const LABELS = { live: "Connected", stale: "Not connected", "signed-out": "Signed out" };
const page = document.body.dataset;
const isKeptPage = page.seq === "";

let seq = page.seq ?? "";
let liveAt = isKeptPage ? showKeptBoard(now()) : now();
let typedAt = Number.NEGATIVE_INFINITY;
let isOutOfDate = false;
/** @type {Set<() => void>} */
const waiting = new Set();

/** @returns {number} the last journal entry that this screen shows */
export const feedSeq = () => Number(seq);

export const isReloading = () => isOutOfDate;

export const isCutOff = () => page.live === "stale" || page.live === "signed-out";

/**
 * A pulled cable leaves a request hanging long after the screen knows.
 * @param {Promise<import("./requests.js").Reply>} request
 * @returns {Promise<import("./requests.js").Reply>}
 */
export function unlessCutOff(request) {
  return new Promise((resolve) => {
    const giveUp = () => resolve({ status: 0, body: {} });
    waiting.add(giveUp);
    request.then(resolve).finally(() => waiting.delete(giveUp));
  });
}

/**
 * After an upgrade its scripts are old, and after a restore its place in the journal means nothing.
 * @param {{epoch: string, version: string}} server
 * @returns {boolean} whether this page is still good; if not, it will be reloaded
 */
export function isCurrent(server) {
  isOutOfDate = server.epoch !== page.epoch || server.version !== page.version;
  if (!isOutOfDate) return true;
  showStale();
  // Not in mid-word, and not over and over while several servers are being upgraded in turn.
  const isTooSoon = Math.abs(Date.now() - (recall("reloaded")?.at ?? 0)) < BETWEEN_RELOADS;
  if (performance.now() - typedAt > PAUSE_IN_TYPING && !isTooSoon) {
    keep("reloaded", { at: Date.now() });
    location.reload();
  }
  return false;
}

/** @param {keyof LABELS} state */
function show(state) {
  if (page.live === state) return;
  if (page.live === "live" || state === "signed-out") keepBoard(state === "stale" ? liveAt : null);
  if (state === "signed-out") {
    // The copies of the open cards leave with the sign-in. Coming back needs the whole board again.
    for (const copies of all("[data-region=copies]")) copies.replaceChildren();
    seq = "";
  }
  page.live = state;
  setText(one("#liveness"), LABELS[state]);
  for (const since of all(".stale-since")) setText(since, timeText(liveAt ?? 0));
  document.body.classList.toggle("has-no-board", liveAt === null);
  document.title = `${state === "live" ? "" : "NOT CONNECTED · "}${document.title.replace("NOT CONNECTED · ", "")}`;
  for (const said of state === "live" ? all(".while-cut-off") : []) said.remove();
  for (const giveUp of state === "live" ? [] : waiting) giveUp();
  document.dispatchEvent(new Event("liveness"));
}

function showStale() {
  if (page.live !== "signed-out") show("stale");
}

/**
 * Ask by HTTP before opening a socket. A browser is not told why a socket was refused, and Firefox waits up
 * to
 * a minute before each new one once several have failed.
 * @returns {Promise<boolean>} whether a socket can be opened
 */
async function probe() {
  const standing = await checkSession();
  if (standing === "signed-out") show("signed-out");
  return Boolean(standing) && standing !== "signed-out";
}

/**
 * @param {string} path
 * @param {(frame: Frame) => void} afterFrame
 */
export function follow(path, afterFrame) {
  /** @type {WebSocket | null} */
  let socket = null;
  let activeAt = 0;
  let failures = 0;

  function connect() {
    const query = new URLSearchParams({ after: seq, user: page.username ?? "" });
    socket = new WebSocket(`${location.origin.replace("http", "ws")}${path}?${query}`);
    activeAt = performance.now();
    socket.onmessage = (event) => receive(JSON.parse(event.data));
    // Whatever the code: a "normal" close is what a restarting server sends.
    socket.onclose = reconnect;
  }

  function reconnect() {
    if (!socket) return;
    socket.onmessage = socket.onclose = null;
    socket.close();
    socket = null;
    showStale();
    retry();
  }

  function retry() {
    // Spread out, so that a room of screens does not return in one instant.
    const pause = Math.min(2000, 200 * 2 ** failures++) * (0.5 + Math.random() / 2);
    setTimeout(async () => ((await probe()) ? connect() : retry()), pause);
  }

  /** @param {Frame} frame */
  function receive(frame) {
    if (!isCurrent(frame)) return;
    try {
      if (frame.parts) applyParts(frame.parts, frame.type === "board");
    } catch (error) {
      // A later heartbeat must not vouch for a board that missed this frame.
      reconnect();
      throw error;
    }
    // Once a second is enough to show that this screen is still here.
    if (performance.now() - answeredAt > 900) {
      socket?.send(String(frame.seq));
      answeredAt = performance.now();
    }
    setClock(frame.now);
    seq = page.seq = String(frame.seq);
    liveAt = now();
    activeAt = performance.now();
    failures = 0;
    show("live");
    afterFrame(frame);
  }

  // A pulled cable closes nothing: only silence tells of it.
  function watch() {
    if (sinceHeard() > STALE_AFTER) showStale();
    if (performance.now() - activeAt > GIVE_UP_AFTER) reconnect();
  }

  let answeredAt = 0;
  if (isKeptPage) showStale();
  // A browser that will not keep the page still holds its work.
  else window.addEventListener("load", () => keepPage().catch(() => {}));
  setInterval(watch, 250);
  document.addEventListener("visibilitychange", watch);
  if (isKeptPage) retry();
  else connect();
}

document.addEventListener("input", () => {
  typedAt = performance.now();
});

window.addEventListener("pagehide", () => {
  if (page.live === "live") keepBoard(liveAt);
});

/** @param {string} text */
const noticeWhileCutOff = (text) => notice(text).classList.add("while-cut-off");

// Only the server can end a sign-in, and its silence would replace this page.
document.querySelector("form.who")?.addEventListener("submit", (event) => {
  if (page.live !== "stale") return;
  event.preventDefault();
  noticeWhileCutOff(
    "You are still signed in, because signing out needs the server. Any work done on this screen is recorded under your name.",
  );
});

// The browser's own error page would take this one's place.
document.addEventListener("click", (event) => {
  const link =
    event.target instanceof Element &&
    event.target.closest("a[href^='/']:not([data-opens], [data-opens] *, [target])");
  if (!link || page.live !== "stale" || event.defaultPrevented || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  noticeWhileCutOff(
    `${link.textContent?.trim()} needs the server. Stay on this page, where you can keep working.`,
  );
});

// With the server down this page could not be had again, and it is the only place to log a call.
window.addEventListener("beforeunload", (event) => {
  if (page.offline && page.live === "stale" && !isOutOfDate && !isKeptPage && !("kept" in page))
    event.preventDefault();
});
