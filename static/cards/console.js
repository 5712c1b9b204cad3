/** The dispatcher's console: the board, the new-call form and the open card. */

import { drawTimes } from "../core/clock.js";
import { all, box, on, one, setText } from "../core/dom.js";
import { restoreDraft } from "../core/drafts.js";
import { follow } from "../core/feed.js";
import { onSubmit, sendForm } from "../core/forms.js";
import "./dispatch.js";
import "./editor.js";
import { cardContext, followFrame, isInUse, markChosen, openCard } from "./panel.js";

function drawBoard() {
  /** @param {string} selector */
  const count = (selector) => all(selector).length;
  setText(one("#waiting-count"), `(${count(".waiting .call")})`);
  setText(one("#active-count"), `(${count(".active .call")})`);
  setText(one("#units-count"), `(${count(".unit.free")} free of ${count(".unit")})`);
  markChosen();
  drawTimes();
}

function startNewCall() {
  for (const location of all("#new-call [name=location]")) location.focus();
}

onSubmit("#new-call", async (form) => {
  const answer = await sendForm(form, { outage: one("#outage-banner").dataset.outage ?? "" });
  if (!answer.card) return;
  const saved = document.createElement("p");
  const link = document.createElement("a");
  link.href = `/cards/${answer.card}/`;
  link.textContent = link.dataset.opens = answer.card;
  saved.append("✓ Saved as ", link);
  one(".feedback", form).append(saved);
  if (form.contains(document.activeElement)) box(form, "location").focus();
  if (!isInUse()) openCard(answer.card);
});

// The last call's receipt must not be taken for this one's.
on("input", "#new-call", (form) => {
  for (const receipt of all(".feedback > :not(.error)", form)) receipt.remove();
});

onSubmit("#note", async (form) => {
  await sendForm(form, cardContext(form));
});

onSubmit("#close", async (form) => {
  const answer = await sendForm(form, cardContext(form));
  if (answer.ok && form.contains(document.activeElement)) startNewCall();
});

document.addEventListener("keydown", (event) => {
  if (event.altKey && !event.ctrlKey && event.code === "KeyN") {
    event.preventDefault();
    startNewCall();
  }
});

all("form[data-draft]").forEach(restoreDraft);
drawBoard();
setInterval(drawTimes, 250);
follow("/ws/board/", (frame) => {
  if (frame.parts) drawBoard();
  followFrame(frame);
});
