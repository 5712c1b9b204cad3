/**
 * Turns a command line into actions without the server. It works out what is meant and asks for any
 * confirmation. The server validates the actions when they are sent.
 */

import { one } from "../../core/dom.js";
import { labelled } from "../../core/labels.js";
import { heldSteps } from "../../core/outbox.js";
import { helpAwayFrom } from "../emergencies.js";
import { lists, priorityOf } from "../facts.js";
import { priorityAfter, unitsOn } from "./effects.js";
import { callFields, Mistake, parse } from "./grammar.js";
import { board, keyFor, nameOf } from "./ledger.js";
import * as pieces from "./pieces.js";
import { beforeClosing, beforeSending, objectionTo, unitCalled } from "./questions.js";
import { describe } from "./words.js";

/**
 * @typedef {import("./grammar.js").Command} Command
 * @typedef {Record<string, string>} Action
 * @typedef {Command & {card: (unit?: string) => string, ask: (question: string) => void}} Line
 *   `card` returns the card that the line names, or else the unit's call, or else the open card
 */

/** @type {import("./grammar.js").Language & {stamps: Record<string, string>}} */
const language = JSON.parse(one("#language").textContent ?? "");

/** @param {string} name as typed after # */
function named(name) {
  const held = labelled(name);
  if (held) return keyFor(held.id);
  if (name.includes("-")) return name;
  const found = [...board().cards.values()].filter((card) => card.short === name.replace(/^0+/, ""));
  if (found.length > 1) throw new Mistake(`Two open cards are #${name}. Say which, by its whole number.`);
  if (found[0]) return found[0].key;
  // The card may have been logged at another desk, or be closed. The server will find it.
  if (/^[0-9]+$/.test(name)) return name;
  throw new Mistake(`This browser has no card #${name}.`);
}

/** @param {Line} line */
function unitsOf({ units }) {
  if (!units.length) throw new Mistake("Say which unit.");
  return units;
}

/** @param {Line} line @param {string} what */
function textOf({ text }, what) {
  if (!text) throw new Mistake(`Give ${what}.`);
  return text;
}

/**
 * Ask any questions about sending this unit to a call.
 * @param {Line} line
 * @param {string} unit
 * @returns {Action} the action's unit, and what to do about any other call that the unit is on
 */
function vet(line, unit) {
  line.ask(beforeSending(unit));
  const calls = (unitCalled(unit)?.turns ?? []).map((turn) => turn.short);
  if (["reassign", "stack"].includes(line.verb)) return { unit, busy: line.verb };
  if (!calls.length || line.verb === "dispatch") return { unit };
  line.ask(`${unit} is on ${calls.join(" and ")}, and will be cleared from ${calls[1] ? "each" : "it"}.`);
  return { unit, busy: "reassign" };
}

/** @param {Line} line @param {string} status @returns {Action[]} */
const join = (line, status) =>
  unitsOf(line).map((unit) => ({ type: "unit.join", card: line.card(), status, ...vet(line, unit) }));

/** @param {Line} line @returns {Action[]} */
function stamp(line) {
  const isOnItsWay =
    line.units.length > 0 && line.units.every((sign) => unitCalled(sign)?.status === "transporting");
  const name =
    line.verb === "arrived" && isOnItsWay && !line.time
      ? "at_hospital"
      : (language.stamps[line.verb] ?? "cleared");
  const onIt = line.cards.length ? unitsOn(board(), line.card()).map((unit) => unit.sign) : [];
  const units = !line.units.length && onIt.length === 1 ? onIt : unitsOf(line);
  const isIdle = units.every((sign) => unitCalled(sign)?.turns.length === 0);
  if (name === "cleared" && isIdle && !line.cards.length)
    return units.map((unit) => ({ type: "unit.available", unit }));
  const strangers =
    line.cards.length && board().cards.has(line.card()) ? units.filter((unit) => !onIt.includes(unit)) : [];
  if (strangers.length && (strangers.length < units.length || !["en_route", "arrived"].includes(name)))
    throw new Mistake(`${strangers[0]} is not on ${nameOf(line.card())}.`);
  if (strangers.length) {
    line.ask(`${units.join(", ")} was not sent to ${nameOf(line.card())}, and will be put on it.`);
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
  if (isCancel && !line.cards.length) line.ask(`This cancels the open card, ${nameOf(card)}.`);
  const confirmed = beforeClosing(card);
  line.ask(confirmed);
  return [{ type: `card.${line.verb}`, card, confirmed, [isCancel ? "reason" : "disposition"]: line.text }];
}

/** @param {Line} line @param {string} field @returns {Action[]} */
function change(line, field) {
  const [card, text] = [line.card(), textOf(line, `the new ${line.verb}`)];
  const value = field === "priority" ? text.replace(/^p ?(?=[0-9]+$)/i, "") : text;
  const was = board().cards.get(card)?.fields[field];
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
    ...read(textOf(line, `the ${line.verb}`)),
  },
];

