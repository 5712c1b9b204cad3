/** Draws a call that has unsent work on the relay page. It mirrors templates/cards/relayed_call.html. */

import { timeText } from "../core/clock.js";
import { all, make, one } from "../core/dom.js";
import { outageContext } from "../outages/live.js";
import { makeTimer } from "./alerts.js";
import { hex, priorityOf, statusLabel } from "./board_data.js";
import { hazardsOf, stampButton } from "./card_copy.js";
import { DETAILS, STAMPS } from "./description.js";
import { unitsOn } from "./unsent/effects.js";
import { makeChip, makeMark } from "./unsent/rows.js";
import { currentBoard, shortName } from "./unsent/state.js";

/**
 * @param {Record<string, string>} fields
 * @returns {(string | HTMLElement)[]} the detail fields, such as the caller and the phone number
 */
function detailsOf(fields) {
  return DETAILS.filter(({ name }) => fields[name]).flatMap(({ name, label, isPhoneNumber }, index) => {
    const text = fields[name] ?? "";
    const link = { class: "phone-number", href: `tel:${text.replace(/[^+0-9]/g, "")}` };
    return [`${index > 0 ? " · " : ""}${label}: `, isPhoneNumber ? make("a", link, text) : text];
  });
}

/**
 * @param {import("./board_data.js").Card} card
 * @param {HTMLElement | undefined} original the server's sheet
 */
export function sheetOf(card, original) {
  const { key, short, relay, fields } = card;
  const [id, units] = [`relayed-${key}`, unitsOn(currentBoard(), key)];
  /** @param {string} prompt @param {string} label @param {string} title @param {boolean} [isNext] */
  const button = (prompt, label, title, isNext) =>
    make(
      "button",
      {
        id: `${id}-${prompt}`,
        class: isNext ? "primary" : null,
        "data-prompt": prompt,
        "data-title": `${title} #${short}`,
        "data-relay": relay,
      },
      label,
    );
  const unitLines = units.map((unit) => {
    const assignment = /** @type {import("./board_data.js").Assignment} */ (
      unit.turns.find((each) => each.card === key)
    );
    const next = STAMPS.find(({ name }) => name === assignment.status)?.usualNext || "cleared";
    const status = make("span", {}, `${statusLabel(assignment.status)} `, makeTimer(assignment.since));
    const label = `Mark ${next === "cleared" ? "clear" : statusLabel(next).toLowerCase()}`;
    return make(
      "div",
      { class: "relayed-unit" },
      makeChip(`${id}-unit-${hex(unit.sign)}`, unit, assignment),
      status,
      stampButton(card, unit, next, label),
    );
  });
  const details = detailsOf(fields);
  const change =
    original && document.getElementById(`alert-changed-${key}`)
      ? all(".callout:has(b), [data-kind=changed]", original)
      : [];
  const receive = {
    id: `${id}-receive`,
    class: "to-acknowledge",
    "data-send": "card.receive",
    "data-to": relay,
  };
  const attributes = {
    id,
    class: `sheet${priorityOf(fields.priority ?? "").urgent ? " urgent" : ""}`,
    "data-at": relay,
    "data-about": "",
  };
  return make(
    "li",
    {
      ...attributes,
      "data-order": original?.dataset.order ?? `0 ${short}`,
      "data-card": key,
      "data-outage": outageContext().outage,
    },
    !card.isReceived && make("button", receive, `NEW. Acknowledge #${short}`),
    ...change.map((each) => each.cloneNode(true)),
    make(
      "h3",
      {},
      make("span", { class: "priority" }, fields.priority || "?"),
      ` #${short} ${fields.call_type} `,
      makeTimer(card.received),
      " ",
      makeMark("Unsent", "unsent"),
    ),
    make("p", { class: "hazard-note", "data-help-away": "", hidden: "" }),
    make("p", { class: "place" }, fields.location || "No location"),
    ...hazardsOf(card),
    make("p", { class: "said" }, fields.narrative),
    details.length > 0 && make("p", {}, ...details),
    ...card.involved.map((line) => make("p", {}, line)),
    ...[...card.notes]
      .reverse()
      .map(([at, text]) => make("p", { class: "said" }, `${timeText(Date.parse(at)).slice(0, 5)} ${text}`)),
    ...unitLines,
    make(
      "div",
      { class: "buttons" },
      button("assign", "Assign…", "Assign a unit to", !units.length && !card.isAnswered),
      button("note", "Note…", "Note on"),
      button("close", "Close…", "Close", !units.length && card.isAnswered),
    ),
  );
}

/**
 * Draw a call that dispatch has canceled. It stays on the page until the relay acknowledges the cancellation.
 * @param {HTMLElement} alert the alert about the cancellation
 */
export function canceledSheetOf(alert) {
  const { call = "", relay } = alert.dataset;
  const [id, short] = [`relayed-${call}`, shortName(call)];
  const { seen } = one("[data-send]", alert).dataset;
  const answer = {
    "data-send": "alert.resolve",
    "data-card": call,
    "data-kind": "changed",
    "data-seen": seen,
  };
  return make(
    "li",
    { id, class: "sheet", "data-order": "0", "data-at": relay },
    make("h3", {}, `#${short} CANCELED`),
    make("p", { class: "callout" }, one(".detail", alert).textContent),
    make("button", { id: `${id}-called-off`, class: "to-acknowledge", ...answer }, `Acknowledge #${short}`),
  );
}
