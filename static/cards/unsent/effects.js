/**
 * What each unsent action does to the board on this screen. This affects only the display: the server
 * validates each action when it arrives. Applying an action that the board already shows must change nothing,
 * because the live update can arrive before the action's response.
 */

import { timeText } from "../../core/clock.js";
import { agencyLists, findCallType, normalizeCode, priorityOf, statusLabel } from "../board_data.js";
import { CALL_FIELDS, STAMP_NAMES } from "../description.js";
import { inDangerAwayFrom } from "../unit_locations.js";
import { matchCallSign } from "./grammar.js";
import { involvedLine } from "./summaries.js";

/**
 * @typedef {import("../board_data.js").Board} Board
 * @typedef {import("../board_data.js").Card} Card
 * @typedef {import("../board_data.js").Unit} Unit
 * @typedef {import("../board_data.js").Assignment} Assignment
 *
 * @typedef {object} Context
 * @property {Board} board
 * @property {Record<string, string>} action
 * @property {string} at when the action happened
 * @property {string} key the key of the action's card
 * @property {string} label the new card's temporary label, if the action opens a card
 */

const DAY = 86_400_000;

/**
 * Return when an action happened, for the timers. This understands only the most common forms of a typed
 * time. The server understands them all.
 * @param {Record<string, string>} action
 */
export function timeOf({ at = "", time = "" }) {
  const entered = Date.parse(at);
  /** @param {string} text */
  const sinceMidnight = (text) => Date.parse(`1970-01-01T${text.replace(/(..)(..)(..)/, "$1:$2:$3")}Z`);
  const digits = /^(\d\d):?(\d\d):?(\d\d)?$/.exec(time.trim());
  const typed = digits ? sinceMidnight(`${digits[1]}${digits[2]}${digits[3] ?? "00"}`) : Number.NaN;
  const onTheClock =
    ((sinceMidnight(timeText(entered).replaceAll(":", "")) - typed + DAY + 120_000) % DAY) - 120_000;
  const ago = /^-\d+$/.test(time.trim()) ? -Number(time) * 60_000 : onTheClock;
  return new Date(entered - Math.max(0, ago || 0)).toISOString();
}

/**
 * Return the time at which the shortest of these timers ends, or null if none is set.
 * @param {string} start
 * @param {(number | null | undefined)[]} minutes
 */
function dueAfter(start, ...minutes) {
  const soonest = Math.min(...minutes.map((each) => each || Number.POSITIVE_INFINITY));
  return Number.isFinite(soonest) ? new Date(Date.parse(start) + soonest * 60_000).toISOString() : null;
}

/** @param {Context} scene @returns {Card | undefined} a copy of the action's card that is safe to modify */
function editableCard({ board, key }) {
  const card = board.cards.get(key);
  if (card && !card.isUnsent) board.cards.set(key, { ...structuredClone(card), isUnsent: true });
  return board.cards.get(key);
}

/**
 * @param {Board} board
 * @param {string} typed
 * @returns {Unit} a copy that is safe to modify. A unit that is not on the board is added.
 */
function editableUnit(board, typed) {
  const sign = matchCallSign(typed, new Set(board.units.keys())) ?? normalizeCode(typed);
  const unknown = {
    sign,
    status: "",
    label: "",
    duty: "on",
    place: "",
    since: null,
    due: null,
    emergency: null,
  };
  const current = board.units.get(sign) ?? { ...unknown, activity: "", relay: "", details: {}, turns: [] };
  const unit = "isUnsent" in current ? current : { ...structuredClone(current), isUnsent: true };
  board.units.set(sign, unit);
  return unit;
}

/** @param {Board} board @param {string} key @returns {Unit[]} */
export const unitsOn = (board, key) =>
  [...board.units.values()].filter(({ turns }) => turns.some(({ card }) => card === key));

/**
 * @param {string} status
 * @param {string} [location] the call's location
 * @returns {string} where a unit is, or is going
 */
export const placeFor = (status, location = "") =>
  location && ["dispatched", "en_route"].includes(status) ? `To ${location}` : location;

