/**
 * Turns a command line into actions without the server. It works out what is meant and asks for any
 * confirmation. The server validates the actions when they are sent.
 */

import { one } from "../../core/dom.js";
import { findLabeledCard } from "../../core/labels.js";
import { unsentSteps } from "../../core/outbox.js";
import { agencyLists, priorityOf } from "../board_data.js";
import { helpLocation } from "../emergencies.js";
import { priorityAfter, unitsOn } from "./effects.js";
import { callFields, Mistake, parse } from "./grammar.js";
import * as pieces from "./pieces.js";
import { checkUnsentAction, closeQuestion, dispatchQuestion, findUnit } from "./questions.js";
import { cardKey, cardName, currentBoard } from "./state.js";
import { describeAction } from "./summaries.js";

/**
 * @typedef {import("./grammar.js").Command} Command
 * @typedef {Record<string, string>} Action
 * @typedef {Command & {card: (unit?: string) => string, ask: (question: string) => void}} Line
 *   `card` returns the card that the line names, or else the unit's call, or else the open card
 */

/** @type {import("./grammar.js").Language & {stamps: Record<string, string>}} */
const language = JSON.parse(one("#language").textContent ?? "");

/** @param {string} name as typed after # */
function resolveCard(name) {
  const unsentCard = findLabeledCard(name);
  if (unsentCard) return cardKey(unsentCard.id);
  if (name.includes("-")) return name;
  const matches = [...currentBoard().cards.values()].filter((card) => card.short === name.replace(/^0+/, ""));
  if (matches.length > 1) throw new Mistake(`Two open cards are #${name}. Enter the full card number.`);
  if (matches[0]) return matches[0].key;
  // The card may have been logged at another desk, or be closed. The server will find it.
  if (/^[0-9]+$/.test(name)) return name;
  throw new Mistake(`This browser has no card #${name}.`);
}

/** @param {Line} line */
function requireUnits({ units }) {
  if (!units.length) throw new Mistake("Say which unit.");
  return units;
}

/** @param {Line} line @param {string} what */
function requireText({ text }, what) {
  if (!text) throw new Mistake(`Enter ${what}.`);
  return text;
}

/**
 * Ask any questions about sending this unit to a call.
 * @param {Line} line
 * @param {string} unit
 * @returns {Action} the action's unit, and what to do about any other call that the unit is on
 */
function confirmUnit(line, unit) {
  line.ask(dispatchQuestion(unit));
  const calls = (findUnit(unit)?.turns ?? []).map((assignment) => assignment.short);
  if (["reassign", "stack"].includes(line.verb)) return { unit, busy: line.verb };
  if (!calls.length || line.verb === "dispatch") return { unit };
  line.ask(`${unit} is on ${calls.join(" and ")}, and will be cleared from ${calls[1] ? "each" : "it"}.`);
  return { unit, busy: "reassign" };
}

/** @param {Line} line @param {string} status @returns {Action[]} */
const join = (line, status) =>
  requireUnits(line).map((unit) => ({
    type: "unit.join",
    card: line.card(),
    status,
    ...confirmUnit(line, unit),
  }));

/** @param {Line} line @returns {Action[]} */
function stamp(line) {
  const isTransporting =
    line.units.length > 0 && line.units.every((sign) => findUnit(sign)?.status === "transporting");
  const name =
    line.verb === "arrived" && isTransporting && !line.time
      ? "at_hospital"
      : (language.stamps[line.verb] ?? "cleared");
  const unitsOnCall = line.cards.length ? unitsOn(currentBoard(), line.card()).map((unit) => unit.sign) : [];
  const units = !line.units.length && unitsOnCall.length === 1 ? unitsOnCall : requireUnits(line);
  const isIdle = units.every((sign) => findUnit(sign)?.turns.length === 0);
  if (name === "cleared" && isIdle && !line.cards.length)
    return units.map((unit) => ({ type: "unit.available", unit }));
  const unitsNotOnCall =
    line.cards.length && currentBoard().cards.has(line.card())
      ? units.filter((unit) => !unitsOnCall.includes(unit))
      : [];
  if (
    unitsNotOnCall.length &&
    (unitsNotOnCall.length < units.length || !["en_route", "arrived"].includes(name))
  )
    throw new Mistake(`${unitsNotOnCall[0]} is not on ${cardName(line.card())}.`);
  if (unitsNotOnCall.length) {
    line.ask(`${units.join(", ")} was not sent to ${cardName(line.card())}, and will be added to it.`);
    return join(line, name);
  }
  const more = name !== "cleared" ? pieces.transport(line.text) : line.text ? { disposition: line.text } : {};
  return units.map((unit) => ({
    type: "unit.stamp",
    card: line.card(unit),
    unit,
    stamp: name,
    ...more,
    ...(line.time ? {} : { was: "" }),
  }));
}

