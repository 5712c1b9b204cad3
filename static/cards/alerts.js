/** Alerts that the browser raises by itself, from the board and the clock. */

import { addAlertSource } from "../core/alerts.js";
import { isPast } from "../core/clock.js";
import { all, make, on } from "../core/dom.js";
import { outageContext } from "../outages/live.js";
import { hex, statusLabel } from "./board_data.js";
import { locationText } from "./emergencies.js";
import { markSeen, seenSoFar } from "./seen.js";
import { currentBoard, shortName } from "./unsent/state.js";

const canAct = document.body.hasAttribute("data-works");

/**
 * Build an alert. Its buttons are left out for a user who cannot act on it.
 * @param {string} kind one of the kinds that core/alerts.js ranks
 * @param {{key: string, call?: string, at?: string | null}} about
 * @param {string} heading
 * @param {(Node | string | false | null | undefined)[]} detail
 * @param {(HTMLElement | false | undefined)[]} buttons
 */
export function makeAlert(kind, { key, call, at }, heading, detail, ...buttons) {
  const attributes = { "data-alert": kind, "data-key": key, "data-call": call, "data-at": at };
  const shown = canAct ? buttons.filter((each) => each instanceof HTMLElement) : [];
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
export const makeTimer = (since) => since && make("time", { "data-since": since });

/** @param {string} key @param {string} short */
export const makeCardLink = (key, short) =>
  make("a", { class: "button to-card", href: `/cards/${key}/`, "data-opens": key }, `Open ${short}`);

/** @param {import("./board_data.js").Unit} unit */
function unitAlert(unit) {
  const { sign, emergency, turns } = unit;
  const [first] = turns;
  if (emergency) {
    const card = first?.card ?? unit.emergencyOn ?? "";
    const where = first ? `${statusLabel(first.status)} · ${first.type} · ` : "";
    return makeAlert(
      "emergency",
      { key: `${sign} ${emergency}`, call: card, at: emergency },
      `EMERGENCY: ${sign} needs help`,
      [make("b", {}, locationText(unit)), ` · ${where}`, makeTimer(emergency), " ago"],
      Boolean(card) && makeCardLink(card, shortName(card)),
      make(
        "button",
        { "data-prompt": "safe", "data-title": `Is ${sign} safe?`, "data-unit": sign, "data-over": "yes" },
        "End emergency…",
      ),
    );
  }
  if (!isPast(unit.due)) return null;
  const assignment = turns.find((each) => isPast(each.due));
  const { status, since, place } = assignment ?? unit;
  // Once a unit is on scene, its silence may mean that it is in danger.
  const needsStatusCheck = ["arrived", "transporting"].includes(status);
  // If this desk's filter hides the unit, its routine alerts are left to the desk that shows it.
  if (!needsStatusCheck && document.getElementById(`unit-${hex(sign)}`)?.hidden) return null;
  return makeAlert(
    needsStatusCheck ? "check" : "unit",
    { key: `${sign} ${unit.due}`, call: assignment?.card, at: unit.due },
    needsStatusCheck ? `! ${sign} status check overdue` : `! ${sign} overdue`,
    [
      `${assignment ? statusLabel(status) : unit.label} `,
      makeTimer(since),
      ...[assignment && `${assignment.short} ${assignment.type}`, place].map((each) => each && ` · ${each}`),
    ],
    make(
      "button",
      { "data-send": "unit.check", "data-unit": sign, "aria-label": `${sign}: Unit is OK` },
      "Unit is OK",
    ),
    assignment && makeCardLink(assignment.card, assignment.short),
  );
}

/** @param {HTMLElement} row @returns {{key: string, short: string, what: string, since: string | undefined}} */
export function readRow(row) {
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
function markAlert(mark) {
  const row = /** @type {HTMLElement} */ (mark.closest(".call"));
  const { due, to } = mark.dataset;
  // An urgent call that this desk has not seen yet already has an alert.
  const isAnnounced = mark.matches(".urgent[data-news^=NEW] .waited");
  if (row.hidden || isAnnounced || (due && !isPast(due))) return null;
  const { key, short, what, since } = readRow(row);
  const about = {
    key: `${mark.className.replace(" overdue", "")} ${key} ${due}`,
    call: key,
    at: due ?? since,
  };
  const open = makeCardLink(key, short);
  if (to) {
    const button = make(
      "button",
      { "data-send": "card.receive", "data-card": key, "data-to": to },
      "They received it",
    );
    return makeAlert(
      "handoff",
      about,
      `! ${to} has not acknowledged ${short}`,
      [`Reach them by voice · ${what}`],
      button,
      open,
    );
  }
  if (!due) {
    const { prompt, title, text, asks = "{}" } = mark.dataset;
    const button = make(
      "button",
      { "data-prompt": prompt, "data-card": key, "data-title": title, "data-text": text, "data-asks": asks },
      mark.textContent,
    );
    return makeAlert("urgent-call", about, `! No unit is free for ${short}`, [what], button, open);
  }
  const snooze = make(
    "button",
    { "data-send": "timer.acknowledge", "data-card": key, "aria-label": `Restart timer of ${short}` },
    "Restart timer",
  );
  const kind = row.classList.contains("urgent") ? "urgent-call" : "overdue";
  return makeAlert(
    kind,
    about,
    `! Call ${short} overdue`,
    ["Pending ", makeTimer(since), ` · ${what}`],
    open,
    snooze,
  );
}

/** Return an alert for each BOLO that this desk has not marked as seen. */
function newBoloAlerts() {
  const seen = seenSoFar() ?? {};
  return all(".lookout")
    .filter((bolo) => !seen[bolo.id])
    .map((bolo) => {
      const text = bolo.querySelector(".text")?.textContent;
      const button = make("button", { "data-mark-seen": bolo.id }, "Seen");
      return makeAlert("news", { key: bolo.id, at: bolo.dataset.at }, "New BOLO", [text], button);
    });
}

addAlertSource(() => [...currentBoard().units.values()].flatMap((unit) => unitAlert(unit) ?? []));
addAlertSource(() =>
  all(".call :is(.waited, .handoff, .no-units.is-due)").flatMap((mark) => markAlert(mark) ?? []),
);
addAlertSource(newBoloAlerts);

on("click", "[data-mark-seen]", (button) => markSeen({ [button.dataset.markSeen ?? ""]: 1 }));
on("click", "#bolos > summary", () => markSeen(Object.fromEntries(all(".lookout").map(({ id }) => [id, 1]))));
document.addEventListener("sending", (event) => {
  const { type, id } = /** @type {CustomEvent} */ (event).detail;
  if (type === "lookout.post") markSeen({ [`lookout-${id}`]: 1 });
});