/**
 * Work out a unit's status from its calls and its duty, as cards/duty.py does.
 * @param {Unit} unit
 * @param {string} [since] when the status changed, if the unit is not on a call
 * @param {number} [minutes] a timer to use instead of the default for the status
 */
function updateStatus(unit, since, minutes) {
  unit.turns.sort((a, b) => STAMP_NAMES.indexOf(b.status) - STAMP_NAMES.indexOf(a.status));
  const [assignment] = unit.turns;
  const activity = unit.emergency ? "Emergency" : unit.activity || (unit.relay && "Relay");
  unit.status =
    assignment?.status ??
    (unit.duty !== "on" && !unit.emergency ? unit.duty : activity ? "busy" : "available");
  unit.label = unit.status === "busy" ? activity : statusLabel(unit.status);
  if (assignment) {
    const dues = unit.turns.flatMap(({ due }) => due ?? []).sort((a, b) => Date.parse(a) - Date.parse(b));
    Object.assign(unit, { place: assignment.place, since: assignment.since, due: dues[0] ?? null });
  } else if (since) {
    Object.assign(unit, { since, due: dueAfter(since, minutes || agencyLists().minutes[unit.status]) });
  }
}

/** @param {Assignment} assignment @param {Card | undefined} card @param {string} start */
function restartTimer(assignment, card, start) {
  const { minutes, stopType } = agencyLists();
  const onScene = [
    priorityOf(card?.fields.priority ?? "").check,
    assignment.type === stopType ? minutes.traffic_stop : null,
  ];
  assignment.due = dueAfter(
    start,
    minutes[assignment.status],
    ...(assignment.status === "arrived" ? onScene : []),
  );
}

/** @param {Context} context @param {Unit} unit @param {string} key */
function clearUnit(context, unit, key) {
  unit.turns = unit.turns.filter((assignment) => assignment.card !== key);
  if (!unit.emergency) unit.place = unit.relay;
  updateStatus(unit, context.at);
  const card = editableCard({ ...context, key });
  if (card)
    card.due = dueAfter(
      card.isAnswered ? context.at : card.received,
      priorityOf(card.fields.priority ?? "").wait,
    );
}

/** @param {Context} context @param {string} status */
function putOnCall(context, status) {
  const { action, board, key, at } = context;
  const [card, unit] = [editableCard(context), editableUnit(board, action.unit ?? "")];
  if (unit.turns.some((assignment) => assignment.card === key)) return;
  for (const other of action.busy === "reassign" ? unit.turns : []) clearUnit(context, unit, other.card);
  const { call_type: type = "", location = "" } = card?.fields ?? {};
  const assignment = {
    card: key,
    short: card?.short ?? key,
    type,
    status,
    place: placeFor(status, location),
    destination: "",
    since: at,
    due: null,
  };
  restartTimer(assignment, card, at);
  Object.assign(unit, { duty: "on", activity: "", turns: [...unit.turns, assignment] });
  updateStatus(unit);
  if (card) Object.assign(card, { hadUnits: true, isAnswered: card.isAnswered || status === "arrived" });
  if (card && action.relay) card.isReceived = true;
}

/** @param {Context} context */
function openCall(context) {
  const { action, board, key, at, label } = context;
  if (board.cards.has(key)) return;
  const fields = Object.fromEntries(CALL_FIELDS.map((name) => [name, (action[name] ?? "").trim()]));
  const listed = findCallType(fields.call_type || (action.stop ? agencyLists().stopType : ""));
  fields.call_type = listed?.[0] ?? (fields.call_type || (action.stop ? agencyLists().stopType : ""));
  fields.priority ||= listed?.[2] ?? "";
  const vehicle = { kind: "vehicle", plate: action.plate ?? "", description: action.vehicle ?? "" };
  board.cards.set(key, {
    ...{
      key,
      short: label,
      opened: action.id ?? "",
      fields,
      received: at,
      hazards: null,
      notes: [],
      leftOut: 0,
    },
    due: dueAfter(at, priorityOf(fields.priority).wait),
    involved: vehicle.plate || vehicle.description ? [involvedLine(vehicle)] : [],
    isIncomplete: action.incomplete === "yes",
    isByHand: Boolean(action.priority),
    ...{ isInCad: false, hadUnits: false, isAnswered: false, relay: action.relay ?? "", isReceived: true },
    isUnsent: true,
  });
  if (action.unit) putOnCall(context, "arrived");
}

