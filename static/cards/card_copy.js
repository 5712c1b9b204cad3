/**
 * Draws a card from the browser's own copy. This is used while the server cannot be reached, and for the
 * moment before the server's rendering arrives. It mirrors templates/cards/card_head.html, card_units.html
 * and card_record.html.
 */

import { timeText } from "../core/clock.js";
import { make } from "../core/dom.js";
import { hex, priorityOf, statusLabel } from "./board_data.js";
import { DETAILS, fieldNamed, STAMPS } from "./description.js";
import { placeFor, unitsOn } from "./unsent/effects.js";
import { makeChip, makeMark } from "./unsent/rows.js";
import { currentBoard } from "./unsent/state.js";

/** @typedef {import("./board_data.js").Card} Card */

const STAMPS_AFTER_DISPATCH = STAMPS.slice(1);

/** @param {...(Node | string | false)} children */
const callout = (...children) => make("p", { class: "callout" }, ...children);

/**
 * Return the card's hazards. If they were not checked, say so, because silence would be read as "no hazards".
 * @param {Card} card
 * @returns {HTMLElement[]}
 */
export const hazardsOf = ({ hazards }) =>
  hazards?.map((text) =>
    make("p", { class: "hazard-note" }, make("b", {}, "⚠ Hazard"), ": ", make("b", {}, text)),
  ) ?? [make("p", { class: "flag" }, "⚑ Hazards at this address have not been checked.")];

/**
 * @param {Card} card
 * @param {string} field
 */
function fieldButton({ fields }, field) {
  const label = fieldNamed(field)?.label;
  const value = fields[field] ?? "";
  const data = {
    "data-edit": "card.edit",
    "data-field": field,
    "data-was": value,
    "data-value": value,
    "data-label": label,
  };
  const isPriority = field === "priority";
  const attributes = {
    id: `field-${field}`,
    class: isPriority ? "priority" : "editable",
    "aria-label": `${label}: ${value || "empty"}`,
  };
  return make("button", { ...attributes, ...data }, value || (isPriority ? "?" : `+ ${label}`));
}

/** @param {Card} card */
function headPart(card) {
  const priority = priorityOf(card.fields.priority ?? "");
  const isActive = unitsOn(currentBoard(), card.key).length > 0;
  const state = card.isClosed ? "Closed" : isActive ? "Active " : "Pending ";
  const cancel = make(
    "button",
    { id: "cancel-call", "data-prompt": "cancel", "data-title": `Cancel call ${card.short}` },
    "Cancel the call…",
  );
  const more = make(
    "div",
    { class: "drop items" },
    !card.isClosed && cancel,
    make("button", { "data-put-away": "" }, "Hide this card"),
  );
  const isOpen = !card.isClosed;
  const notes = card.notes.map(([at, text]) =>
    make("li", {}, make("time", {}, timeText(Date.parse(at))), make("b", { class: "text" }, text)),
  );
  return [
    make(
      "header",
      { class: `state${card.isClosed ? " is-closed" : ""}${priority.urgent ? " urgent" : ""}` },
      fieldButton(card, "priority"),
      make("b", {}, fieldButton(card, "call_type")),
      make(
        "span",
        { class: "dim" },
        state,
        isOpen && make("time", { "data-since": card.received }),
        " ",
        card.isUnsent && makeMark("Unsent", "unsent"),
      ),
      make(
        "details",
        { id: "card-more", class: "menu" },
        make("summary", { id: "card-more-button", class: "button" }, "More"),
        more,
      ),
    ),
    make("h2", {}, fieldButton(card, "location")),
    ...hazardsOf(card),
    isOpen &&
      priority.isLacking &&
      callout("This call needs a priority. It is treated as urgent until it has one. Click the ? to set it."),
    isOpen &&
      card.isIncomplete &&
      callout(
        "Incomplete: this call was put on hold. ",
        make("button", { id: "resume", "data-resume": card.key }, "Finish taking the call"),
      ),
    isOpen &&
      card.hadUnits &&
      !isActive &&
      callout(
        card.isAnswered
          ? "All units have cleared."
          : "Not yet answered: no unit has been on scene. Dispatch another unit.",
      ),
    make("p", {}, fieldButton(card, "narrative")),
    notes.length > 3 && make("h3", {}, `${notes.length} notes, newest first`),
    make("ul", { class: "record notes", tabindex: notes.length > 2 && "0", "aria-label": "Notes" }, ...notes),
    make(
      "p",
      { class: "particulars" },
      ...DETAILS.flatMap(({ name, label }, index) => [
        index > 0 && " · ",
        Boolean(card.fields[name]) && make("span", { class: "whole" }, `${label}:`),
        " ",
        fieldButton(card, name),
      ]),
    ),
  ];
}

