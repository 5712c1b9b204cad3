/** Marks each call that is new or has changed until this desk has seen it, and announces the urgent ones. */

import { addAlertSource } from "../core/alerts.js";
import { all, make, on, oncePerElement } from "../core/dom.js";
import { makeAlert, makeCardLink, makeTimer, readRow } from "./alerts.js";
import { normalizeCode } from "./board_data.js";
import { draftNotes } from "./draft_notes.js";
import { fingerprint, markSeen, seenSoFar } from "./seen.js";
import { makeMark } from "./unsent/rows.js";
import { currentBoard, openCards } from "./unsent/state.js";

// Stands in for the fingerprint of a call that this desk logged, which is not marked as new. The real
// fingerprint replaces it when the row appears.
const LOGGED_HERE = 0;
const ALERT_MARKS = { unpaged: "No page", conflict: "Conflict", changed: "Changed", raise: "Raise?" };

const fingerprintOf = oncePerElement((row) =>
  fingerprint(
    all(".priority, .where b", row)
      .map((each) => each.textContent)
      .join("\n"),
  ),
);
/**
 * A row is identified by the action that opened its card, which is the same before and after it has a number.
 * @param {HTMLElement} row
 */
const keyOf = (row) => row.dataset.opened ?? "";
/** @param {HTMLElement} row */
const isPending = (row) => row.parentElement?.dataset.region === "waiting";
/** @param {string} card */
const rowOf = (card) => document.getElementById(`call-${card}`);
/** @type {Set<string>} rows that this desk has just asked to change */
const changing = new Set();

/** @param {string} card */
export function markCallSeen(card) {
  const row = rowOf(card);
  if (row) markSeen({ [keyOf(row)]: fingerprintOf(row) });
}

/** @returns {[HTMLElement, "new" | "changed"][]} */
function findUnseenRows() {
  const [rows, seen] = [all(".call"), seenSoFar()];
  /** @type {Record<string, number>} */
  const toMarkSeen = {};
  /** @type {[HTMLElement, "new" | "changed"][]} */
  const unseenRows = [];
  for (const row of rows) {
    const [key, current] = [keyOf(row), fingerprintOf(row)];
    const lastSeen = seen?.[key];
    if (lastSeen === current) continue;
    // When a desk first opens the board, only urgent pending calls are marked as new.
    const isOld = !seen?.board && !(isPending(row) && row.classList.contains("urgent"));
    // A change to an active call is not marked here. The server raises an alert until its units have been
    // told.
    if (lastSeen === LOGGED_HERE || isOld || changing.delete(key) || (lastSeen && !isPending(row)))
      toMarkSeen[key] = current;
    else unseenRows.push([row, lastSeen === undefined ? "new" : "changed"]);
  }
  if (!seen?.board || Object.keys(toMarkSeen).length) markSeen({ ...toMarkSeen, board: 1 });
  return unseenRows;
}

/**
 * Return the marks that depend on other rows: a call that waits for a busy unit, or that shares an address.
 * @returns {[HTMLElement, [text: string, kind: string]][]}
 */
function cautionMarks() {
  /** @type {Map<string, string>} for each card, a unit that must finish another call first */
  const waitingFor = new Map();
  const units = [...currentBoard().units.values()];
  for (const { sign, turns } of units)
    for (const assignment of turns.slice(1)) waitingFor.set(assignment.card, sign);
  for (const { turns } of units) waitingFor.delete(turns[0]?.card ?? "");
  /** @type {Map<string, string>} for each address, the first call there */
  const firstAt = new Map();
  return openCards()
    .sort((a, b) => Date.parse(a.received) - Date.parse(b.received))
    .flatMap(({ key, short, fields, hadUnits }) => {
      const [row, address] = [rowOf(key), normalizeCode(fields.location ?? "")];
      const earlierCall = !hadUnits && firstAt.get(address);
      if (address && !firstAt.has(address)) firstAt.set(address, short);
      if (row && waitingFor.has(key)) return [[row, [`Waits for ${waitingFor.get(key)}`, "caution asks"]]];
      return row && earlierCall ? [[row, [`Same address as ${earlierCall}`, "caution"]]] : [];
    });
}

