/** The read-only board, for viewers and the wall. */

import { all } from "../core/dom.js";
import { follow } from "../core/feed.js";
import { drawBoard, drawTimers } from "./board.js";

const isWall = document.body.classList.contains("wall");

/** Nobody scrolls a wall, so a list that is too long turns its own pages. */
function turnPages() {
  for (const list of all(".pane [tabindex]")) {
    const isAtEnd = list.scrollTop + list.clientHeight >= list.scrollHeight - 1;
    list.scrollTop = isAtEnd ? 0 : list.scrollTop + list.clientHeight * 0.9;
  }
}

drawBoard();
setInterval(drawTimers, 250);
if (isWall) setInterval(turnPages, 10000);
follow(isWall ? "/ws/wall/" : "/ws/board/", (frame) => {
  if (frame.parts) drawBoard();
});
