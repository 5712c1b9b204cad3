/** Sends an action so that, however often it is tried, it is stored once and with its true time. */

import { now } from "./clock.js";
import { keep, recall } from "./drafts.js";
import { isCutOff, unlessCutOff } from "./feed.js";
import { heldSteps, hold, mayHold, outboxReady } from "./outbox.js";
import { keepReceipt } from "./receipts.js";
import { post } from "./requests.js";

/**
 * @typedef {Record<string, string>} Fields
 *
 * @typedef {object} Answer
 * @property {boolean} ok
 * @property {boolean} [canRetry] nothing is wrong with the action itself
 * @property {Record<string, string[]>} errors
 * @property {boolean} [isHeld] it is safe in this browser, and has not reached the server
 * @property {string} [label] what a held card is called
 * @property {string} [card] its number, or if it is held its id
 * @property {string | null} [relay] the relay that has a diverted call
 * @property {string} [reportNumber]
 * @property {string} [question] sending the same again, by the same gesture, answers yes to it
 * @property {string | null} [current] what someone else has put in its place
 */

const PATIENCE = 12000;
/** These may put a unit on a call or take it off one, so the server is told to ask first. */
const ASKING = ["card.open", "unit.dispatch", "unit.join", "card.close", "card.cancel"];
/** @type {Map<string, {content: string, question: string}>} by gesture */
const asked = new Map();
/** @type {(action: Fields) => Omit<Answer, "ok"> | null} */
let checkHere = () => null;

/** @param {typeof checkHere} check what the server would refuse or ask, for when it cannot be reached */
export function checkUnsentWith(check) {
  checkHere = check;
}

/** @returns {string} crypto.randomUUID is missing on plain HTTP */
export function newId() {
  const digits = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) =>
    byte.toString(16).padStart(2, "0"),
  );
  return digits.join("").replace(/(.{8})(.{4}).(.{3}).(.{3})(.{12})/, "$1-$2-4$3-a$4-$5");
}

/**
 * @param {string} gesture names the form or button, whose tries all share one id until one is stored
 * @param {Fields} fields
 * @param {Fields} [context] such as the outage; like `at`, it is fixed at the first try. With `vetted`, its
 *   questions have been answered already.
 * @returns {Promise<Answer>}
 */
export async function send(gesture, fields, context = {}) {
  const [content, last] = [JSON.stringify(fields), asked.get(gesture)];
  const asks = ASKING.includes(fields.type ?? "") && !("confirmed" in fields) && !("vetted" in context);
  const { vetted: _, ...rest } = context;
  const confirmed = last?.content === content ? last.question : "";
  const answer = await attempt(gesture, asks ? { ...fields, confirmed } : fields, rest);
  if (answer.question) asked.set(gesture, { content, question: answer.question });
  else if (!answer.canRetry) asked.delete(gesture);
  if (answer.ok) document.dispatchEvent(new CustomEvent("sent", { detail: { ...fields, answer } }));
  return answer;
}

/**
 * @param {string} gesture
 * @param {Fields} fields
 * @param {Fields} context
 * @returns {Promise<Answer>}
 */
async function attempt(gesture, fields, context) {
  const name = `unanswered ${gesture}`;
  const content = JSON.stringify(fields);
  const earlier = recall(name);
  const action =
    earlier?.content === content
      ? earlier.action
      : { id: earlier?.action.id ?? newId(), at: new Date(now()).toISOString(), ...context, ...fields };
  keep(name, { content, action });
  document.dispatchEvent(new CustomEvent("sending", { detail: action }));
  await outboxReady();
  const holds = mayHold(action.type);
  // Nothing may overtake what is held already.
  const isSent = !(holds && (isCutOff() || heldSteps().length));
  const request = isSent
    ? post("/actions", JSON.stringify(action), PATIENCE)
    : Promise.resolve({ status: 0, body: {} });
  const { status, body } = await (holds ? unlessCutOff(request) : request);
  const canRetry = ![200, 409, 413, 422].includes(status) && !body.errors?.type;
  if (holds && canRetry) {
    const refusal = checkHere(action);
    if (refusal && !isSent) keep(name, earlier);
    if (refusal) return { ...refusal, ok: false };
    // If an earlier try with other content has used up the id, this one must not be taken for it.
    const own = earlier && earlier.content !== content ? { ...action, id: newId() } : action;
    const step = await hold(own, isSent || Boolean(earlier));
    if (step) {
      keep(name, null);
      return { ok: true, errors: {}, isHeld: true, label: step.label, card: own.card ?? own.id };
    }
  }
  if (status === 200) keepReceipt(action.id, body, now());
  if (status === 200 || body.stored) {
    keep(name, null);
    if (status === 200) return { ok: true, errors: {}, card: body.card, reportNumber: body.report_number };
    const message = `Your first try was saved and is on ${body.stored.card ?? "the board"}. The changes you made after that were not saved. Add them there, or send this again as a new entry.`;
    return { ok: false, errors: { request: [message] } };
  }
  // An earlier try with other content may yet arrive, so its id stays in use.
  if (!canRetry) keep(name, earlier && earlier.content !== content ? earlier : null);
  const unknown =
    "The server did not answer, so this may not have been saved. Try again. It will not be saved twice.";
  return { ...body, ok: false, canRetry, errors: body.errors ?? { request: [unknown] } };
}

/** @param {string} gesture whose unanswered try the user has given up */
export function abandon(gesture) {
  keep(`unanswered ${gesture}`, null);
  forgetQuestion(gesture);
}

/** @param {string} gesture whose next try is not a yes to its last question */
export function forgetQuestion(gesture) {
  asked.delete(gesture);
}
