/**
 * Rows that the browser draws itself. They mirror templates/cards/call.html and unit.html, and a test
 * compares them.
 */

import { make } from "../../core/dom.js";
import { STATUSES } from "../description.js";
import { callType, code, hex, labelOf, naturalOrder, priorityOf } from "../facts.js";

/**
 * @typedef {import("../facts.js").Card} Card
 * @typedef {import("../facts.js").Unit} Unit
 */

const MAX_CHIPS = 4;
const works = document.body.hasAttribute("data-works");

/** @param {string} status */
const letterOf = (status) => STATUSES[status]?.letter;

/**
 * @param {string} id
 * @param {Unit} unit
 * @param {{status: string, due: string | null}} [turn] its status on one call, to show instead
 */
export function chipOf(id, unit, turn = unit) {
  const about = {
    id,
    type: works && "button",
    class: `chip${unit.isUnsent ? " is-unsent" : ""}${unit.emergency ? " in-danger" : ""}`,
    "data-sign": unit.sign,
    "data-status": turn.status,
    "data-due": turn.due,
    title: `${unit.sign}: ${turn === unit ? `${unit.label} ${unit.place}` : labelOf(turn.status)}`,
  };
  return make(
    works ? "button" : "span",
    about,
    make("b", {}, unit.sign),
    " ",
    make("i", {}, letterOf(turn.status)),
  );
}

/**
 * @param {string} text
 * @param {string} [kind]
 */
export const markOf = (text, kind = "") => make("span", { class: `mark ${kind}`.trim() }, text);

/**
 * @param {Card} card
 * @param {Unit[]} units the units on the call
 * @param {HTMLElement | undefined} original the server's row
 */
export function rowOf(card, units, original) {
  const { key, fields, short } = card;
  const { location = "", call_type: type = "", priority: typed = "", narrative = "" } = fields;
  const [id, priority, [note]] = [`call-${key}`, priorityOf(typed), card.notes];
  const seconds = String(Math.floor(Date.parse(card.received) / 1000)).padStart(11, "0");
  const received = original?.dataset.received ?? `${seconds}.z${short}`;
  const shown = units.slice(0, units.length > MAX_CHIPS ? MAX_CHIPS - 1 : MAX_CHIPS);
  const about = {
    id,
    class: `call${priority.urgent ? " urgent" : ""}`,
    "data-order": `${priority.order} ${received}`,
    "data-received": received,
    "data-call": key,
    "data-opened": card.opened,
    "data-opens": key,
    "data-district": code(fields.district ?? ""),
    "data-discipline": code(callType(type)?.[3] ?? ""),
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
    about,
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
      markOf("Unsent", "unsent"),
      priority.isLacking && markOf("Priority?", "asks"),
      card.isIncomplete && markOf("Incomplete", "incomplete"),
      card.isInCad && markOf(`In CAD ${fields.cad_number}`, "in-cad"),
      card.relay && markOf(`→ ${card.relay}`),
      !units.length &&
        card.hadUnits &&
        (card.isAnswered ? markOf("Units cleared") : markOf("Not yet answered", "asks")),
      !units.length && card.due && waited,
    ),
    make(
      "span",
      { class: "on-it" },
      ...shown.map((unit) =>
        chipOf(
          `${id}-unit-${hex(unit.sign)}`,
          unit,
          unit.turns.find((turn) => turn.card === key),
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
export function unitRowOf(unit, original) {
  const id = `unit-${hex(unit.sign)}`;
  const {
    order = `2 ${naturalOrder(unit.sign)}`,
    group = "",
    district,
    discipline,
    channel,
  } = original?.dataset ?? {};
  const chip = chipOf(`${id}-button`, unit);
  chip.append(
    make(
      "span",
      { class: "spoken" },
      `${unit.label}${unit.turns[0] ? ` on ${unit.turns[0].short}` : ""}, unsent`,
    ),
  );
  const about = {
    id,
    class: `unit ${unit.turns.length ? "busy" : unit.status === "available" ? "free" : "away"} ${unit.duty}`,
    "data-order": order,
    "data-unit": unit.sign,
    "data-group": group,
    "data-district": district,
    "data-discipline": discipline,
    "data-channel": channel,
  };
  return make("li", about, chip);
}