/** @type {ReturnType<typeof findUnseenRows>} */
let unseenCalls = [];

export function drawCallMarks() {
  unseenCalls = findUnseenRows();
  /** @type {Map<HTMLElement, [string, string][]>} */
  const marks = new Map(
    unseenCalls.map(([row, kind]) => [row, [kind === "new" ? ["NEW", "new"] : ["Changed", "news"]]]),
  );
  for (const [kind, label] of Object.entries(ALERT_MARKS)) {
    for (const row of all(`[data-region=alerts] [data-alert=${kind}]`).map((each) =>
      rowOf(each.dataset.call ?? ""),
    )) {
      const others = (row && marks.get(row)?.filter(([text]) => text !== label)) || [];
      if (row) marks.set(row, [...others, [label, `news ${kind}`]]);
    }
  }
  /** @type {ReturnType<typeof cautionMarks>} */
  const noteMarks = draftNotes().flatMap(({ card }) => {
    const row = rowOf(card.key);
    return row && !row.matches(".chosen") ? [[row, ["Note not added", "caution asks"]]] : [];
  });
  for (const [row, mark] of [...cautionMarks(), ...noteMarks])
    marks.set(row, [...(marks.get(row) ?? []), mark]);
  for (const row of new Set([...all(".call[data-news]"), ...marks.keys()])) {
    const rowMarks = marks.get(row) ?? [];
    if (row.dataset.news === rowMarks.join()) continue;
    for (const old of all(".mark:is(.new, .news, .caution)", row)) old.remove();
    row.querySelector(".marks")?.prepend(...rowMarks.map(([text, kind]) => makeMark(text, kind)));
    if (rowMarks.length) row.dataset.news = rowMarks.join();
    else delete row.dataset.news;
  }
}

/** @param {HTMLElement} row @param {"new" | "changed"} kind */
function callAlert(row, kind) {
  const { key, short, what, since } = readRow(row);
  const typed = row.querySelector(".priority")?.textContent;
  const priority = typed === "?" ? "no priority" : `priority ${typed}`;
  const heading = kind === "new" ? `NEW call ${short}, ${priority}` : `Call ${short} changed, ${priority}`;
  const about = { key: `${keyOf(row)} ${fingerprintOf(row)}`, call: key, at: since };
  const seen = make("button", { "data-see-call": key, "aria-label": `Seen ${short}` }, "Seen");
  const rank = row.classList.contains("urgent") ? "new-call" : "changed";
  return makeAlert(rank, about, heading, [`${what} · `, makeTimer(since)], makeCardLink(key, short), seen);
}

const cachedAlerts = {
  new: oncePerElement((row) => callAlert(row, "new")),
  changed: oncePerElement((row) => callAlert(row, "changed")),
};

addAlertSource(() =>
  unseenCalls
    .filter(([row, kind]) => !row.hidden && isPending(row) && (kind !== "new" || row.matches(".urgent")))
    .map(([row, kind]) => cachedAlerts[kind](row)),
);

on("click", "[data-see-call]", (button) => {
  markCallSeen(button.dataset.seeCall ?? "");
  drawCallMarks();
});

/** @param {HTMLElement} row */
function expectChange(row) {
  changing.add(keyOf(row));
  setTimeout(() => changing.delete(keyOf(row)), 5000);
}

document.addEventListener("sending", (event) => {
  const { type, id, card = "", field } = /** @type {CustomEvent} */ (event).detail;
  const row = rowOf(card);
  if (type === "card.open" && !seenSoFar()?.[id]) markSeen({ [id]: LOGGED_HERE });
  if (row) markCallSeen(card);
  if (row && ["location", "priority", "call_type"].includes(field)) expectChange(row);
});

// Do not mark a change that this desk has just undone, whether the row is updated before or after the
// response.
document.addEventListener("sent", (event) => {
  const { type, answer } = /** @type {CustomEvent} */ (event).detail;
  const row = type === "undo" && rowOf(answer.card);
  if (!row) return;
  markCallSeen(answer.card);
  expectChange(row);
  drawCallMarks();
});

// Redraw when another of this desk's windows marks something as seen.
window.addEventListener("storage", drawCallMarks);
