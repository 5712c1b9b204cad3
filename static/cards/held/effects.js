/**
 * What each unsent action does to the board on this screen. This affects only the display: the server
 * validates each action when it arrives. Applying an action that the board already shows must change nothing,
 * because the live update can arrive before the action's response.
 */

import { timeText } from "../../core/clock.js";
import { CALL_FIELDS, STAMP_NAMES } from "../description.js";
import { callType, code, labelOf, lists, priorityOf } from "../facts.js";
import { inDangerAwayFrom } from "../whereabouts.js";
import { knownAs } from "./grammar.js";
import { involvedLine } from "./words.js";

/**
 * @typedef {import("../facts.js").Board} Board
 * @typedef {import("../facts.js").Card} Card
 * @typedef {import("../facts.js").Unit} Unit
 * @typedef {import("../facts.js").Turn} Turn
 *
 * @typedef {object} Scene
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
function after(start, ...minutes) {
  const soonest = Math.min(...minutes.map((each) => each || Number.POSITIVE_INFINITY));
  return Number.isFinite(soonest) ? new Date(Date.parse(start) + soonest * 60_000).toISOString() : null;
}

/** @param {Scene} scene @returns {Card | undefined} a copy of the action's card that is safe to modify */
function cardIn({ board, key }) {
  const card = board.cards.get(key);
  if (card && !card.isUnsent) board.cards.set(key, { ...structuredClone(card), isUnsent: true });
  return board.cards.get(key);
}

/**
 * @param {Board} board
 * @param {string} typed
 * @returns {Unit} a copy that is safe to modify. A unit that is not on the board is added.
 */
function unitIn(board, typed) {
  const sign = knownAs(typed, new Set(board.units.keys())) ?? code(typed);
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
  const found = board.units.get(sign) ?? { ...unknown, activity: "", relay: "", details: {}, turns: [] };
  const unit = "isUnsent" in found ? found : { ...structuredClone(found), isUnsent: true };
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
function settle(unit, since, minutes) {
  unit.turns.sort((a, b) => STAMP_NAMES.indexOf(b.status) - STAMP_NAMES.indexOf(a.status));
  const [turn] = unit.turns;
  const activity = unit.emergency ? "Emergency" : unit.activity || (unit.relay && "Relay");
  unit.status =
    turn?.status ?? (unit.duty !== "on" && !unit.emergency ? unit.duty : activity ? "busy" : "available");
  unit.label = unit.status === "busy" ? activity : labelOf(unit.status);
  if (turn) {
    const dues = unit.turns.flatMap(({ due }) => due ?? []).sort((a, b) => Date.parse(a) - Date.parse(b));
    Object.assign(unit, { place: turn.place, since: turn.since, due: dues[0] ?? null });
  } else if (since) {
    Object.assign(unit, { since, due: after(since, minutes || lists().minutes[unit.status]) });
  }
}

/** @param {Turn} turn @param {Card | undefined} card @param {string} start */
function restartTimer(turn, card, start) {
  const { minutes, stopType } = lists();
  const onScene = [
    priorityOf(card?.fields.priority ?? "").check,
    turn.type === stopType ? minutes.traffic_stop : null,
  ];
  turn.due = after(start, minutes[turn.status], ...(turn.status === "arrived" ? onScene : []));
}

/** @param {Scene} scene @param {Unit} unit @param {string} key */
function clear(scene, unit, key) {
  unit.turns = unit.turns.filter((turn) => turn.card !== key);
  if (!unit.emergency) unit.place = unit.relay;
  settle(unit, scene.at);
  const card = cardIn({ ...scene, key });
  if (card)
    card.due = after(card.isAnswered ? scene.at : card.received, priorityOf(card.fields.priority ?? "").wait);
}

/** @param {Scene} scene @param {string} status */
function putOnCall(scene, status) {
  const { action, board, key, at } = scene;
  const [card, unit] = [cardIn(scene), unitIn(board, action.unit ?? "")];
  if (unit.turns.some((turn) => turn.card === key)) return;
  for (const other of action.busy === "reassign" ? unit.turns : []) clear(scene, unit, other.card);
  const { call_type: type = "", location = "" } = card?.fields ?? {};
  const turn = {
    card: key,
    short: card?.short ?? key,
    type,
    status,
    place: placeFor(status, location),
    destination: "",
    since: at,
    due: null,
  };
  restartTimer(turn, card, at);
  Object.assign(unit, { duty: "on", activity: "", turns: [...unit.turns, turn] });
  settle(unit);
  if (card) Object.assign(card, { hadUnits: true, isAnswered: card.isAnswered || status === "arrived" });
  if (card && action.relay) card.isReceived = true;
}

/** @param {Scene} scene */
function open(scene) {
  const { action, board, key, at, label } = scene;
  if (board.cards.has(key)) return;
  const fields = Object.fromEntries(CALL_FIELDS.map((name) => [name, (action[name] ?? "").trim()]));
  const listed = callType(fields.call_type || (action.stop ? lists().stopType : ""));
  fields.call_type = listed?.[0] ?? (fields.call_type || (action.stop ? lists().stopType : ""));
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
    due: after(at, priorityOf(fields.priority).wait),
    involved: vehicle.plate || vehicle.description ? [involvedLine(vehicle)] : [],
    isIncomplete: action.incomplete === "yes",
    isByHand: Boolean(action.priority),
    ...{ isInCad: false, hadUnits: false, isAnswered: false, relay: action.relay ?? "", isReceived: true },
    isUnsent: true,
  });
  if (action.unit) putOnCall(scene, "arrived");
}

