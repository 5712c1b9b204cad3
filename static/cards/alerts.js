/** Alerts that the browser raises by itself, from the board and the clock. */

import { addAlertSource } from "../core/alerts.js";
import { isPast } from "../core/clock.js";
import { all, make, on } from "../core/dom.js";
import { outageContext } from "../outages/live.js";
import { placeInWords } from "./emergencies.js";
import { hex, labelOf } from "./facts.js";
import { board, shortName } from "./held/ledger.js";
import { markSeen, seenSoFar } from "./seen.js";

const works = document.body.hasAttribute("data-works");

/**
 * Build an alert. Its buttons are left out for a user who cannot act on it.
 * @param {string} kind one of the kinds that core/alerts.js ranks
 * @param {{key: string, call?: string, at?: string | null}} about
 * @param {string} heading
 * @param {(Node | string | false | null | undefined)[]} detail
 * @param {(HTMLElement | false | undefined)[]} buttons
 */
export function alertOf(kind, { key, call, at }, heading, detail, ...buttons) {
  const attributes = { "data-alert": kind, "data-key": key, "data-call": call, "data-at": at };
  const shown = works ? buttons.filter((each) => each instanceof HTMLElement) : [];
  for (const [index, button] of shown.entries()) button.id = `alert-${kind}-${hex(key)}-${index}`;
  return make(
    "p",
    { class: "alert", ...attributes, "data-about": "", "data-outage": outageContext().outage },
    make("strong", {}, heading),
    make("span", { class: "detail" }, ...detail),
    ...shown,
  );
}

/** @param {string | null | undefined} since */
export const timerOf = (since) => since && make("time", { "data-since": since });

/** @param {string} key @param {string} short */
export const linkTo = (key, short) =>
  make("a", { class: "button to-card", href: `/cards/${key}/`, "data-opens": key }, `Open ${short}`);

/** @param {import("./facts.js").Unit} unit */
function aboutUnit(unit) {
  const { sign, emergency, turns } = unit;
  const [first] = turns;
  if (emergency) {
    const card = first?.card ?? unit.emergencyOn ?? "";
    const where = first ? `${labelOf(first.status)} · ${first.type} · ` : "";
    return alertOf(
      "emergency",
      { key: `${sign} ${emergency}`, call: card, at: emergency },
      `EMERGENCY: ${sign} needs help`,
      [make("b", {}, placeInWords(unit)), ` · ${where}`, timerOf(emergency), " ago"],
      Boolean(card) && linkTo(card, shortName(card)),
      make(
        "button",
        { "data-prompt": "safe", "data-title": `Is ${sign} safe?`, "data-unit": sign, "data-over": "yes" },
        "End emergency…",
      ),
    );
  }
  if (!isPast(unit.due)) return null;
  const turn = turns.find((each) => isPast(each.due));
  const { status, since, place } = turn ?? unit;
  // Once a unit is on scene, its silence may mean that it is in danger.
  const isCheck = ["arrived", "transporting"].includes(status);
  // If this desk's filter hides the unit, its routine alerts are left to the desk that shows it.
  if (!isCheck && document.getElementById(`unit-${hex(sign)}`)?.hidden) return null;
  return alertOf(
    isCheck ? "check" : "unit",
    { key: `${sign} ${unit.due}`, call: turn?.card, at: unit.due },
    isCheck ? `! ${sign} status check overdue` : `! ${sign} overdue`,
    [
      `${turn ? labelOf(status) : unit.label} `,
      timerOf(since),
      ...[turn && `${turn.short} ${turn.type}`, place].map((each) => each && ` · ${each}`),
    ],
    make(
      "button",
      { "data-send": "unit.check", "data-unit": sign, "aria-label": `${sign}: Unit is OK` },
      "Unit is OK",
    ),
    turn && linkTo(turn.card, turn.short),
  );
}

/** @param {HTMLElement} row @returns {{key: string, short: string, what: string, since: string | undefined}} */
export function factsOfRow(row) {
  /** @param {string} selector */
  const text = (selector) => row.querySelector(selector)?.textContent?.trim() ?? "";
  const what = [text(".type"), text(".where b")].filter(Boolean).join(" · ");
  return {
    key: row.dataset.call ?? "",
    short: text(".number"),
    what,
    since: all(".elapsed", row)[0]?.dataset.since,
  };
}

/**
 * Return the alert for a mark on a call's row: overdue, handoff not acknowledged, or no unit free.
 * @param {HTMLElement} mark
 */
function aboutMark(mark) {
  const row = /** @type {HTMLElement} */ (mark.closest(".call"));
  const { due, to } = mark.dataset;
  // An urgent call that this desk has not seen yet already has an alert.
  const isAnnounced = mark.matches(".urgent[data-news^=NEW] .waited");
  if (row.hidden || isAnnounced || (due && !isPast(due))) return null;
  const { key, short, what, since } = factsOfRow(row);
  const about = {
    key: `${mark.className.replace(" overdue", "")} ${key} ${due}`,
    call: key,
    at: due ?? since,
  };
  const open = linkTo(key, short);
  if (to) {
    const button = make(
      "button",
      { "data-send": "card.receive", "data-card": key, "data-to": to },
      "They received it",
    );
    return alertOf(
      "handoff",
      about,
      `! ${to} has not acknowledged ${short}`,
      [`Reach them by voice · ${what}`],
      button,
      open,
    );
  }
  if (!due) {
    const { prompt, title, text } = mark.dataset;
    const button = make(
      "button",
      { "data-prompt": prompt, "data-card": key, "data-title": title, "data-text": text },
      mark.textContent,
    );
    return alertOf("urgent-call", about, `! No unit is free for ${short}`, [what], button, open);
  }
  const snooze = make(
    "button",
    { "data-send": "timer.acknowledge", "data-card": key, "aria-label": `Restart timer of ${short}` },
    "Restart timer",
  );
  const kind = row.classList.contains("urgent") ? "urgent-call" : "overdue";
  return alertOf(
    kind,
    about,
    `! Call ${short} overdue`,
    ["Pending ", timerOf(since), ` · ${what}`],
    open,
    snooze,
  );
}

/** Return an alert for each BOLO that this desk has not marked as seen. */
function news() {
  const seen = seenSoFar() ?? {};
  return all(".lookout")
    .filter((bolo) => !seen[bolo.id])
    .map((bolo) => {
      const text = bolo.querySelector(".text")?.textContent;
      const button = make("button", { "data-mark-seen": bolo.id }, "Seen");
      return alertOf("news", { key: bolo.id, at: bolo.dataset.at }, "New BOLO", [text], button);
    });
}

addAlertSource(() => [...board().units.values()].flatMap((unit) => aboutUnit(unit) ?? []));
addAlertSource(() =>
  all(".call :is(.waited, .handoff, .no-units.is-due)").flatMap((mark) => aboutMark(mark) ?? []),
);
addAlertSource(news);

on("click", "[data-mark-seen]", (button) => markSeen({ [button.dataset.markSeen ?? ""]: 1 }));
on("click", "#bolos > summary", () => markSeen(Object.fromEntries(all(".lookout").map(({ id }) => [id, 1]))));
document.addEventListener("sending", (event) => {
  const { type, id } = /** @type {CustomEvent} */ (event).detail;
  if (type === "lookout.post") markSeen({ [`lookout-${id}`]: 1 });
});