/**
 * @param {Card} card
 * @param {import("./board_data.js").Unit} unit
 * @param {string} stamp
 * @param {string} label
 */
export function stampButton({ key }, { sign }, stamp, label) {
  const data = {
    "data-send": "unit.stamp",
    "data-card": key,
    "data-unit": sign,
    "data-stamp": stamp,
    "data-was": "",
  };
  return make(
    "button",
    {
      id: `stamp-${key}-${hex(sign)}-${stamp}`,
      "aria-label": `${sign} ${statusLabel(stamp).toLowerCase()}`,
      ...data,
    },
    label,
  );
}

/** @param {Card} card */
function unitsPart(card) {
  return unitsOn(currentBoard(), card.key).map((unit) => {
    const assignment = /** @type {import("./board_data.js").Assignment} */ (
      unit.turns.find((each) => each.card === card.key)
    );
    const reached = STAMPS_AFTER_DISPATCH.findIndex(({ name }) => name === assignment.status);
    const stamps = STAMPS_AFTER_DISPATCH.map(({ name, button }, index) =>
      index > reached
        ? stampButton(card, unit, name, button)
        : make("span", {}, index === reached && assignment.since && timeText(Date.parse(assignment.since))),
    );
    const place =
      assignment.place !== placeFor(assignment.status, card.fields.location) &&
      make("span", { class: "dim" }, ` · ${assignment.place}`);
    const timer = assignment.since && make("time", { "data-since": assignment.since });
    const line = make(
      "p",
      {},
      makeChip(`card-unit-${hex(unit.sign)}`, unit, assignment),
      ` ${statusLabel(assignment.status)} `,
      timer,
      place,
    );
    return make("div", { class: "assignment" }, line, make("div", { class: "stamps" }, ...stamps));
  });
}

/** @param {Card} card */
function recordPart(card) {
  const adding = ["Person", "Vehicle", "Tow"].map((label) => {
    const kind = label.toLowerCase();
    return make(
      "button",
      {
        id: `add-${kind}`,
        class: "editable",
        "data-prompt": kind,
        "data-title": `Add a ${kind}`,
        "data-kind": kind,
      },
      `+ ${label}`,
    );
  });
  const { report_number: report, cad_number: cad } = card.fields;
  const facts = [
    `Received ${timeText(Date.parse(card.received))}`,
    report && `Report ${report}`,
    cad && `CAD ${cad}`,
    card.relay && `Handed off to relay ${card.relay}`,
  ];
  return [
    make("h3", {}, "People and vehicles"),
    ...card.involved.map((line) => make("p", {}, line)),
    make("p", { class: "adding" }, ...adding),
    card.leftOut > 0 &&
      make(
        "p",
        { class: "flag" },
        `⚑ ${card.leftOut} more notes or entries are on the server, but not in this copy.`,
      ),
    make("h3", {}, "Record"),
    make("p", {}, facts.filter(Boolean).join(" · ")),
    make(
      "p",
      { class: "dim" },
      card.key === card.opened
        ? "This card is only in this browser until it is sent."
        : "This is the browser's copy of the card. Its history and all of its times are on the server.",
    ),
  ];
}

/** @param {Card} card @returns {Record<string, HTMLElement[]>} the elements for each `data-follows` slot */
export function partsOf(card) {
  /** @param {(HTMLElement | false)[]} children */
  const present = (children) => children.filter((child) => child instanceof HTMLElement);
  return { head: present(headPart(card)), units: unitsPart(card), record: present(recordPart(card)) };
}
