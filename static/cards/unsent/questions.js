/**
 * The questions and rejections that the server would give, for when it cannot be reached. It mirrors
 * cards/questions.py.
 */

import { normalizeCode, statusLabel } from "../board_data.js";
import { CALL_FIELDS } from "../description.js";
import { unitsOn } from "./effects.js";
import { matchCallSign } from "./grammar.js";
import { cardKey, currentBoard } from "./state.js";

const MAX_NAMED_UNITS = 12;
const INVOLVED_FIELDS = "name description born phone plate vin company destination".split(" ");
const NEW_CALL_FIELDS = [...CALL_FIELDS, "unit", "plate", "vehicle"];

/** @param {string} typed */
export function findUnit(typed) {
  const { units } = currentBoard();
  return units.get(matchCallSign(typed, new Set(units.keys())) ?? "");
}

/** @param {string} typed a call sign */
export function dispatchQuestion(typed) {
  const unit = findUnit(typed);
  if (!unit) return `${normalizeCode(typed)} is not on the board, and will be added.`;
  const { sign, duty, details, activity, relay } = unit;
  const reason = details.reason ? ` (${details.reason})` : "";
  const away =
    duty !== "on" && `${sign} is ${statusLabel(duty).toLowerCase()}${reason}, and will be put on duty.`;
  const inDanger = unit.emergency && `${sign} has an emergency that is not over.`;
  const busy = activity && `${sign} is busy (${activity}), and will be put back in service.`;
  const holding = relay && `${sign} is staffing relay ${relay}. Have someone else take over the relay.`;
  return [away || inDanger || busy, holding].filter(Boolean).join(" ");
}

/** @param {string} key the card's key */
export function closeQuestion(key) {
  const named = unitsOn(currentBoard(), key).map(({ sign, turns }) => {
    return `${sign} (${statusLabel(turns.find((assignment) => assignment.card === key)?.status ?? "").toLowerCase()})`;
  });
  const more = named.length > MAX_NAMED_UNITS ? ` and ${named.length - MAX_NAMED_UNITS} more` : "";
  return named.length
    ? `This clears ${named.slice(0, MAX_NAMED_UNITS).join(", ")}${more} from the call.`
    : "";
}

/**
 * @param {Record<string, string>} action
 * @returns {{errors: Record<string, string[]>, question?: string} | null}
 */
export function checkUnsentAction(action) {
  const { type = "", unit: typed = "" } = action;
  const key = cardKey(action.card ?? "");
  const [unit, card] = [findUnit(typed), currentBoard().cards.get(key)];
  /** @param {string} field @param {string} text */
  const refuse = (field, text) => ({ errors: { [field]: [text] } });
  const isSending = ["unit.dispatch", "unit.join"].includes(type) || (type === "card.open" && typed);
  if (type === "card.open" && !NEW_CALL_FIELDS.some((name) => action[name]?.trim()))
    return refuse(
      "location",
      "Enter something about the call. A location, a call type or any other field is enough.",
    );
  if (["card.note", "lookout.post"].includes(type) && !action.text?.trim())
    return refuse("text", "This cannot be empty.");
  if (type === "unit.move" && !action.place?.trim()) return refuse("place", "This cannot be empty.");
  if (type === "involved.save" && !INVOLVED_FIELDS.some((name) => action[name]?.trim()))
    return refuse("description", `Enter something about the ${action.kind}.`);
  if (
    action.minutes &&
    !(/^[0-9]+$/.test(action.minutes) && Number(action.minutes) >= 1 && Number(action.minutes) <= 1440)
  )
    return refuse("minutes", "Enter a whole number of minutes, from 1 to 1440.");
  if (action.mileage && !/^[0-9][0-9,]*(\.[0-9]{1,2})?$/.test(action.mileage.trim()))
    return refuse("mileage", "Enter the odometer reading as a number, such as 48213 or 213.5.");
  if ("card" in action && !action.card) return refuse("card", "Choose a call.");
  if (type === "shift.hand_over" && !action.to?.trim())
    return refuse("to", "Enter the name of the person who is relieving you.");
  if ((type.startsWith("unit.") || action.stop) && !typed.trim())
    return refuse("unit", "Enter the unit's call sign.");
  if (isSending && card?.isClosed) return refuse("card", `#${card.short} is closed.`);
  if (isSending && unit?.turns.some((assignment) => assignment.card === key))
    return refuse("unit", `${unit.sign} is already on #${card?.short}.`);
  const calls = unit?.turns
    .map((assignment) => `#${assignment.short} (${statusLabel(assignment.status).toLowerCase()})`)
    .join(" and ");
  if (isSending && calls && !action.busy)
    return refuse(
      "busy",
      `${unit?.sign} is on ${calls}. Choose Reassign to clear it from there, or Stack to keep it on both calls.`,
    );
  if (["unit.busy", "unit.available"].includes(type) && calls)
    return refuse("unit", `${unit?.sign} is on ${calls}. Clear it from that call first.`);
  const isClosing = ["card.close", "card.cancel"].includes(type);
  const question = isSending ? dispatchQuestion(typed) : isClosing ? closeQuestion(key) : "";
  const isAsked = question && "confirmed" in action && action.confirmed !== question;
  return isAsked ? { ...refuse("confirmed", question), question } : null;
}
