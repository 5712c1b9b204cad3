/**
 * One of the board's lists in its own window. Its calls open on the desk's console, which also plays the
 * tones.
 */

import { on } from "../core/dom.js";
import { goLive } from "../outages/live.js";
import { drawBoard } from "./board.js";
import { drawCallMarks } from "./call_marks.js";
import "./working.js";

const CONSOLE_TIMEOUT = 700;
const desk = new BroadcastChannel("dispatchfallback desk");
let fallbackTimer = 0;

on("click", "[data-opens]", ({ dataset: { opens } }, event) => {
  if (/** @type {Element} */ (event.target).closest("button")) return;
  event.preventDefault();
  desk.postMessage({ opens });
  clearTimeout(fallbackTimer);
  fallbackTimer = window.setTimeout(
    () => window.open(`/cards/${opens}/`, "dispatchfallback-console"),
    CONSOLE_TIMEOUT,
  );
});
desk.addEventListener("message", (event) => event.data.opened && clearTimeout(fallbackTimer));

goLive("board", () => {
  drawBoard();
  drawCallMarks();
});
