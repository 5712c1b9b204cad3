/**
 * One of the board's lists in its own window. Its calls open on the desk's console, which also plays the
 * tones.
 */

import { on } from "../core/dom.js";
import { goLive } from "../outages/live.js";
import { drawBoard } from "./board.js";
import { drawNews } from "./news.js";
import "./working.js";

const ANSWER_WITHIN = 700;
const desk = new BroadcastChannel("dispatchfallback desk");
let waiting = 0;

on("click", "[data-opens]", ({ dataset: { opens } }, event) => {
  if (/** @type {Element} */ (event.target).closest("button")) return;
  event.preventDefault();
  desk.postMessage({ opens });
  clearTimeout(waiting);
  waiting = window.setTimeout(
    () => window.open(`/cards/${opens}/`, "dispatchfallback-console"),
    ANSWER_WITHIN,
  );
});
desk.addEventListener("message", (event) => event.data.opened && clearTimeout(waiting));

goLive("board", () => {
  drawBoard();
  drawNews();
});
