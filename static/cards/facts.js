/** The board as the server last gave it, as data. cards/copies.py makes these shapes. Times are ISO 8601. */

import { oncePerElement } from "../core/dom.js";
import { serverRows } from "../core/regions.js";
import { STATUSES } from "./description.js";

/**
 * @typedef {object} Card
 * @property {string} key its number, or until it has one the id of the action that opens it
 * @property {string} short as it is typed after # and said
 * @property {string} opened the id of the action that opened it
 * @property {Record<string, string>} fields
 * @property {string} received
 * @property {string | null} due
 * @property {string[] | null} hazards null if they have not been checked
 * @property {[at: string, text: string][]} notes newest first
 * @property {string[]} involved
 * @property {number} leftOut notes and entries for which the copy had no room
 * @property {boolean} isIncomplete
 * @property {boolean} isInCad
 * @property {boolean} isByHand whether a person set its priority
 * @property {boolean} hadUnits
 * @property {boolean} isAnswered
 * @property {string} relay
 * @property {boolean} isReceived
 * @property {[address: string, changedAt: string] | null} [oldAddress] what its units have, until they are told
 * @property {boolean} [isClosed]
 * @property {boolean} [isUnsent] it has work that the server does not
 *
 * @typedef {object} Turn a unit on one call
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
 * @property {Turn[]} turns the one that it has got furthest with first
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

/** @type {Lists} they outlast a sign-out, since they hold nothing about any caller */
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
export function lists() {
  const element = document.getElementById("agency-lists");
  if (element) lastLists = dataOf(element);
  return lastLists;
}

/** @returns {Board} which must not be changed */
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
export const code = (text) => text.trim().replace(/\s+/g, " ").toUpperCase();

/** @param {string} text */
export const hex = (text) =>
  [...new TextEncoder().encode(text)].map((byte) => byte.toString(16).padStart(2, "0")).join("");

/** @param {string} text @returns {string} as cards/vocabulary.py gives it, which puts E2 before E10 */
export const naturalOrder = (text) =>
  hex(
    `${text.toUpperCase().replace(/[0-9]+/g, (digits) => digits.padStart(6, "0"))} ${text.toUpperCase()}`.trim(),
  );

/** @param {string} status */
export const labelOf = (status) => STATUSES[status]?.label ?? status;

/** @param {string} text a code, or a description that only one code has */
export function callType(text) {
  const [{ callTypes }, typed] = [lists(), code(text)];
  const described = callTypes.filter((each) => typed && code(each[1]) === typed);
  return callTypes.find((each) => each[0] === typed) ?? (described.length === 1 ? described[0] : undefined);
}

/**
 * As `Reference.treated_as` and `Reference.board_rank` have it.
 * @param {string} text
 * @returns {Priority & {isLacking: boolean, order: string}}
 */
export function priorityOf(text) {
  const { priorities, assumed, callTypes } = lists();
  const typed = code(text);
  const isKnown =
    Object.hasOwn(priorities, typed) ||
    /^P? ?\d+\b/.test(typed) ||
    callTypes.some((each) => each[2] === typed);
  const isLacking = !typed || !isKnown;
  const name = isLacking ? assumed : typed;
  const row = priorities[name] ?? priorities[/^P? ?0*(\d+)\b/.exec(name)?.[1] ?? ""] ?? priorities["*"];
  const found = row ?? { rank: null, urgent: false, wait: null, check: null };
  return {
    ...found,
    isLacking,
    order: `${String(found.rank ?? 1000).padStart(4, "0")} ${naturalOrder(name) || "z"}`,
  };
}

/** @param {Card} card @returns {string} such as 42 · ROBBERY · 12 Alder St */
export const titleOf = ({ short, fields }) =>
  [short, fields.call_type, fields.location].filter(Boolean).join(" · ");