/** @param {Line} line @param {string} type @param {Action} [fields] @returns {Action[]} */
function forEachUnit(line, type, fields = {}) {
  for (const unit of type === "unit.emergency" ? [] : unitsOf(line))
    if (!unitCalled(unit)) line.ask(`${unit} is not on the board, and will be added.`);
  return unitsOf(line).map((unit) => ({ type, unit, ...fields }));
}

/** @param {Line} line @returns {Action[]} */
function onDuty(line) {
  const details = line.text
    .split(";")
    .filter((piece) => piece.trim())
    .map((piece) => {
      const [key = "", value = ""] = piece.includes("=") ? piece.split(/=(.*)/) : ["crew", piece];
      const meant = ["kind", "district", "discipline", "channel", "crew"].filter((name) =>
        name.startsWith(key.trim().toLowerCase()),
      );
      if (meant.length !== 1)
        throw new Mistake(`“${key.trim()}” is not one of: kind, district, discipline, channel, crew.`);
      return [meant[0], value.trim()];
    });
  return forEachUnit(line, "unit.duty", { duty: "on", ...Object.fromEntries(details) });
}

/** @param {Line} line @returns {Action[]} */
function checked(line) {
  if (line.units.length) return forEachUnit(line, "unit.check");
  const units = unitsOn(board(), line.card()).map(({ sign }) => ({ type: "unit.check", unit: sign }));
  return units.length ? units : [{ type: "timer.acknowledge", card: line.card() }];
}

/** @param {Line} line @returns {Action[]} */
function busy(line) {
  const text = line.verb === "busy" ? line.text : `${line.verb} ${line.text}`;
  return forEachUnit(line, "unit.busy", pieces.busy(text, lists().activities));
}

/** @param {Line} line @returns {Action[]} */
const dispatch = (line) =>
  unitsOf(line).map((unit) => ({ type: "unit.dispatch", card: line.card(), ...vet(line, unit) }));
/** @param {Line} line @param {Action} fields @returns {Action[]} */
const ownCall = (line, fields) =>
  unitsOf(line).map((unit) => ({ type: "card.open", ...fields, ...vet(line, unit) }));