/** @param {Scene} scene */
function stamp(scene) {
  const { action, board, key, at } = scene;
  const status = action.stamp ?? "";
  const [card, unit] = [cardIn(scene), unitIn(board, action.unit ?? "")];
  if (status === "cleared") {
    clear(scene, unit, key);
    if (card && action.disposition && !unitsOn(board, key).length) card.isClosed = true;
    return;
  }
  putOnCall(scene, status);
  const turn = /** @type {Turn} */ (unit.turns.find((each) => each.card === key));
  if (STAMP_NAMES.indexOf(status) >= STAMP_NAMES.indexOf(turn.status)) {
    const helped = status === "arrived" && !unit.emergency && inDangerAwayFrom(board, key);
    const found = helped && !helped.place.startsWith("To ") && helped.place;
    const place = found || (card ? placeFor(status, card.fields.location) : turn.place);
    Object.assign(turn, { status, since: at, place });
    restartTimer(turn, card, at);
  }
  if (card && status !== "en_route") card.isAnswered = true;
  transport(scene);
}

/** @param {Scene} scene */
function transport({ action, board, key }) {
  const unit = unitIn(board, action.unit ?? "");
  for (const turn of unit.turns.filter((each) => each.card === key)) {
    turn.destination = action.destination || turn.destination;
    if (turn.status === "transporting") turn.place = `To ${turn.destination || "an unknown destination"}`;
    if (turn.status === "at_hospital") turn.place = turn.destination || "Unknown destination";
  }
  settle(unit);
}

/**
 * Apply a status check, a change of location, or a restart of a pending call's timer.
 * @param {Scene} scene
 */
function check(scene) {
  const { action, board, key, at } = scene;
  if (!action.unit) {
    const card = cardIn(scene);
    if (card) card.due = after(at, priorityOf(card.fields.priority ?? "").wait);
    return;
  }
  const unit = unitIn(board, action.unit);
  for (const turn of unit.turns.filter((each) => !key || each.card === key)) {
    restartTimer(turn, cardIn({ ...scene, key: turn.card }), at);
    if (turn === unit.turns[0]) turn.place = action.place || turn.place;
  }
  unit.place = action.place || unit.place;
  settle(unit);
  if (!unit.turns.length) unit.due = after(at, lists().minutes[unit.status]);
}

/** @param {Card} card @param {string} type @returns {string} the card's priority after a change to this call type */
export function priorityAfter({ isByHand, fields: { call_type = "", priority = "" } }, type) {
  const follows = !isByHand && ["", callType(call_type)?.[2]].includes(priority);
  return (follows && callType(type)?.[2]) || priority;
}