/** @param {Line} line @returns {Action[]} */
function close(line) {
  const [card, isCancel] = [line.card(), line.verb === "cancel"];
  if (isCancel && !line.cards.length) line.ask(`This cancels the open card, ${cardName(card)}.`);
  const confirmed = closeQuestion(card);
  line.ask(confirmed);
  return [{ type: `card.${line.verb}`, card, confirmed, [isCancel ? "reason" : "disposition"]: line.text }];
}

/** @param {Line} line @param {string} field @returns {Action[]} */
function change(line, field) {
  const [card, text] = [line.card(), requireText(line, `the new ${line.verb}`)];
  const value = field === "priority" ? text.replace(/^p ?(?=[0-9]+$)/i, "") : text;
  const was = currentBoard().cards.get(card)?.fields[field];
  if (was === undefined) throw new Mistake(`This screen has no copy of #${card}.`);
  if (field === "priority" && priorityOf(value).isLacking) throw new Mistake(`“${value}” is not a priority.`);
  return [{ type: "card.edit", card, field, value, was }];
}

/** @param {Line} line @param {(text: string) => Action} read @returns {Action[]} */
const involve = (line, read) => [
  {
    type: "involved.save",
    card: line.card(line.units[0]),
    kind: line.verb,
    ...read(requireText(line, `something about the ${line.verb}`)),
  },
];

/** @param {Line} line @param {string} type @param {Action} [fields] @returns {Action[]} */
function forEachUnit(line, type, fields = {}) {
  for (const unit of type === "unit.emergency" ? [] : requireUnits(line))
    if (!findUnit(unit)) line.ask(`${unit} is not on the board, and will be added.`);
  return requireUnits(line).map((unit) => ({ type, unit, ...fields }));
}

/** @param {Line} line @returns {Action[]} */
function onDuty(line) {
  const details = line.text
    .split(";")
    .filter((piece) => piece.trim())
    .map((piece) => {
      const [key = "", value = ""] = piece.includes("=") ? piece.split(/=(.*)/) : ["crew", piece];
      const candidates = ["kind", "district", "discipline", "channel", "crew"].filter((name) =>
        name.startsWith(key.trim().toLowerCase()),
      );
      if (candidates.length !== 1)
        throw new Mistake(`“${key.trim()}” is not one of: kind, district, discipline, channel, crew.`);
      return [candidates[0], value.trim()];
    });
  return forEachUnit(line, "unit.duty", { duty: "on", ...Object.fromEntries(details) });
}

/** @param {Line} line @returns {Action[]} */
function statusCheck(line) {
  if (line.units.length) return forEachUnit(line, "unit.check");
  const units = unitsOn(currentBoard(), line.card()).map(({ sign }) => ({ type: "unit.check", unit: sign }));
  return units.length ? units : [{ type: "timer.acknowledge", card: line.card() }];
}

/** @param {Line} line @returns {Action[]} */
function busy(line) {
  const text = line.verb === "busy" ? line.text : `${line.verb} ${line.text}`;
  return forEachUnit(line, "unit.busy", pieces.busy(text, agencyLists().activities));
}

/** @param {Line} line @returns {Action[]} */
const dispatch = (line) =>
  requireUnits(line).map((unit) => ({
    type: "unit.dispatch",
    card: line.card(),
    ...confirmUnit(line, unit),
  }));
/** @param {Line} line @param {Action} fields @returns {Action[]} */
const officerInitiatedCall = (line, fields) =>
  requireUnits(line).map((unit) => ({ type: "card.open", ...fields, ...confirmUnit(line, unit) }));

/** @type {Record<string, (line: Line) => Action[]>} a command that is not here needs the server */
const PLANS = {
  ...Object.fromEntries([...Object.keys(language.stamps), "available"].map((verb) => [verb, stamp])),
  new: (line) => [{ type: "card.open", ...callFields(requireText(line, "something about the call")) }],
  onview: (line) => officerInitiatedCall(line, callFields(line.text)),
  stop: (line) => officerInitiatedCall(line, { stop: "yes", ...pieces.stop(line.text) }),
  dispatch,
  reassign: dispatch,
  stack: dispatch,
  self: (line) => {
    const status = pieces.ownStatus(line.text);
    if (!status) throw new Mistake("After the call sign, put “on scene” or nothing.");
    return join(line, status);
  },
  close,
  cancel: close,
  note: (line) => {
    const [[unit], text] = [line.units, requireText(line, "the note")];
    return [{ type: "card.note", card: line.card(unit), text: unit ? `${unit}: ${text}` : text }];
  },
  address: (line) => change(line, "location"),
  type: (line) => change(line, "call_type"),
  priority: (line) => change(line, "priority"),
  person: (line) => involve(line, (text) => pieces.person(text, agencyLists().roles)),
  vehicle: (line) => involve(line, pieces.vehicle),
  tow: (line) => involve(line, pieces.tow),
  checked: statusCheck,
  place: (line) => {
    const card = findUnit(line.units[0] ?? "")?.turns[0]?.card;
    return forEachUnit(line, "unit.move", {
      place: requireText(line, "its new location"),
      ...(card ? { card } : {}),
    });
  },
  busy,
  meal: busy,
  court: busy,
  training: busy,
  emergency: (line) => forEachUnit(line, "unit.emergency", { place: line.text }),
  safe: (line) => forEachUnit(line, "unit.emergency", { over: "yes" }),
  onduty: onDuty,
  offduty: (line) => forEachUnit(line, "unit.duty", { duty: "off", reason: line.text }),
  out: (line) => forEachUnit(line, "unit.duty", { duty: "out", reason: line.text }),
  lookout: (line) => [{ type: "lookout.post", text: requireText(line, "what to look out for") }],
};

