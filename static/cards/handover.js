/**
 * The shift handover dialog. It lists what the relief must know from this screen's own data, so it works
 * without the server.
 */

import { rankedAlerts } from "../core/alerts.js";
import { isPast, timeText } from "../core/clock.js";
import { shut } from "../core/dialogs.js";
import { all, make, one, setChildren } from "../core/dom.js";
import { notice } from "../core/feedback.js";
import { onSubmit, sendForm } from "../core/forms.js";
import { heldSteps, othersSteps } from "../core/outbox.js";
import { outageContext } from "../outages/live.js";
import { timerOf } from "./alerts.js";
import { halfTaken } from "./calls.js";
import { labelOf, titleOf } from "./facts.js";
import { placeFor, unitsOn } from "./held/effects.js";
import { board } from "./held/ledger.js";
import { describe } from "./held/words.js";
import { notesLeft } from "./notes_left.js";
import { callsInOrder } from "./picks.js";
import { markSeen, seenSoFar } from "./seen.js";

/** @typedef {Parameters<typeof make>[2][]} Line */

/** @param {import("./facts.js").Card} card @returns {Line} */
function callLine(card) {
  const units = unitsOn(board(), card.key).map(({ sign, turns }) => {
    const { card: first, short, status = "", place } = turns[0] ?? {};
    if (first !== card.key) return `${sign} is on ${short} first`;
    const elsewhere = place === placeFor(status, card.fields.location) ? "" : ` (${place})`;
    return `${sign} ${labelOf(status).toLowerCase()}${elsewhere}`;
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
    make("b", {}, titleOf(card)),
    start,
    timerOf(card.received),
    ...more.map((each) => each && ` · ${each}`),
  ];
}

/**
 * Describe a unit. If it is overdue on one of its calls, the line is about that call.
 * @param {import("./facts.js").Unit} unit
 * @returns {Line}
 */
function unitLine(unit) {
  const turn = unit.turns.find((each) => isPast(each.due));
  const { since, place } = turn ?? unit;
  const status = turn ? `${labelOf(turn.status)} on ${turn.short}` : unit.label;
  return [make("b", {}, unit.sign), ` ${status} `, timerOf(since), ` ${place || unit.details.reason || ""}`];
}

let greeted = "";

/**
 * Show the handover note to the relief. It gets its own notice, because it would be missed among a busy
 * board's alerts.
 */
function greetRelief() {
  const [line] = all("[data-handover]");
  const { handover: key = "", to, from, position: left } = line?.dataset ?? {};
  const { username, position } = document.body.dataset;
  const isMine =
    to?.toLowerCase() === username?.toLowerCase() || (left && left === position && from !== username);
  if (!line || !isMine || key === greeted || seenSoFar()?.[key]) return;
  greeted = key;
  const shown = notice(`Handover from ${from}. ${line.querySelector(".text")?.textContent ?? ""}`, {
    "Show what is open": () => one("[data-dialog=handover]").click(),
  });
  shown.classList.add("question");
  shown.addEventListener("click", ({ target }) => target !== shown && markSeen({ [key]: 1 }));
}

export function drawHandover() {
  greetRelief();
  if (!one("#handover").hasAttribute("open")) return;
  const [calls, units] = [callsInOrder(), [...board().units.values()]];
  const pending = calls.filter((card) => !unitsOn(board(), card.key).length);
  const timers = ["check", "unit", "overdue", "urgent-call", "new-call", "news"];
  const others = rankedAlerts().filter((alert) => !timers.includes(alert.dataset.alert ?? ""));
  /** @type {Record<string, Line[]>} */
  const lists = {
    Overdue: [
      ...units.filter((unit) => isPast(unit.due)).map(unitLine),
      ...pending.filter((card) => isPast(card.due)).map(callLine),
    ],
    "Other alerts": others.map((alert) =>
      all("strong, .detail", alert).map((each) => `${each.textContent} `),
    ),
    "On hold": [
      ...calls.filter((card) => card.isIncomplete).map(callLine),
      ...halfTaken().map((summary) => [`Not saved: ${summary}`]),
      ...notesLeft().map(({ card, text }) => [`Note not added to ${card.short}: ${text}`]),
    ],
    "Unsent at this workstation": [...heldSteps(), ...othersSteps()].map(({ action }) => [
      `${timeText(Date.parse(action.at ?? ""))} ${describe(action)}`,
    ]),
    BOLOs: all(".lookout .text").map((each) => [each.textContent]),
    "Busy or out of service": units.filter((unit) => ["busy", "out"].includes(unit.status)).map(unitLine),
    Pending: pending.map(callLine),
    Active: calls.filter((card) => !pending.includes(card)).map(callLine),
  };
  const shown = Object.entries(lists).flatMap(([heading, lines]) => [
    make("h3", {}, `${heading}: ${lines.length || "none"}`),
    ...lines.map((line) => make("p", {}, ...line)),
  ]);
  setChildren(one("#handover-lists"), shown);
}

const STAY =
  "The handover has not been sent yet. Keep this page open, and stay signed in, until the server is back.";
/** @type {HTMLElement | null} */
let stay = null;

function sayLogged() {
  const signOut = { "Sign out": () => /** @type {HTMLFormElement} */ (one("form.who")).requestSubmit() };
  notice("The handover is logged. Sign out, so that your relief can sign in.", signOut).classList.add(
    "question",
  );
}

// Say that an unsent handover is logged once the server has it, but not if it was taken back or went to the
// review list.
document.addEventListener("held-changed", (event) => {
  if (!stay || heldSteps().some(({ action }) => action.type === "shift.hand_over")) return;
  const { sent, isInReview } = /** @type {CustomEvent} */ (event).detail;
  stay.remove();
  stay = null;
  if (sent?.action.type === "shift.hand_over" && !isInReview) sayLogged();
});

onSubmit("#handover form", async (form) => {
  const unsent = heldSteps().length;
  const answer = await sendForm(form, outageContext(), {
    more: { unsent: String(unsent + othersSteps().length) },
  });
  if (!answer.ok) return;
  shut();
  if (!answer.isHeld) return sayLogged();
  stay?.remove();
  stay = notice(STAY);
  stay.classList.add("question");
});
