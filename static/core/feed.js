/** Follows the live feed, and shows a clear warning whenever the screen is not connected to it. */

import { now, setClock, timeSinceSync, timeText } from "./clock.js";
import { all, one, setText } from "./dom.js";
import { loadForTab, saveForTab } from "./drafts.js";
import { showNotice } from "./feedback.js";
import { cachePage, saveBoard, showSavedBoard } from "./offline_cache.js";
import { applyParts } from "./regions.js";
import { checkSession } from "./session.js";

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

// The server sends a heartbeat every second.
const STALE_AFTER_MS = 3500;
const RECONNECT_AFTER_MS = 5000;
const TYPING_PAUSE_MS = 1500;
const MIN_RELOAD_INTERVAL_MS = 10_000;
const LABELS = { live: "Connected", stale: "Not connected", "signed-out": "Signed out" };
const page = document.body.dataset;
const isCachedPage = page.seq === "";

let seq = page.seq ?? "";
let liveAt = isCachedPage ? showSavedBoard(now()) : now();
let typedAt = Number.NEGATIVE_INFINITY;
let isOutOfDate = false;
/** @type {Set<() => void>} for each pending request, a function that stops waiting for it */
const pendingRequests = new Set();

/** @returns {number} the sequence number of the last journal entry that this screen shows */
export const feedSeq = () => Number(seq);

export const isReloading = () => isOutOfDate;

export const isDisconnected = () => page.live === "stale" || page.live === "signed-out";

/**
 * Stop waiting for a request as soon as the feed disconnects. When a cable is pulled, a request can hang long
 * after the screen has noticed.
 * @param {Promise<import("./requests.js").Reply>} request
 * @returns {Promise<import("./requests.js").Reply>}
 */
export function unlessDisconnected(request) {
  return new Promise((resolve) => {
    const giveUp = () => resolve({ status: 0, body: {} });
    pendingRequests.add(giveUp);
    request.then(resolve).finally(() => pendingRequests.delete(giveUp));
  });
}

/**
 * Check that this page matches the server. After an upgrade the page's scripts are out of date, and after a
 * restore its position in the journal is no longer valid.
 * @param {{epoch: string, version: string}} server
 * @returns {boolean} whether this page is current. If it is not, it will be reloaded.
 */
export function checkPageIsCurrent(server) {
  isOutOfDate = server.epoch !== page.epoch || server.version !== page.version;
  if (!isOutOfDate) return true;
  showStale();
  // Do not reload while the user is typing, or repeatedly while several servers are upgraded one by one.
  const isTooSoon = Math.abs(Date.now() - (loadForTab("reloaded")?.at ?? 0)) < MIN_RELOAD_INTERVAL_MS;
  if (performance.now() - typedAt > TYPING_PAUSE_MS && !isTooSoon) {
    saveForTab("reloaded", { at: Date.now() });
    location.reload();
  }
  return false;
}

/** @param {keyof LABELS} state */
function showState(state) {
  if (page.live === state) return;
  if (page.live === "live" || state === "signed-out") saveBoard(state === "stale" ? liveAt : null);
  if (state === "signed-out") {
    // Remove the copies of the open cards at sign-out. After the next sign-in, ask for the whole board.
    for (const copies of all("[data-region=copies]")) copies.replaceChildren();
    seq = "";
  }
  page.live = state;
  setText(one("#liveness"), LABELS[state]);
  for (const timeLabel of all(".stale-since")) setText(timeLabel, timeText(liveAt ?? 0));
  document.body.classList.toggle("has-no-board", liveAt === null);
  document.title = `${state === "live" ? "" : "NOT CONNECTED · "}${document.title.replace("NOT CONNECTED · ", "")}`;
  for (const offlineNotice of state === "live" ? all(".while-cut-off") : []) offlineNotice.remove();
  for (const giveUp of state === "live" ? [] : pendingRequests) giveUp();
  document.dispatchEvent(new Event("liveness"));
}

function showStale() {
  if (page.live !== "signed-out") showState("stale");
}

