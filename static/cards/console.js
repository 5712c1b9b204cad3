/** The dispatcher's console: the board, the new-call form, the command line and the open card. */

import { all } from "../core/dom.js";
import { restoreDraft } from "../core/drafts.js";
import { goLive } from "../outages/live.js";
import "../outages/prompts.js";
import { onSubmit, sendForm } from "../core/forms.js";
import { drawBoard, drawOverflow } from "./board.js";
import { focusCall } from "./calls.js";
import "./command.js";
import "./dispatch.js";
import "./editor.js";
import "./first_minutes.js";
import "./keys.js";
import { cardContext, followFrame, markChosen, putAway } from "./panel.js";

function draw() {
  drawBoard();
  markChosen();
}

onSubmit("#note", async (form) => {
  await sendForm(form, cardContext(form));
});

onSubmit("#close", async (form) => {
  const answer = await sendForm(form, cardContext(form));
  if (answer.ok && form.contains(document.activeElement)) focusCall();
});

all("form[data-draft]").forEach(restoreDraft);
setInterval(drawOverflow, 250);
document.addEventListener("drill-changed", putAway);
goLive("board", draw, followFrame);