/** @param {Context} context */
function stamp(context) {
  const { action, board, key, at } = context;
  const status = action.stamp ?? "";
  const [card, unit] = [editableCard(context), editableUnit(board, action.unit ?? "")];
  if (status === "cleared") {
    clearUnit(context, unit, key);
    if (card && action.disposition && !unitsOn(board, key).length) card.isClosed = true;
    return;
  }
  putOnCall(context, status);
  const assignment = /** @type {Assignment} */ (unit.turns.find((each) => each.card === key));
  if (STAMP_NAMES.indexOf(status) >= STAMP_NAMES.indexOf(assignment.status)) {
    const unitInDanger = status === "arrived" && !unit.emergency && inDangerAwayFrom(board, key);
    const helpLocation = unitInDanger && !unitInDanger.place.startsWith("To ") && unitInDanger.place;
    const place = helpLocation || (card ? placeFor(status, card.fields.location) : assignment.place);
    Object.assign(assignment, { status, since: at, place });
    restartTimer(assignment, card, at);
  }
  if (card && status !== "en_route") card.isAnswered = true;
  transport(context);
}

/** @param {Context} scene */
function transport({ action, board, key }) {
  const unit = editableUnit(board, action.unit ?? "");
  for (const assignment of unit.turns.filter((each) => each.card === key)) {
    assignment.destination = action.destination || assignment.destination;
    if (assignment.status === "transporting")
      assignment.place = `To ${assignment.destination || "an unknown destination"}`;
    if (assignment.status === "at_hospital")
      assignment.place = assignment.destination || "Unknown destination";
  }
  updateStatus(unit);
}

/**
 * Apply a status check, a change of location, or a restart of a pending call's timer.
 * @param {Context} context
 */
function restartTimers(context) {
  const { action, board, key, at } = context;
  if (!action.unit) {
    const card = editableCard(context);
    if (card) card.due = dueAfter(at, priorityOf(card.fields.priority ?? "").wait);
    return;
  }
  const unit = editableUnit(board, action.unit);
  for (const assignment of unit.turns.filter((each) => !key || each.card === key)) {
    restartTimer(assignment, editableCard({ ...context, key: assignment.card }), at);
    if (assignment === unit.turns[0]) assignment.place = action.place || assignment.place;
  }
  unit.place = action.place || unit.place;
  updateStatus(unit);
  if (!unit.turns.length) unit.due = dueAfter(at, agencyLists().minutes[unit.status]);
}

/**
 * Return the priority that a card will have after its call type is changed.
 * @param {Card} card
 * @param {string} type
 * @returns {string}
 */
export function priorityAfter({ isByHand, fields: { call_type = "", priority = "" } }, type) {
  const follows = !isByHand && ["", findCallType(call_type)?.[2]].includes(priority);
  return (follows && findCallType(type)?.[2]) || priority;
}

/** @param {Context} context */
function edit(context) {
  const { action, board, key } = context;
  const [card, { field = "", value = "" }] = [editableCard(context), action];
  if (!card) return;
  const [{ fields }, was] = [card, { ...card.fields }];
  fields[field] = value;
  if (field === "priority") card.isByHand = Boolean(value);
  if (field === "location") card.hazards = null;
  if (field === "call_type") {
    const priority = priorityAfter({ ...card, fields: was }, value);
    Object.assign(fields, { call_type: findCallType(value)?.[0] ?? value, priority });
  }
  if (fields.priority !== was.priority)
    card.due = dueAfter(card.received, priorityOf(fields.priority ?? "").wait);
  for (const unit of unitsOn(board, key).map(({ sign }) => editableUnit(board, sign))) {
    for (const assignment of unit.turns.filter((each) => each.card === key)) {
      assignment.type = fields.call_type ?? "";
      if (assignment.place === placeFor(assignment.status, was.location))
        assignment.place = placeFor(assignment.status, fields.location);
    }
    updateStatus(unit);
  }
}

