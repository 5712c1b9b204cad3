/**
 * Stores unsent actions while the server cannot accept them, and sends them in order when it can.
 *
 * Any tab may send them. It is safe for two tabs to send the same step, because the server saves each action
 * id only once.
 */

import { clockReading, now } from "./clock.js";
import { checkPageIsCurrent, feedSeq } from "./feed.js";
import { newLabel, recordCardNumber } from "./labels.js";
import { findReceiptsToSend, hasReceiptsToSend, saveReceipt, sendReceipts } from "./receipts.js";
import { oneRunAtATime, post } from "./requests.js";
import { checkSession } from "./session.js";
import { inStore } from "./storage.js";

/**
 * @typedef {object} Step An unsent action. Steps are stored in IndexedDB, so never rename or remove a key.
 * @property {number} [key] its position in the queue
 * @property {Record<string, string>} action
 * @property {string} username
 * @property {string} position
 * @property {string} label
 * @property {string} lineage
 * @property {string} epoch
 * @property {boolean} is_real
 * @property {boolean} [knew_closed] this desk knew that the action's card was closed
 * @property {boolean} wasTried the action may have reached the server already
 * @property {boolean} [isHandedIn] another user submitted it for review on its author's behalf
 * @property {{offset: number, leap: number}} clock
 */

const RETRY_INTERVAL_MS = 1500;
const OPEN_TIMEOUT_MS = 5000;
const { username = "", position = "", lineage = "", epoch = "" } = document.body.dataset;
const tabChannel = new BroadcastChannel("dispatchfallback held");
/** @type {Step[]} */
let steps = [];
/** @type {string[]} */
let queueableTypes = [];
let serverError = "";
/** @type {(action: Record<string, string>) => Pick<Step, "is_real" | "knew_closed"> & {opensCard: boolean}} */
let factsOf = () => ({ is_real: true, opensCard: false });
/** @type {{step: Step, seq: number}[]} */
let justSent = [];
let opening = Promise.resolve();

/** Until this settles, a new page does not know what unsent work it has, or whether it can store more. */
export const outboxReady = () => opening;

/** @param {string} type */
export const canQueueType = (type) => queueableTypes.includes(type);
export const unsentSteps = () => steps.filter((step) => step.username === username);
export const otherUsersSteps = () => steps.filter((step) => step.username !== username);
/** @returns {string} the server's reason for not accepting the unsent steps, if it gave one */
export const outboxError = () => serverError;

/** @returns {Step[]} the steps that the server has saved but the feed has not shown yet */
export function stepsAwaitingFeed() {
  justSent = justSent.filter(({ seq }) => seq > feedSeq());
  return justSent.map(({ step }) => step);
}

/**
 * Read the steps from storage again, and tell the page that they changed.
 * @param {{sent?: Step, seq?: number}} [detail]
 */
async function reloadSteps(detail = {}) {
  steps = (await inStore("held", "readonly", (store) => store.getAll())) ?? [];
  if (detail.sent && detail.seq) justSent.push({ step: detail.sent, seq: detail.seq });
  document.dispatchEvent(new CustomEvent("held-changed", { detail }));
}

/**
 * Change the stored steps, and tell this tab and the other tabs.
 * @param {(store: IDBObjectStore) => void} change
 * @param {object} [detail]
 */
async function updateSteps(change, detail = {}) {
  await inStore("held", "readwrite", change);
  tabChannel.postMessage(detail);
  await reloadSteps(detail);
}

/**
 * Add an action to the queue of unsent work.
 * @param {Record<string, string>} action
 * @param {boolean} wasTried
 * @returns {Promise<Step | null>} null if the browser cannot store the step
 */
export async function queueAction(action, wasTried) {
  const { opensCard, ...facts } = factsOf(action);
  const label = opensCard ? newLabel(action.id ?? "") : "";
  /** @type {Step} */
  const step = {
    action,
    username,
    position,
    label,
    lineage,
    epoch,
    ...facts,
    wasTried,
    clock: clockReading(),
  };
  // Add the step now, so that an action entered before the write finishes is queued behind it.
  steps.push(step);
  try {
    await updateSteps((store) => store.add(step));
  } catch {
    steps = steps.filter((queued) => queued !== step);
    return null;
  }
  flush();
  return step;
}