/** @param {Scene} scene */
function edit(scene) {
  const { action, board, key } = scene;
  const [card, { field = "", value = "" }] = [cardIn(scene), action];
  if (!card) return;
  const [{ fields }, was] = [card, { ...card.fields }];
  fields[field] = value;
  if (field === "priority") card.isByHand = Boolean(value);
  if (field === "location") card.hazards = null;
  if (field === "call_type") {
    const priority = priorityAfter({ ...card, fields: was }, value);
    Object.assign(fields, { call_type: callType(value)?.[0] ?? value, priority });
  }
  if (fields.priority !== was.priority)
    card.due = after(card.received, priorityOf(fields.priority ?? "").wait);
  for (const unit of unitsOn(board, key).map(({ sign }) => unitIn(board, sign))) {
    for (const turn of unit.turns.filter((each) => each.card === key)) {
      turn.type = fields.call_type ?? "";
      if (turn.place === placeFor(turn.status, was.location))
        turn.place = placeFor(turn.status, fields.location);
    }
    settle(unit);
  }
}

/** @param {Scene} scene */
function close(scene) {
  for (const { sign } of unitsOn(scene.board, scene.key)) clear(scene, unitIn(scene.board, sign), scene.key);
  Object.assign(cardIn(scene) ?? {}, { isClosed: true });
}

/**
 * Apply a change to busy, back in service, or another duty.
 * @param {Scene} scene
 */
function changeStanding({ action, board, at }) {
  const unit = unitIn(board, action.unit ?? "");
  const isDuty = action.type === "unit.duty";
  const duty = isDuty ? action.duty || unit.duty : "on";
  for (const name of isDuty ? ["kind", "district", "discipline", "channel", "crew", "reason"] : [])
    unit.details[name] = action[name] ?? unit.details[name] ?? "";
  if (isDuty && unit.status && duty === unit.duty) return;
  const activity = action.type === "unit.busy" ? action.activity || "Busy" : "";
  Object.assign(unit, { duty, activity, place: action.place || unit.relay });
  settle(unit, at, Number(action.minutes));
}

/**
 * Start or end an emergency. The context has a card key only if the unit was not on a call, and so needs a
 * new card.
 * @param {Scene} scene
 */
function emergency(scene) {
  const { action, board, at, key } = scene;
  const unit = unitIn(board, action.unit ?? "");
  const call = {
    call_type: "UNIT EMERGENCY",
    priority: lists().assumed,
    narrative: `${unit.sign} needs help.`,
  };
  if (key) open({ ...scene, action: { ...action, ...call, location: action.place || unit.place } });
  unit.emergency = action.over ? null : (unit.emergency ?? at);
  if (action.place) Object.assign(unit.turns[0] ?? unit, { place: action.place });
  settle(unit, at);
}

/**
 * Resolve a conflict by keeping a unit on one call only. The unit is the one that is on both the card to keep
 * and the card with the alert.
 * @param {Scene} scene
 */
function keepOnly(scene) {
  const { board, key, action } = scene;
  const stacked = unitsOn(board, action.keep ?? "").filter(
    ({ turns }) => turns.length > 1 && turns.some(({ card }) => card === key),
  );
  for (const unit of stacked.map(({ sign }) => unitIn(board, sign)))
    for (const { card } of unit.turns) if (card !== action.keep) clear(scene, unit, card);
}

/** @param {Scene} scene @param {(card: Card) => void} change */
function onCard(scene, change) {
  const card = cardIn(scene);
  if (card) change(card);
}

/**
 * The effect of each action type that can be kept in the browser until the server is back.
 * @type {Record<string, (scene: Scene) => void>}
 */
export const EFFECTS = {
  "card.open": open,
  "card.edit": edit,
  "card.close": close,
  "card.cancel": close,
  "card.note": (scene) => onCard(scene, (card) => card.notes.unshift([scene.at, scene.action.text ?? ""])),
  "card.complete": (scene) => onCard(scene, (card) => Object.assign(card, { isIncomplete: false })),
  "card.receive": (scene) => onCard(scene, (card) => Object.assign(card, { isReceived: true })),
  "involved.save": (scene) => onCard(scene, (card) => card.involved.push(involvedLine(scene.action))),
  "unit.dispatch": (scene) => putOnCall(scene, "dispatched"),
  "unit.join": (scene) => putOnCall(scene, scene.action.status || "en_route"),
  "unit.stamp": stamp,
  "unit.transport": transport,
  "timer.acknowledge": check,
  "unit.check": check,
  "unit.move": check,
  "unit.busy": changeStanding,
  "unit.available": changeStanding,
  "unit.duty": changeStanding,
  "unit.emergency": emergency,
  "alert.resolve": keepOnly,
  // These change no call and no unit. held/overlay.js draws what they do change.
  "lookout.post": () => {},
  "lookout.cancel": () => {},
  "shift.hand_over": () => {},
};
