/** The dispatcher's console: the board, the side pane and the command line. */

import { all, one } from "../core/dom.js";
import { restoreDraft } from "../core/drafts.js";
import { sendEachLine } from "../core/entry_queue.js";
import { goLive } from "../outages/live.js";
import "./working.js";
import { drawBoard } from "./board.js";
import { drawCalls } from "./new_call.js";
import "./command_line.js";
import "./dispatch.js";
import "./editor.js";
import "./copy_from_cad.js";
import { drawHandover } from "./handover.js";
import { findUnit } from "./unsent/questions.js";
import "./keys.js";
import { drawCallMarks, markCallSeen } from "./call_marks.js";
import { cardContext, drawCard, openCard, refreshOnFrame, visibleCardKey } from "./panel.js";
import "./undo.js";

function draw() {
  drawBoard();
  drawCard();
  drawCallMarks();
  drawCalls();
  drawHandover();
}

sendEachLine("#note", cardContext);

document.addEventListener("stored", (event) => {
  const { type, answer } = /** @type {CustomEvent} */ (event).detail;
  if (type === "card.open") openCard(answer.card, "text");
  // Closing the card removed the button that had the focus.
  if (["card.close", "card.cancel"].includes(type)) one("#command input").focus();
});

// After declaring an emergency, a dispatcher sends help next. Open the emergency's card, so that the help is
// not dispatched to the card that was open before.
document.addEventListener("sent", (event) => {
  const { type, unit, over, answer } = /** @type {CustomEvent} */ (event).detail;
  if (type !== "unit.emergency" || over || document.activeElement?.closest(".call-form")) return;
  const card = answer.isHeld ? findUnit(unit)?.turns[0]?.card : answer.card;
  if (card) openCard(card, document.activeElement?.closest("#command input") ? undefined : "unit");
});

all("form[data-draft]").forEach(restoreDraft);
markCallSeen(visibleCardKey());
goLive("board", draw, refreshOnFrame);
