/**
 * The board as the server last sent it, as data. cards/copies.py produces these shapes. Times are ISO 8601.
 */

import { oncePerElement } from "../core/dom.js";
import { serverRows } from "../core/regions.js";
import { STATUSES } from "./description.js";

/**
 * @typedef {object} Card
 * @property {string} key the card's number or, until it has one, the id of the action that opens it
 * @property {string} short the short number, which is typed after # and said on the radio
 * @property {string} opened the id of the action that opened it
 * @property {Record<string, string>} fields
 * @property {string} received
 * @property {string | null} due
 * @property {string[] | null} hazards null if they have not been checked
 * @property {[at: string, text: string][]} notes newest first
 * @property {string[]} involved
 * @property {number} leftOut how many notes and entries did not fit in the copy
 * @property {boolean} isIncomplete
 * @property {boolean} isInCad
 * @property {boolean} isByHand whether a person set its priority
 * @property {boolean} hadUnits
 * @property {boolean} isAnswered
 * @property {string} relay
 * @property {boolean} isReceived
 * @property {[address: string, changedAt: string] | null} [oldAddress] the address that its units were
 *   given, until they have been told of the change
 * @property {boolean} [isClosed]
 * @property {boolean} [isUnsent] whether it has changes that the server has not received
 *
 * @typedef {object} Assignment one unit's work on one call
 * @property {string} card
 * @property {string} short
 * @property {string} type
 * @property {string} status
 * @property {string} place
 * @property {string} destination
 * @property {string | null} since
 * @property {string | null} due
 *
 * @typedef {object} Unit
 * @property {string} sign
 * @property {string} status
 * @property {string} label
 * @property {string} duty
 * @property {string} place
 * @property {string | null} since
 * @property {string | null} due
 * @property {string | null} emergency
 * @property {string | null} [emergencyOn] the card on which its emergency began
 * @property {string} activity
 * @property {string} relay
 * @property {Record<string, string>} details
 * @property {Assignment[]} turns its assignments, with the one that is furthest along first
 * @property {boolean} [isUnsent]
 *
 * @typedef {{rank: number | null, urgent: boolean, wait: number | null, check: number | null}} Priority
 *
 * @typedef {object} Lists
 * @property {[code: string, description: string, priority: string, discipline: string][]} callTypes
 * @property {[code: string, description: string][]} dispositions
 * @property {Record<string, Priority>} priorities
 * @property {string} assumed the priority that a call with none is treated as
 * @property {Record<string, number | null>} minutes
 * @property {string} stopType
 * @property {string[]} activities
 * @property {string[]} roles
 *
 * @typedef {{cards: Map<string, Card>, units: Map<string, Unit>}} Board
 */

/**
 * The agency's lists. They are kept after a sign-out, because they hold nothing about any caller.
 * @type {Lists}
 */
let lastLists = {
  callTypes: [],
  dispositions: [],
  priorities: {},
  assumed: "",
  minutes: {},
  stopType: "",
  activities: [],
  roles: [],
};

const dataOf = oncePerElement((element) => JSON.parse(element.dataset.facts ?? element.textContent ?? ""));

/** @returns {Lists} */
export function agencyLists() {
  const element = document.getElementById("agency-lists");
  if (element) lastLists = dataOf(element);
  return lastLists;
}

/** @returns {Board} the caller must not modify its cards or units */
export function serverBoard() {
  /** @type {Card[]} */
  const cards = serverRows("copies").flatMap((each) => (each.id.startsWith("copy-") ? [dataOf(each)] : []));
  /** @type {Unit[]} */
  const units = serverRows("units").map(dataOf);
  return {
    cards: new Map(cards.map((card) => [card.key, card])),
    units: new Map(units.map((unit) => [unit.sign, unit])),
  };
}

/** @param {string} text */
export const normalizeCode = (text) => text.trim().replace(/\s+/g, " ").toUpperCase();

/** @param {string} text */
export const hex = (text) =>
  [...new TextEncoder().encode(text)].map((byte) => byte.toString(16).padStart(2, "0")).join("");

/**
 * Return a sort key that puts E2 before E10. It is the same key that cards/vocabulary.py makes.
 * @param {string} text
 * @returns {string}
 */
export const naturalOrder = (text) =>
  hex(
    `${text.toUpperCase().replace(/[0-9]+/g, (digits) => digits.padStart(6, "0"))} ${text.toUpperCase()}`.trim(),
  );

/** @param {string} status */
export const statusLabel = (status) => STATUSES[status]?.label ?? status;

/** @param {string} text a code, or a description that only one code has */
export function findCallType(text) {
  const [{ callTypes }, typed] = [agencyLists(), normalizeCode(text)];
  const described = callTypes.filter((each) => typed && normalizeCode(each[1]) === typed);
  return callTypes.find((each) => each[0] === typed) ?? (described.length === 1 ? described[0] : undefined);
}

/**
 * Look up a priority in the same way as the server's `Reference.treated_as` and `Reference.board_rank`.
 * @param {string} text
 * @returns {Priority & {isLacking: boolean, order: string}}
 */
export function priorityOf(text) {
  const { priorities, assumed, callTypes } = agencyLists();
  const typed = normalizeCode(text);
  const isKnown =
    Object.hasOwn(priorities, typed) ||
    /^P? ?\d+\b/.test(typed) ||
    callTypes.some((each) => each[2] === typed);
  const isLacking = !typed || !isKnown;
  const name = isLacking ? assumed : typed;
  const row = priorities[name] ?? priorities[/^P? ?0*(\d+)\b/.exec(name)?.[1] ?? ""] ?? priorities["*"];
  const priority = row ?? { rank: null, urgent: false, wait: null, check: null };
  return {
    ...priority,
    isLacking,
    order: `${String(priority.rank ?? 1000).padStart(4, "0")} ${naturalOrder(name) || "z"}`,
  };
}

/** @param {Card} card @returns {string} such as 42 · ROBBERY · 12 Alder St */
export const cardTitle = ({ short, fields }) =>
  [short, fields.call_type, fields.location].filter(Boolean).join(" · ");
