/** The read-only board, for viewers and the wall. */

import { all } from "../core/dom.js";
import { goLive } from "../outages/live.js";
import "./alerts.js";
import { drawBoard, scrollOnePage } from "./board.js";

const isWall = document.body.classList.contains("wall");

// Nobody scrolls a wall display, so a list that is too long pages through its rows automatically.
if (isWall) setInterval(() => all(".pane [data-region]").forEach(scrollOnePage), 10000);
goLive(isWall ? "wall" : "board", drawBoard);