/** @returns {Partial<import("../command_line.js").Plan> | null} null if there is nothing unsent to take back */
function undo() {
  const last = unsentSteps().at(-1);
  if (!last) return null;
  if (last.wasTried)
    throw new Mistake(
      "Your last step may have reached the server, so it cannot be undone until the server is back.",
    );
  return { takesBack: true, preview: `Undo the unsent step: ${describeAction(last.action)}` };
}

/**
 * @param {Command} command
 * @param {string} visibleCard
 * @returns {Partial<import("../command_line.js").Plan> | null}
 */
function planOf(command, visibleCard) {
  /** @type {string[]} */
  const questions = [];
  /** @param {string} [unit] */
  function card(unit) {
    const [name] = command.cards;
    const key = name ? resolveCard(name) : unit ? findUnit(unit)?.turns[0]?.card : cardKey(visibleCard);
    if (key) return key;
    throw new Mistake(
      `${unit ? `${unit} is not on any call on this screen. ` : ""}Say which card, as in #42.`,
    );
  }
  if (command.verb === "open")
    return { opens: card(command.units[0]), preview: `Open ${cardName(card(command.units[0]))}` };
  if (command.verb === "handover")
    return { shows: "handover", preview: "Show what is open, to hand over your shift" };
  if (command.verb === "find")
    return { finds: command.text, preview: `Search the open cards for ${command.text}` };
  if (command.verb === "undo") return undo();
  const planned = PLANS[command.verb]?.({ ...command, card, ask: (text) => questions.push(text) });
  const actions = planned?.map((each) => (command.time ? { ...each, time: command.time } : each));
  if (!actions) return null;
  for (const objection of actions.map(checkUnsentAction)) {
    const advice = objection?.errors.busy ? " Type re or st in place of d." : "";
    if (objection) throw new Mistake(Object.values(objection.errors).join(" ") + advice);
  }
  const descriptions = actions.map(
    (each) => `${describeAction(each)}${each.card ? ` on ${cardName(each.card)}` : ""}`,
  );
  const sentTo = actions.filter((each) => ["unit.dispatch", "unit.join"].includes(each.type ?? ""))[0]?.card;
  const cautions = (currentBoard().cards.get(sentTo ?? "")?.hazards ?? []).map((text) => `Hazard: ${text}`);
  const retyped = command.verb === "type" && currentBoard().cards.get(actions[0]?.card ?? "");
  const priority = retyped && priorityAfter(retyped, command.text);
  if (retyped && priority !== retyped.fields.priority)
    cautions.push(`The priority will change from ${retyped.fields.priority || "none"} to ${priority}`);
  const unitsToTell = actions[0]?.type === "card.edit" ? unitsOn(currentBoard(), actions[0].card ?? "") : [];
  if (unitsToTell.length) cautions.push(`Tell ${unitsToTell.map(({ sign }) => sign).join(", ")}`);
  const help = helpLocation(sentTo ?? "");
  if (help) cautions.unshift(`Send help to ${help}`);
  if (actions[0]?.type === "card.open") cautions.push("Hazards and duplicates are not checked");
  const preview = `${command.time && `At ${command.time}: `}${descriptions.join("; ")}`;
  return { actions, cautions, preview, question: questions.filter(Boolean).join(" ") };
}

/**
 * @param {string} line
 * @param {string} visibleCard the card that is meant if the line names none
 * @returns {Partial<import("../command_line.js").Plan> | null} null if only the server can do it
 */
export function planLocally(line, visibleCard) {
  try {
    return planOf(parse(line, language, new Set(currentBoard().units.keys())), visibleCard);
  } catch (error) {
    if (error instanceof Mistake) return { mistake: error.message };
    throw error;
  }
}

/**
 * Replace an unsent card's temporary label with its number or id, which the server understands.
 * @param {string} line
 * @returns {string}
 */
export function replaceLabels(line) {
  return line.replace(/^(\s*(?:\S+\s+){0,2}?)#([a-z]\d+)\b/i, (whole, before, label) => {
    const unsentCard = findLabeledCard(label);
    return unsentCard ? `${before}#${unsentCard.card ?? unsentCard.id}` : whole;
  });
}
