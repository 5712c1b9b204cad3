/** Follows the live feed, and says plainly whenever it is not doing so. */

import { now, setClock, sinceHeard, timeText } from "./clock.js";
import { one, setText } from "./dom.js";
import { applyParts } from "./regions.js";

/**
 * @typedef {object} Frame
 * @property {"beat" | "changes" | "board"} type
 * @property {number} seq
 * @property {string} now
 * @property {import("./regions.js").Part[]} [parts]
 * @property {string[]} [cards]
 */

// The server beats every second.
const STALE_AFTER = 3500;
const GIVE_UP_AFTER = 5000;
const LABELS = { live: "● Live", stale: "✕ NOT LIVE", "signed-out": "✕ SIGNED OUT" };

let seq = Number(document.body.dataset.seq);
let liveAt = now();

/** @returns {number} the last journal entry that this screen shows */
export function feedSeq() {
  return seq;
}

/** @param {keyof LABELS} state */
function show(state) {
  if (document.body.dataset.live === state) return;
  document.body.dataset.live = state;
  setText(one("#liveness"), LABELS[state]);
  setText(one("#stale-since"), timeText(liveAt));
  document.title = `${state === "live" ? "" : "NOT LIVE · "}${document.title.replace("NOT LIVE · ", "")}`;
}

function showStale() {
  if (document.body.dataset.live !== "signed-out") show("stale");
}

/** A browser is not told why a socket was refused, so ask. */
async function checkSignIn() {
  try {
    const options = { headers: { Accept: "application/json" }, signal: AbortSignal.timeout(3000) };
    const response = await fetch("/session", options);
    if (response.status === 401 && document.body.dataset.live !== "live") show("signed-out");
  } catch {
    // The server is out of reach, as the page says already.
  }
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
    socket = new WebSocket(`${location.origin.replace("http", "ws")}${path}?after=${seq}`);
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
    if (failures) checkSignIn();
    // Spread out, so that a room of screens does not return in one instant.
    setTimeout(connect, Math.min(2000, 200 * 2 ** failures++) * (0.5 + Math.random() / 2));
  }

  /** @param {Frame} frame */
  function receive(frame) {
    try {
      if (frame.parts) applyParts(frame.parts, frame.type === "board");
    } catch (error) {
      // A later heartbeat must not vouch for a board that missed this frame.
      reconnect();
      throw error;
    }
    socket?.send(String(frame.seq));
    setClock(frame.now);
    seq = frame.seq;
    document.body.dataset.seq = String(seq);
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

  setInterval(watch, 250);
  document.addEventListener("visibilitychange", watch);
  connect();
}
