/**
 * Rows that the browser draws itself. They mirror templates/cards/call.html and unit.html, and a test
 * compares them.
 */

import { make } from "../../core/dom.js";
import { findCallType, hex, naturalOrder, normalizeCode, priorityOf, statusLabel } from "../board_data.js";
import { STATUSES } from "../description.js";

/**
 * @typedef {import("../board_data.js").Card} Card
 * @typedef {import("../board_data.js").Unit} Unit
 */

const MAX_CHIPS = 4;
const canAct = document.body.hasAttribute("data-works");

/** @param {string} status */
const letterOf = (status) => STATUSES[status]?.letter;

/**
 * @param {string} id
 * @param {Unit} unit
 * @param {{status: string, due: string | null}} [assignment] its status on one call, to show instead
 */
export function makeChip(id, unit, assignment = unit) {
  const attributes = {
    id,
    type: canAct && "button",
    class: `chip${unit.isUnsent ? " is-unsent" : ""}${unit.emergency ? " in-danger" : ""}`,
    "data-sign": unit.sign,
    "data-status": assignment.status,
    "data-due": assignment.due,
    title: `${unit.sign}: ${assignment === unit ? `${unit.label} ${unit.place}` : statusLabel(assignment.status)}`,
  };
  return make(
    canAct ? "button" : "span",
    attributes,
    make("b", {}, unit.sign),
    " ",
    make("i", {}, letterOf(assignment.status)),
  );
}

/**
 * @param {string} text
 * @param {string} [kind]
 */
export const makeMark = (text, kind = "") => make("span", { class: `mark ${kind}`.trim() }, text);

/**
 * @param {Card} card
 * @param {Unit[]} units the units on the call
 * @param {HTMLElement | undefined} original the server's row
 */
export function makeCallRow(card, units, original) {
  const { key, fields, short } = card;
  const { location = "", call_type: type = "", priority: typed = "", narrative = "" } = fields;
  const [id, priority, [note]] = [`call-${key}`, priorityOf(typed), card.notes];
  const seconds = String(Math.floor(Date.parse(card.received) / 1000)).padStart(11, "0");
  const received = original?.dataset.received ?? `${seconds}.z${short}`;
  const shown = units.slice(0, units.length > MAX_CHIPS ? MAX_CHIPS - 1 : MAX_CHIPS);
  const attributes = {
    id,
    class: `call${priority.urgent ? " urgent" : ""}`,
    "data-order": `${priority.order} ${received}`,
    "data-received": received,
    "data-call": key,
    "data-opened": card.opened,
    "data-opens": key,
    "data-district": normalizeCode(fields.district ?? ""),
    "data-discipline": normalizeCode(findCallType(type)?.[3] ?? ""),
    "data-channel": original?.dataset.channel,
  };
  const hazard = {
    class: "hazard",
    role: "img",
    "aria-label": "Hazard",
    title: `Hazard: ${card.hazards?.join(": ")}`,
  };
  const waited = make("span", { class: "mark timer waited", "data-due": card.due }, "! Overdue");
  return make(
    "li",
    attributes,
    make("span", { class: "priority" }, priority.isLacking ? "?" : typed),
    make(
      "a",
      { id: `${id}-link`, class: "number", href: `/cards/${key}/`, "aria-label": `${short}, ${key}` },
      short,
    ),
    make("span", { class: "type", title: type }, type),
    make(
      "span",
      { class: "where" },
      Boolean(card.hazards?.length) && make("span", hazard, "⚠"),
      make("b", { title: location }, location || "No location"),
      make("span", { class: "story" }, narrative.slice(0, 160)),
      note && make("span", { class: "story note" }, `Note: ${note[1].slice(0, 160)}`),
    ),
    make(
      "span",
      { class: "marks" },
      makeMark("Unsent", "unsent"),
      priority.isLacking && makeMark("Priority?", "asks"),
      card.isIncomplete && makeMark("Incomplete", "incomplete"),
      card.isInCad && makeMark(`In CAD ${fields.cad_number}`, "in-cad"),
      card.relay && makeMark(`→ ${card.relay}`),
      !units.length &&
        card.hadUnits &&
        (card.isAnswered ? makeMark("Units cleared") : makeMark("Not yet answered", "asks")),
      !units.length && card.due && waited,
    ),
    make(
      "span",
      { class: "on-it" },
      ...shown.map((unit) =>
        makeChip(
          `${id}-unit-${hex(unit.sign)}`,
          unit,
          unit.turns.find((assignment) => assignment.card === key),
        ),
      ),
      shown.length < units.length &&
        make("span", { class: "chip more" }, make("b", {}, `+${units.length - shown.length}`)),
    ),
    make("time", { class: "elapsed", "data-since": card.received }),
  );
}

/**
 * @param {Unit} unit
 * @param {HTMLElement | undefined} original the server's row, whose position in the list is kept
 */
export function makeUnitRow(unit, original) {
  const id = `unit-${hex(unit.sign)}`;
  const {
    order = `2 ${naturalOrder(unit.sign)}`,
    group = "",
    district,
    discipline,
    channel,
  } = original?.dataset ?? {};
  const chip = makeChip(`${id}-button`, unit);
  chip.append(
    make(
      "span",
      { class: "spoken" },
      `${unit.label}${unit.turns[0] ? ` on ${unit.turns[0].short}` : ""}, unsent`,
    ),
  );
  const attributes = {
    id,
    class: `unit ${unit.turns.length ? "busy" : unit.status === "available" ? "free" : "away"} ${unit.duty}`,
    "data-order": order,
    "data-unit": unit.sign,
    "data-group": group,
    "data-district": district,
    "data-discipline": discipline,
    "data-channel": channel,
  };
  return make("li", attributes, chip);
}
