/**
 * The shift handover dialog. It lists what the relief must know from this screen's own data, so it works
 * without the server.
 */

import { rankedAlerts } from "../core/alerts.js";
import { isPast, timeText } from "../core/clock.js";
import { closeDialog } from "../core/dialogs.js";
import { all, make, one, setChildren } from "../core/dom.js";
import { showNotice } from "../core/feedback.js";
import { onSubmit, sendForm } from "../core/forms.js";
import { otherUsersSteps, unsentSteps } from "../core/outbox.js";
import { outageContext } from "../outages/live.js";
import { makeTimer } from "./alerts.js";
import { cardTitle, statusLabel } from "./board_data.js";
import { draftNotes } from "./draft_notes.js";
import { unsavedCalls } from "./new_call.js";
import { callsInOrder } from "./picks.js";
import { markSeen, seenSoFar } from "./seen.js";
import { placeFor, unitsOn } from "./unsent/effects.js";
import { currentBoard } from "./unsent/state.js";
import { describeAction } from "./unsent/summaries.js";

/** @typedef {Parameters<typeof make>[2][]} Line */

/** @param {import("./board_data.js").Card} card @returns {Line} */
function callLine(card) {
  const units = unitsOn(currentBoard(), card.key).map(({ sign, turns }) => {
    const { card: first, short, status = "", place } = turns[0] ?? {};
    if (first !== card.key) return `${sign} is on ${short} first`;
    const elsewhere = place === placeFor(status, card.fields.location) ? "" : ` (${place})`;
    return `${sign} ${statusLabel(status).toLowerCase()}${elsewhere}`;
  });
  const relay = card.relay && `with relay ${card.relay}${card.isReceived ? "" : ", not acknowledged"}`;
  const [note] = card.notes;
  const more = [
    card.fields.narrative?.slice(0, 120),
    ...units,
    relay,
    ...(card.hazards ?? []).map((text) => `⚠ ${text}`),
    note && `Note: ${note[1].slice(0, 120)}`,
  ];
  const start = ` · priority ${card.fields.priority || "not set"} · `;
  return [
    make("b", {}, cardTitle(card)),
    start,
    makeTimer(card.received),
    ...more.map((each) => each && ` · ${each}`),
  ];
}

/**
 * Describe a unit. If it is overdue on one of its calls, the line is about that call.
 * @param {import("./board_data.js").Unit} unit
 * @returns {Line}
 */
function unitLine(unit) {
  const assignment = unit.turns.find((each) => isPast(each.due));
  const { since, place } = assignment ?? unit;
  const status = assignment ? `${statusLabel(assignment.status)} on ${assignment.short}` : unit.label;
  return [
    make("b", {}, unit.sign),
    ` ${status} `,
    makeTimer(since),
    ` ${place || unit.details.reason || ""}`,
  ];
}

let shownHandover = "";

/**
 * Show the handover note to the relief. It gets its own notice, because it would be missed among a busy
 * board's alerts.
 */
function showHandoverNotice() {
  const [line] = all("[data-handover]");
  const { handover: key = "", to, from, position: fromPosition } = line?.dataset ?? {};
  const { username, position } = document.body.dataset;
  const isMine =
    to?.toLowerCase() === username?.toLowerCase() ||
    (fromPosition && fromPosition === position && from !== username);
  if (!line || !isMine || key === shownHandover || seenSoFar()?.[key]) return;
  shownHandover = key;
  const shown = showNotice(`Handover from ${from}. ${line.querySelector(".text")?.textContent ?? ""}`, {
    "Show what is open": () => one("[data-dialog=handover]").click(),
  });
  shown.classList.add("question");
  shown.addEventListener("click", ({ target }) => target !== shown && markSeen({ [key]: 1 }));
}

export function drawHandover() {
  showHandoverNotice();
  if (!one("#handover").hasAttribute("open")) return;
  const [calls, units] = [callsInOrder(), [...currentBoard().units.values()]];
  const pending = calls.filter((card) => !unitsOn(currentBoard(), card.key).length);
  const timers = ["check", "unit", "overdue", "urgent-call", "new-call", "news"];
  const others = rankedAlerts().filter((alert) => !timers.includes(alert.dataset.alert ?? ""));
  /** @type {Record<string, Line[]>} */
  const sections = {
    Overdue: [
      ...units.filter((unit) => isPast(unit.due)).map(unitLine),
      ...pending.filter((card) => isPast(card.due)).map(callLine),
    ],
    "Other alerts": others.map((alert) =>
      all("strong, .detail", alert).map((each) => `${each.textContent} `),
    ),
    "On hold": [
      ...calls.filter((card) => card.isIncomplete).map(callLine),
      ...unsavedCalls().map((summary) => [`Not saved: ${summary}`]),
      ...draftNotes().map(({ card, text }) => [`Note not added to ${card.short}: ${text}`]),
    ],
    "Unsent at this workstation": [...unsentSteps(), ...otherUsersSteps()].map(({ action }) => [
      `${timeText(Date.parse(action.at ?? ""))} ${describeAction(action)}`,
    ]),
    BOLOs: all(".lookout .text").map((each) => [each.textContent]),
    "Busy or out of service": units.filter((unit) => ["busy", "out"].includes(unit.status)).map(unitLine),
    Pending: pending.map(callLine),
    Active: calls.filter((card) => !pending.includes(card)).map(callLine),
  };
  const shown = Object.entries(sections).flatMap(([heading, lines]) => [
    make("h3", {}, `${heading}: ${lines.length || "none"}`),
    ...lines.map((line) => make("p", {}, ...line)),
  ]);
  setChildren(one("#handover-lists"), shown);
}

const UNSENT_MESSAGE =
  "The handover has not been sent yet. Keep this page open, and stay signed in, until the server is back.";
/** @type {HTMLElement | null} */
let unsentNotice = null;

function showLoggedNotice() {
  const signOut = { "Sign out": () => /** @type {HTMLFormElement} */ (one("form.who")).requestSubmit() };
  showNotice("The handover is logged. Sign out, so that your relief can sign in.", signOut).classList.add(
    "question",
  );
}

// Say that an unsent handover is logged once the server has it, but not if it was taken back or went to the
// review list.
document.addEventListener("held-changed", (event) => {
  if (!unsentNotice || unsentSteps().some(({ action }) => action.type === "shift.hand_over")) return;
  const { sent, isInReview } = /** @type {CustomEvent} */ (event).detail;
  unsentNotice.remove();
  unsentNotice = null;
  if (sent?.action.type === "shift.hand_over" && !isInReview) showLoggedNotice();
});

onSubmit("#handover form", async (form) => {
  const unsent = unsentSteps().length;
  const answer = await sendForm(form, outageContext(), {
    more: { unsent: String(unsent + otherUsersSteps().length) },
  });
  if (!answer.ok) return;
  closeDialog();
  if (!answer.isHeld) return showLoggedNotice();
  unsentNotice?.remove();
  unsentNotice = showNotice(UNSENT_MESSAGE);
  unsentNotice.classList.add("question");
});