/** @param {Context} context */
function closeCall(context) {
  for (const { sign } of unitsOn(context.board, context.key))
    clearUnit(context, editableUnit(context.board, sign), context.key);
  Object.assign(editableCard(context) ?? {}, { isClosed: true });
}

/**
 * Apply a change to busy, back in service, or another duty.
 * @param {Context} scene
 */
function changeAvailability({ action, board, at }) {
  const unit = editableUnit(board, action.unit ?? "");
  const isDuty = action.type === "unit.duty";
  const duty = isDuty ? action.duty || unit.duty : "on";
  for (const name of isDuty ? ["kind", "district", "discipline", "channel", "crew", "reason"] : [])
    unit.details[name] = action[name] ?? unit.details[name] ?? "";
  if (isDuty && unit.status && duty === unit.duty) return;
  const activity = action.type === "unit.busy" ? action.activity || "Busy" : "";
  Object.assign(unit, { duty, activity, place: action.place || unit.relay });
  updateStatus(unit, at, Number(action.minutes));
}

/**
 * Start or end an emergency. The context has a card key only if the unit was not on a call, and so needs a
 * new card.
 * @param {Context} context
 */
function emergency(context) {
  const { action, board, at, key } = context;
  const unit = editableUnit(board, action.unit ?? "");
  const call = {
    call_type: "UNIT EMERGENCY",
    priority: agencyLists().assumed,
    narrative: `${unit.sign} needs help.`,
  };
  if (key) openCall({ ...context, action: { ...action, ...call, location: action.place || unit.place } });
  unit.emergency = action.over ? null : (unit.emergency ?? at);
  if (action.place) Object.assign(unit.turns[0] ?? unit, { place: action.place });
  updateStatus(unit, at);
}

/**
 * Resolve a conflict by keeping a unit on one call only. The unit is the one that is on both the card to keep
 * and the card with the alert.
 * @param {Context} context
 */
function keepOnOneCall(context) {
  const { board, key, action } = context;
  const stacked = unitsOn(board, action.keep ?? "").filter(
    ({ turns }) => turns.length > 1 && turns.some(({ card }) => card === key),
  );
  for (const unit of stacked.map(({ sign }) => editableUnit(board, sign)))
    for (const { card } of unit.turns) if (card !== action.keep) clearUnit(context, unit, card);
}

/** @param {Context} context @param {(card: Card) => void} change */
function changeCard(context, change) {
  const card = editableCard(context);
  if (card) change(card);
}

/**
 * The effect of each action type that can be kept in the browser until the server is back.
 * @type {Record<string, (scene: Context) => void>}
 */
export const EFFECTS = {
  "card.open": openCall,
  "card.edit": edit,
  "card.close": closeCall,
  "card.cancel": closeCall,
  "card.note": (context) =>
    changeCard(context, (card) => card.notes.unshift([context.at, context.action.text ?? ""])),
  "card.complete": (context) => changeCard(context, (card) => Object.assign(card, { isIncomplete: false })),
  "card.receive": (context) => changeCard(context, (card) => Object.assign(card, { isReceived: true })),
  "involved.save": (context) =>
    changeCard(context, (card) => card.involved.push(involvedLine(context.action))),
  "unit.dispatch": (context) => putOnCall(context, "dispatched"),
  "unit.join": (context) => putOnCall(context, context.action.status || "en_route"),
  "unit.stamp": stamp,
  "unit.transport": transport,
  "timer.acknowledge": restartTimers,
  "unit.check": restartTimers,
  "unit.move": restartTimers,
  "unit.busy": changeAvailability,
  "unit.available": changeAvailability,
  "unit.duty": changeAvailability,
  "unit.emergency": emergency,
  "alert.resolve": keepOnOneCall,
  // These change no call and no unit. unsent/overlay.js draws what they do change.
  "lookout.post": () => {},
  "lookout.cancel": () => {},
  "shift.hand_over": () => {},
};