/**
 * Change a step only if it is still stored. Another tab may have sent it or undone it.
 * @param {IDBObjectStore} store
 * @param {Step} step
 * @param {(stored: Step) => void} change
 */
function ifStored(store, step, change) {
  const request = store.get(step.key ?? 0);
  request.onsuccess = () => request.result && change(request.result);
}

/**
 * Remove an unsent step, unless it may have reached the server already.
 * @param {Step} step
 */
export function removeUnsentStep(step) {
  return updateSteps((store) =>
    ifStored(store, step, (stored) => stored.wasTried || store.delete(step.key ?? 0)),
  );
}

/** Send the steps that other users left in this browser to the server for review. */
export async function submitOtherUsersSteps() {
  await updateSteps((store) => {
    for (const step of otherUsersSteps())
      ifStored(store, step, (stored) => store.put({ ...stored, isHandedIn: true }));
  });
  flush();
}

/**
 * Return the step's action, with its time corrected if this computer's clock was set forward.
 *
 * When the wall clock jumps ahead of the monotonic clock, either the computer slept or its clock was changed.
 * Only a clock change alters the offset from the server, and only then is the step's time wrong.
 * @param {Step} step
 * @param {number} offset the server's time minus this computer's time, as of now
 */
function withCorrectedTime(step, offset) {
  const clockError = Math.min(step.clock.leap, step.clock.offset - offset);
  if (clockError < 5000) return step.action;
  return { ...step.action, at: new Date(Date.parse(step.action.at ?? "") - clockError).toISOString() };
}

const nextStep = () => steps.find((step) => step.key && (step.username === username || step.isHandedIn));

/** Send any receipts from before a restore, and then the steps in order. Stop at the first failure. */
const flush = oneRunAtATime(async () => {
  if (!nextStep() && !hasReceiptsToSend()) return;
  const session = await checkSession();
  if (!session || session === "signed-out" || !checkPageIsCurrent(session)) return;
  const offset = Date.parse(session.now) - Date.now();
  if (!(await sendReceipts())) return;
  for (let step = nextStep(); step; step = nextStep()) {
    const { key = 0, action } = step;
    if (!step.wasTried) {
      await updateSteps((store) =>
        ifStored(store, /** @type {Step} */ (step), (stored) => store.put({ ...stored, wasTried: true })),
      );
      continue;
    }
    const { status, body } = await post(
      "/held",
      JSON.stringify({ step: { ...step, action: withCorrectedTime(step, offset) } }),
      12_000,
    );
    serverError = Object.values(body.errors ?? {}).join(" ");
    if (status !== 200) return reloadSteps();
    await saveReceipt(action.id ?? "", body, now());
    if (step.label && body.card) recordCardNumber(action.id ?? "", body.card);
    const detail = { sent: step, card: body.card, seq: body.seq, isInReview: Boolean(body.review) };
    await updateSteps((store) => store.delete(key), detail);
  }
});

/**
 * Load the unsent work and start sending it.
 * @param {string[]} actionTypes the action types that this page may queue
 * @param {typeof factsOf} facts returns the extra facts that the server needs with each action
 */
export function openOutbox(actionTypes, facts) {
  factsOf = facts;
  // If browser storage hangs, calls must still reach the server.
  const timeout = new Promise((resolve) => setTimeout(resolve, OPEN_TIMEOUT_MS));
  opening = Promise.race([startQueue(actionTypes), timeout]);
}

/** @param {string[]} actionTypes */
async function startQueue(actionTypes) {
  try {
    await Promise.all([reloadSteps(), findReceiptsToSend(now())]);
  } catch {
    // Storage is blocked, so nothing can be queued. Each form keeps its text and says that it was not saved.
    return;
  }
  queueableTypes = actionTypes;
  tabChannel.onmessage = (event) => reloadSteps(event.data);
  setInterval(flush, RETRY_INTERVAL_MS);
  document.addEventListener("liveness", flush);
  flush();
}
