/** The read-only board, for viewers and the wall. */

import { all } from "../core/dom.js";
import { goLive } from "../outages/live.js";
import { drawBoard, drawOverflow } from "./board.js";

const isWall = document.body.classList.contains("wall");

/** Nobody scrolls a wall, so a list that is too long turns its own pages. */
function turnPages() {
  for (const list of all(".pane [tabindex]")) {
    const isAtEnd = list.scrollTop + list.clientHeight >= list.scrollHeight - 1;
    list.scrollTop = isAtEnd ? 0 : list.scrollTop + list.clientHeight * 0.9;
  }
}

if (isWall) setInterval(turnPages, 10000);
setInterval(drawOverflow, 250);
goLive(isWall ? "wall" : "board", drawBoard);
