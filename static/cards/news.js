/** Marks each call that is new or has changed until this desk has seen it, and announces the urgent ones. */

import { addAlertSource } from "../core/alerts.js";
import { all, make, on, oncePerElement } from "../core/dom.js";
import { alertOf, factsOfRow, linkTo, timerOf } from "./alerts.js";
import { code } from "./facts.js";
import { board, openCards } from "./held/ledger.js";
import { markOf } from "./held/rows.js";
import { notesLeft } from "./notes_left.js";
import { fingerprint, markSeen, seenSoFar } from "./seen.js";

// Stands in for the fingerprint of a call that this desk logged, which is not marked as new. The real
// fingerprint replaces it when the row appears.
const OWN = 0;
const FROM_SERVER = { conflict: "Conflict", changed: "Changed", raise: "Raise?" };

const printOf = oncePerElement((row) =>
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
export function seeCall(card) {
  const row = rowOf(card);
  if (row) markSeen({ [keyOf(row)]: printOf(row) });
}

/** @returns {[HTMLElement, "new" | "changed"][]} */
function unseen() {
  const [rows, seen] = [all(".call"), seenSoFar()];
  /** @type {Record<string, number>} */
  const noNews = {};
  /** @type {[HTMLElement, "new" | "changed"][]} */
  const found = [];
  for (const row of rows) {
    const [key, print] = [keyOf(row), printOf(row)];
    const was = seen?.[key];
    if (was === print) continue;
    // When a desk first opens the board, only urgent pending calls are marked as new.
    const isOld = !seen?.board && !(isPending(row) && row.classList.contains("urgent"));
    // A change to an active call is not marked here. The server raises an alert until its units have been
    // told.
    if (was === OWN || isOld || changing.delete(key) || (was && !isPending(row))) noNews[key] = print;
    else found.push([row, was === undefined ? "new" : "changed"]);
  }
  if (!seen?.board || Object.keys(noNews).length) markSeen({ ...noNews, board: 1 });
  return found;
}

/**
 * Return the marks that depend on other rows: a call that waits for a busy unit, or that shares an address.
 * @returns {[HTMLElement, [text: string, kind: string]][]}
 */
function cautions() {
  /** @type {Map<string, string>} for each card, a unit that must finish another call first */
  const waitingFor = new Map();
  const units = [...board().units.values()];
  for (const { sign, turns } of units) for (const turn of turns.slice(1)) waitingFor.set(turn.card, sign);
  for (const { turns } of units) waitingFor.delete(turns[0]?.card ?? "");
  /** @type {Map<string, string>} for each address, the first call there */
  const firstAt = new Map();
  return openCards()
    .sort((a, b) => Date.parse(a.received) - Date.parse(b.received))
    .flatMap(({ key, short, fields, hadUnits }) => {
      const [row, address] = [rowOf(key), code(fields.location ?? "")];
      const twin = !hadUnits && firstAt.get(address);
      if (address && !firstAt.has(address)) firstAt.set(address, short);
      if (row && waitingFor.has(key)) return [[row, [`Waits for ${waitingFor.get(key)}`, "caution asks"]]];
      return row && twin ? [[row, [`Same address as ${twin}`, "caution"]]] : [];
    });
}

/** @type {ReturnType<typeof unseen>} */
let news = [];

export function drawNews() {
  news = unseen();
  /** @type {Map<HTMLElement, [string, string][]>} */
  const marks = new Map(
    news.map(([row, kind]) => [row, [kind === "new" ? ["NEW", "new"] : ["Changed", "news"]]]),
  );
  for (const [kind, label] of Object.entries(FROM_SERVER)) {
    for (const row of all(`[data-region=alerts] [data-alert=${kind}]`).map((each) =>
      rowOf(each.dataset.call ?? ""),
    )) {
      const others = (row && marks.get(row)?.filter(([text]) => text !== label)) || [];
      if (row) marks.set(row, [...others, [label, `news ${kind}`]]);
    }
  }
  /** @type {ReturnType<typeof cautions>} */
  const left = notesLeft().flatMap(({ card }) => {
    const row = rowOf(card.key);
    return row && !row.matches(".chosen") ? [[row, ["Note not added", "caution asks"]]] : [];
  });
  for (const [row, mark] of [...cautions(), ...left]) marks.set(row, [...(marks.get(row) ?? []), mark]);
  for (const row of new Set([...all(".call[data-news]"), ...marks.keys()])) {
    const wanted = marks.get(row) ?? [];
    if (row.dataset.news === wanted.join()) continue;
    for (const old of all(".mark:is(.new, .news, .caution)", row)) old.remove();
    row.querySelector(".marks")?.prepend(...wanted.map(([text, kind]) => markOf(text, kind)));
    if (wanted.length) row.dataset.news = wanted.join();
    else delete row.dataset.news;
  }
}

/** @param {HTMLElement} row @param {"new" | "changed"} kind */
function alertAbout(row, kind) {
  const { key, short, what, since } = factsOfRow(row);
  const typed = row.querySelector(".priority")?.textContent;
  const priority = typed === "?" ? "no priority" : `priority ${typed}`;
  const heading = kind === "new" ? `NEW call ${short}, ${priority}` : `Call ${short} changed, ${priority}`;
  const about = { key: `${keyOf(row)} ${printOf(row)}`, call: key, at: since };
  const seen = make("button", { "data-see-call": key, "aria-label": `Seen ${short}` }, "Seen");
  const rank = row.classList.contains("urgent") ? "new-call" : "changed";
  return alertOf(rank, about, heading, [`${what} · `, timerOf(since)], linkTo(key, short), seen);
}

const alertsAbout = {
  new: oncePerElement((row) => alertAbout(row, "new")),
  changed: oncePerElement((row) => alertAbout(row, "changed")),
};

addAlertSource(() =>
  news
    .filter(([row, kind]) => !row.hidden && isPending(row) && (kind !== "new" || row.matches(".urgent")))
    .map(([row, kind]) => alertsAbout[kind](row)),
);

on("click", "[data-see-call]", (button) => {
  seeCall(button.dataset.seeCall ?? "");
  drawNews();
});

/** @param {HTMLElement} row */
function expectChange(row) {
  changing.add(keyOf(row));
  setTimeout(() => changing.delete(keyOf(row)), 5000);
}

document.addEventListener("sending", (event) => {
  const { type, id, card = "", field } = /** @type {CustomEvent} */ (event).detail;
  const row = rowOf(card);
  if (type === "card.open" && !seenSoFar()?.[id]) markSeen({ [id]: OWN });
  if (row) seeCall(card);
  if (row && ["location", "priority", "call_type"].includes(field)) expectChange(row);
});

// Do not mark a change that this desk has just undone, whether the row is updated before or after the
// response.
document.addEventListener("sent", (event) => {
  const { type, answer } = /** @type {CustomEvent} */ (event).detail;
  const row = type === "undo" && rowOf(answer.card);
  if (!row) return;
  seeCall(answer.card);
  expectChange(row);
  drawNews();
});

// Redraw when another of this desk's windows marks something as seen.
window.addEventListener("storage", drawNews);
