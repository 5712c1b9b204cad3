/** From a typed line to actions, with no server. It only finds the card that is meant: the server judges later. */

import { all, one } from "../../core/dom.js";
import { labelled } from "../../core/labels.js";
import { callFields, Mistake, parse } from "./grammar.js";
import { describe, keyFor, titleOf, turns } from "./ledger.js";

/** @typedef {import("./grammar.js").Command} Command */

/** @type {import("./grammar.js").Language & {stamps: Record<string, string>}} */
const language = JSON.parse(one("#language").textContent ?? "");

/** @param {string} name as typed after # */
function named(name) {
  const held = labelled(name);
  if (held) return keyFor(held.id);
  if (name.includes("-")) return name;
  if (!/^[0-9]+$/.test(name)) throw new Mistake(`No card #${name} was held in this browser.`);
  const ending = `-${name.replace(/^0+/, "").padStart(4, "0")}`;
  return all(".call").find((row) => row.id.endsWith(ending))?.dataset.opens ?? name;
}

/**
 * @param {Command} command
 * @param {string} openOne
 * @param {string} [unit] which stands for the call that it is on
 */
function cardFor({ cards: [name] }, openOne, unit) {
  const card = name ? named(name) : unit ? turns().find((turn) => turn.unit === unit)?.card : keyFor(openOne);
  if (card) return card;
  throw new Mistake(
    `${unit ? `${unit} is on no call that this screen knows of. ` : ""}Say which card, as in #42.`,
  );
}

/**
 * @param {Command} command
 * @param {string} openOne
 * @returns {Record<string, string>[] | null} null if only the server can do it
 */
function actionsFor(command, openOne) {
  const { verb, units, text } = command;
  const [unit] = units;
  const stamp = language.stamps[verb];
  const isSending = ["dispatch", "reassign", "stack"].includes(verb);
  if (!text && (verb === "new" || verb === "note"))
    throw new Mistake(`Give the ${verb === "new" ? "call" : "note"}.`);
  if (!unit && (isSending || verb === "onview")) throw new Mistake("Say which unit.");
  if (verb === "new" || verb === "onview")
    return [{ type: "card.open", ...callFields(text), ...(unit ? { unit, busy: "reassign" } : {}) }];
  if (verb === "close") return [{ type: "card.close", card: cardFor(command, openOne), disposition: text }];
  if (verb === "note")
    return [
      { type: "card.note", card: cardFor(command, openOne, unit), text: unit ? `${unit}: ${text}` : text },
    ];
  if (isSending) {
    const [card, busy] = [cardFor(command, openOne), verb === "dispatch" ? "" : verb];
    return units.map((each) => ({ type: "unit.dispatch", card, unit: each, busy }));
  }
  if (!stamp) return null;
  const onIt = turns().filter((turn) => command.cards.length && turn.card === cardFor(command, ""));
  const meant = unit ? units : onIt.map((turn) => turn.unit);
  if (!unit && meant.length !== 1) throw new Mistake("Say which unit.");
  const more = { ...(text ? { disposition: text } : {}), ...(command.time ? {} : { was: "" }) };
  return meant.map((each) => ({
    type: "unit.stamp",
    card: cardFor(command, "", each),
    unit: each,
    stamp,
    ...more,
  }));
}

/**
 * @param {string} line
 * @param {string} openOne the card that is meant if the line names none
 * @returns {Partial<import("../command.js").Plan> | null} null if only the server can do it
 */
export function planHere(line, openOne) {
  const callSigns = new Set([
    ...all(".unit").map((each) => each.dataset.unit ?? ""),
    ...turns().map((turn) => turn.unit),
  ]);
  try {
    const command = parse(line, language, callSigns);
    if (command.verb === "open") {
      const opens = cardFor(command, openOne, command.units[0]);
      return { opens, preview: `Open ${titleOf(opens)}` };
    }
    const actions = actionsFor(command, openOne)?.map((each) =>
      command.time ? { ...each, time: command.time } : each,
    );
    if (!actions) return null;
    const said = actions.map((each) => `${describe(each)}${each.card ? ` on ${titleOf(each.card)}` : ""}`);
    const elsewhere = turns().filter(
      (turn) =>
        !language.stamps[command.verb] && command.verb !== "note" && command.units.includes(turn.unit),
    );
    const cautions = [
      ...elsewhere.map((turn) => `${turn.unit} is on ${titleOf(turn.card)}`),
      ...command.units
        .filter((each) => !callSigns.has(each))
        .map((each) => `${each} is not on this screen's board`),
      ...(actions[0]?.type === "card.open" ? ["Hazards and duplicates are not checked"] : []),
    ];
    return {
      actions,
      cautions,
      preview: `Will be held: ${command.time && `at ${command.time}, `}${said.join("; ")}`,
    };
  } catch (error) {
    if (error instanceof Mistake) return { mistake: error.message };
    throw error;
  }
}

/** @param {string} line @returns {string} with the number or id of a card that was held, in place of its label */
export function withNumbers(line) {
  return line.replace(/^(\s*(?:\S+\s+){0,2}?)#([a-z]\d+)\b/i, (whole, before, label) => {
    const held = labelled(label);
    return held ? `${before}#${held.card ?? held.id}` : whole;
  });
}
