/**
 * Sends an action. However many times it is retried, it is saved once, with the time of the first attempt.
 */

import { now } from "./clock.js";
import { loadForTab, saveForTab } from "./drafts.js";
import { isDisconnected, unlessDisconnected } from "./feed.js";
import { canQueueType, outboxReady, queueAction, unsentSteps } from "./outbox.js";
import { saveReceipt } from "./receipts.js";
import { post } from "./requests.js";

/**
 * @typedef {Record<string, string>} Fields
 *
 * @typedef {object} Answer
 * @property {boolean} ok
 * @property {boolean} [canRetry] nothing is wrong with the action itself
 * @property {Record<string, string[]>} errors
 * @property {boolean} [isHeld] the action is queued in this browser, and the server has not confirmed it
 * @property {string} [label] the temporary label of an unsent card
 * @property {string} [card] the card's number, or its id if it is unsent
 * @property {string | null} [relay] the relay that has a diverted call
 * @property {string} [reportNumber]
 * @property {string} [question] a question to confirm. Sending the same fields again with the same sender key
 *   answers yes.
 * @property {string | null} [current] the value that someone else saved in the meantime
 */

const TIMEOUT_MS = 12000;
/** These actions can move a unit or announce that CAD is back, so the server may ask for confirmation. */
const TYPES_TO_CONFIRM = [
  "card.open",
  "unit.dispatch",
  "unit.join",
  "card.close",
  "card.cancel",
  "checklist.mark",
];
/** @type {Map<string, {content: string, question: string}>} by sender key */
const openQuestions = new Map();
/** @type {(action: Fields) => Omit<Answer, "ok"> | null} */
let checkOffline = () => null;

/**
 * @param {typeof checkOffline} check returns the error or question that the server would, for use while the
 *   server cannot be reached
 */
export function setOfflineCheck(check) {
  checkOffline = check;
}

/** @returns {string} a random UUID. `crypto.randomUUID` is not available over plain HTTP. */
export function newId() {
  const digits = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) =>
    byte.toString(16).padStart(2, "0"),
  );
  return digits.join("").replace(/(.{8})(.{4}).(.{3}).(.{3})(.{12})/, "$1-$2-4$3-a$4-$5");
}

/**
 * Send an action, or queue it if the server cannot be reached and this page can queue its type.
 * @param {string} senderKey identifies the form or button. Its attempts share one action id until one of them
 *   is saved.
 * @param {Fields} fields
 * @param {Fields} [context] extra fields, such as the outage. Like `at`, they are fixed at the first attempt.
 *   Include `vetted` if the user has already answered the action's questions.
 * @returns {Promise<Answer>}
 */
export async function send(senderKey, fields, context = {}) {
  const [content, lastQuestion] = [JSON.stringify(fields), openQuestions.get(senderKey)];
  const needsConfirmation =
    TYPES_TO_CONFIRM.includes(fields.type ?? "") && !("confirmed" in fields) && !("vetted" in context);
  const { vetted: _, ...rest } = context;
  const confirmed = lastQuestion?.content === content ? lastQuestion.question : "";
  const answer = await attempt(senderKey, needsConfirmation ? { ...fields, confirmed } : fields, rest);
  if (answer.question) openQuestions.set(senderKey, { content, question: answer.question });
  else if (!answer.canRetry) openQuestions.delete(senderKey);
  if (answer.ok) document.dispatchEvent(new CustomEvent("sent", { detail: { ...fields, answer } }));
  return answer;
}

/**
 * @param {string} senderKey
 * @param {Fields} fields
 * @param {Fields} context
 * @returns {Promise<Answer>}
 */
async function attempt(senderKey, fields, context) {
  const storageKey = `unanswered ${senderKey}`;
  const content = JSON.stringify(fields);
  const previous = loadForTab(storageKey);
  const action =
    previous?.content === content
      ? previous.action
      : { id: previous?.action.id ?? newId(), at: new Date(now()).toISOString(), ...context, ...fields };
  saveForTab(storageKey, { content, action });
  document.dispatchEvent(new CustomEvent("sending", { detail: action }));
  await outboxReady();
  const canQueue = canQueueType(action.type);
  // A new action must not be sent ahead of unsent work.
  const sendsNow = !(canQueue && (isDisconnected() || unsentSteps().length));
  const request = sendsNow
    ? post("/actions", JSON.stringify(action), TIMEOUT_MS)
    : Promise.resolve({ status: 0, body: {} });
  const { status, body } = await (canQueue ? unlessDisconnected(request) : request);
  const canRetry = ![200, 409, 413, 422].includes(status) && !body.errors?.type;
  if (canQueue && canRetry) {
    const refusal = checkOffline(action);
    if (refusal && !sendsNow) saveForTab(storageKey, previous);
    if (refusal) return { ...refusal, ok: false };
    // An earlier attempt with different content may have used the id. Take a new id, so that the server does
    // not treat this action as a duplicate.
    const queuedAction = previous && previous.content !== content ? { ...action, id: newId() } : action;
    const step = await queueAction(queuedAction, sendsNow || Boolean(previous));
    if (step) {
      saveForTab(storageKey, null);
      return {
        ok: true,
        errors: {},
        isHeld: true,
        label: step.label,
        card: queuedAction.card ?? queuedAction.id,
      };
    }
  }
  if (status === 200) saveReceipt(action.id, body, now());
  if (status === 200 || body.stored) {
    saveForTab(storageKey, null);
    if (status === 200) return { ok: true, errors: {}, card: body.card, reportNumber: body.report_number };
    const message = `Your first try was saved and is on ${body.stored.card ?? "the board"}. The changes you made after that were not saved. Add them there, or send this again as a new entry.`;
    return { ok: false, errors: { request: [message] } };
  }
  // An earlier attempt with different content may still arrive, so keep its id.
  if (!canRetry) saveForTab(storageKey, previous && previous.content !== content ? previous : null);
  const noResponse =
    "The server did not answer, so this may not have been saved. Try again. It will not be saved twice.";
  return { ...body, ok: false, canRetry, errors: body.errors ?? { request: [noResponse] } };
}

/**
 * Forget an attempt that got no response, because the user has given up on it.
 * @param {string} senderKey
 */
export function abandonAttempt(senderKey) {
  saveForTab(`unanswered ${senderKey}`, null);
  forgetQuestion(senderKey);
}

/**
 * Forget the last question, so that the next attempt does not count as answering yes.
 * @param {string} senderKey
 */
export function forgetQuestion(senderKey) {
  openQuestions.delete(senderKey);
}