/**
 * Check the session over HTTP before opening a socket. A browser is not told why a socket was refused, and
 * after several failures Firefox waits up to a minute before each new attempt.
 * @returns {Promise<boolean>} whether a socket can be opened
 */
async function canConnect() {
  const session = await checkSession();
  if (session === "signed-out") showState("signed-out");
  return Boolean(session) && session !== "signed-out";
}

/**
 * Connect to the feed at `path`, apply each frame, and reconnect whenever the connection is lost.
 * @param {string} path
 * @param {(frame: Frame) => void} afterFrame
 */
export function followFeed(path, afterFrame) {
  /** @type {WebSocket | null} */
  let socket = null;
  let activeAt = 0;
  let failures = 0;

  function connect() {
    const query = new URLSearchParams({ after: seq, user: page.username ?? "" });
    socket = new WebSocket(`${location.origin.replace("http", "ws")}${path}?${query}`);
    activeAt = performance.now();
    socket.onmessage = (event) => receive(JSON.parse(event.data));
    // Reconnect on any close code, because a restarting server sends a "normal" close.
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
    // Randomize the delay, so that the screens in a dispatch center do not all reconnect at once.
    const delay = Math.min(2000, 200 * 2 ** failures++) * (0.5 + Math.random() / 2);
    setTimeout(async () => ((await canConnect()) ? connect() : retry()), delay);
  }

  /** @param {Frame} frame */
  function receive(frame) {
    if (!checkPageIsCurrent(frame)) return;
    try {
      if (frame.parts) applyParts(frame.parts, frame.type === "board");
    } catch (error) {
      // Reconnect, or the next heartbeat would show the board as live even though it missed this frame.
      reconnect();
      throw error;
    }
    // One reply a second is enough to tell the server that this screen is still connected.
    if (performance.now() - repliedAt > 900) {
      socket?.send(String(frame.seq));
      repliedAt = performance.now();
    }
    setClock(frame.now);
    seq = page.seq = String(frame.seq);
    liveAt = now();
    activeAt = performance.now();
    failures = 0;
    showState("live");
    afterFrame(frame);
  }

  // A pulled cable does not close the socket. The only sign of it is that frames stop arriving.
  function checkForSilence() {
    if (timeSinceSync() > STALE_AFTER_MS) showStale();
    if (performance.now() - activeAt > RECONNECT_AFTER_MS) reconnect();
  }

  let repliedAt = 0;
  if (isCachedPage) showStale();
  // Unsent work is stored even if the browser cannot cache the page, so ignore a failure here.
  else window.addEventListener("load", () => cachePage().catch(() => {}));
  setInterval(checkForSilence, 250);
  document.addEventListener("visibilitychange", checkForSilence);
  if (isCachedPage) retry();
  else connect();
}

document.addEventListener("input", () => {
  typedAt = performance.now();
});

window.addEventListener("pagehide", () => {
  if (page.live === "live") saveBoard(liveAt);
});

/** @param {string} text */
const showOfflineNotice = (text) => showNotice(text).classList.add("while-cut-off");

// Only the server can sign a user out. While it is down, the request would replace this page with an error.
document.querySelector("form.who")?.addEventListener("submit", (event) => {
  if (page.live !== "stale") return;
  event.preventDefault();
  showOfflineNotice(
    "You are still signed in, because signing out needs the server. Any work done on this screen is recorded under your name.",
  );
});

// While the server is down, following a link would replace this page with the browser's error page.
document.addEventListener("click", (event) => {
  const link =
    event.target instanceof Element &&
    event.target.closest("a[href^='/']:not([data-opens], [data-opens] *, [target])");
  if (!link || page.live !== "stale" || event.defaultPrevented || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  showOfflineNotice(
    `${link.textContent?.trim()} needs the server. Stay on this page, where you can keep working.`,
  );
});

// Warn before leaving. While the server is down, an uncached page cannot be loaded again, and it is the only
// place to log a call.
window.addEventListener("beforeunload", (event) => {
  if (page.offline && page.live === "stale" && !isOutOfDate && !isCachedPage && !("kept" in page))
    event.preventDefault();
});