/** @type {Record<string, (line: Line) => Action[]>} a command that is not here needs the server */
const PLANS = {
  ...Object.fromEntries([...Object.keys(language.stamps), "available"].map((verb) => [verb, stamp])),
  new: (line) => [{ type: "card.open", ...callFields(textOf(line, "the call")) }],
  onview: (line) => ownCall(line, callFields(line.text)),
  stop: (line) => ownCall(line, { stop: "yes", ...pieces.stop(line.text) }),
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
    const [[unit], text] = [line.units, textOf(line, "the note")];
    return [{ type: "card.note", card: line.card(unit), text: unit ? `${unit}: ${text}` : text }];
  },
  address: (line) => change(line, "location"),
  type: (line) => change(line, "call_type"),
  priority: (line) => change(line, "priority"),
  person: (line) => involve(line, (text) => pieces.person(text, lists().roles)),
  vehicle: (line) => involve(line, pieces.vehicle),
  tow: (line) => involve(line, pieces.tow),
  checked,
  place: (line) => {
    const card = unitCalled(line.units[0] ?? "")?.turns[0]?.card;
    return forEachUnit(line, "unit.move", {
      place: textOf(line, "its new place"),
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
  lookout: (line) => [{ type: "lookout.post", text: textOf(line, "what to look out for") }],
};

/** @returns {Partial<import("../command.js").Plan> | null} null if there is nothing unsent to take back */
function undo() {
  const last = heldSteps().at(-1);
  if (!last) return null;
  if (last.wasTried)
    throw new Mistake(
      "Your last step may have reached the server, so it cannot be undone until that is back.",
    );
  return { takesBack: true, preview: `Undo the unsent step: ${describe(last.action)}` };
}

/**
 * @param {Command} command
 * @param {string} openOne
 * @returns {Partial<import("../command.js").Plan> | null}
 */
function planOf(command, openOne) {
  /** @type {string[]} */
  const questions = [];
  /** @param {string} [unit] */
  function card(unit) {
    const [name] = command.cards;
    const key = name ? named(name) : unit ? unitCalled(unit)?.turns[0]?.card : keyFor(openOne);
    if (key) return key;
    throw new Mistake(
      `${unit ? `${unit} is on no call that this screen knows of. ` : ""}Say which card, as in #42.`,
    );
  }
  if (command.verb === "open")
    return { opens: card(command.units[0]), preview: `Open ${nameOf(card(command.units[0]))}` };
  if (command.verb === "handover")
    return { shows: "handover", preview: "Show what is open, to hand your shift over" };
  if (command.verb === "find")
    return { finds: command.text, preview: `Search the open cards for ${command.text}` };
  if (command.verb === "undo") return undo();
  const planned = PLANS[command.verb]?.({ ...command, card, ask: (text) => questions.push(text) });
  const actions = planned?.map((each) => (command.time ? { ...each, time: command.time } : each));
  if (!actions) return null;
  for (const objection of actions.map(objectionTo)) {
    const advice = objection?.errors.busy ? " Type re or st in place of d." : "";
    if (objection) throw new Mistake(Object.values(objection.errors).join(" ") + advice);
  }
  const said = actions.map((each) => `${describe(each)}${each.card ? ` on ${nameOf(each.card)}` : ""}`);
  const sentTo = actions.filter((each) => ["unit.dispatch", "unit.join"].includes(each.type ?? ""))[0]?.card;
  const cautions = (board().cards.get(sentTo ?? "")?.hazards ?? []).map((text) => `Hazard: ${text}`);
  const retyped = command.verb === "type" && board().cards.get(actions[0]?.card ?? "");
  const priority = retyped && priorityAfter(retyped, command.text);
  if (retyped && priority !== retyped.fields.priority)
    cautions.push(`Its priority goes from ${retyped.fields.priority || "none"} to ${priority}`);
  const toTell = actions[0]?.type === "card.edit" ? unitsOn(board(), actions[0].card ?? "") : [];
  if (toTell.length) cautions.push(`Tell ${toTell.map(({ sign }) => sign).join(", ")}`);
  const help = helpAwayFrom(sentTo ?? "");
  if (help) cautions.unshift(`Send help to ${help}`);
  if (actions[0]?.type === "card.open") cautions.push("Hazards and duplicates are not checked");
  const preview = `${command.time && `At ${command.time}: `}${said.join("; ")}`;
  return { actions, cautions, preview, question: questions.filter(Boolean).join(" ") };
}

/**
 * @param {string} line
 * @param {string} openOne the card that is meant if the line names none
 * @returns {Partial<import("../command.js").Plan> | null} null if only the server can do it
 */
export function planHere(line, openOne) {
  try {
    return planOf(parse(line, language, new Set(board().units.keys())), openOne);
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
export function withNumbers(line) {
  return line.replace(/^(\s*(?:\S+\s+){0,2}?)#([a-z]\d+)\b/i, (whole, before, label) => {
    const held = labelled(label);
    return held ? `${before}#${held.card ?? held.id}` : whole;
  });
}
