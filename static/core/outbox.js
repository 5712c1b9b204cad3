/**
 * Work that is held while the server cannot take it, and sent in order when it can.
 *
 * Any tab may send. Two that send one step together do no harm, since the server stores an id once.
 */

import { clockReading, now } from "./clock.js";
import { feedSeq, isCurrent } from "./feed.js";
import { newLabel, numberLabel } from "./labels.js";
import { areReceiptsOwed, findOwedReceipts, handInReceipts, keepReceipt } from "./receipts.js";
import { keepingUp, post } from "./requests.js";
import { checkSession } from "./session.js";
import { inStore } from "./storage.js";

/**
 * @typedef {object} Step As it is stored, so keys are only ever added.
 * @property {number} [key] its place in the order
 * @property {Record<string, string>} action
 * @property {string} username
 * @property {string} position
 * @property {string} label
 * @property {string} lineage
 * @property {string} epoch
 * @property {boolean} is_real
 * @property {boolean} [knew_closed] this desk knew that its card was closed
 * @property {boolean} wasTried it may have reached the server already
 * @property {boolean} [isHandedIn] by someone else, for the review list
 * @property {{offset: number, leap: number}} clock
 */

const RETRY = 1500;
const LONGEST_OPENING = 5000;
const { username = "", position = "", lineage = "", epoch = "" } = document.body.dataset;
const tabs = new BroadcastChannel("dispatchfallback held");
/** @type {Step[]} */
let steps = [];
/** @type {string[]} */
let types = [];
let trouble = "";
/** @type {(action: Record<string, string>) => Pick<Step, "is_real" | "knew_closed"> & {opensCard: boolean}} */
let factsOf = () => ({ is_real: true, opensCard: false });
/** @type {{step: Step, seq: number}[]} */
let justSent = [];
let opening = Promise.resolve();

/** Until this settles, a new page does not know what it holds or whether it can hold more. */
export const outboxReady = () => opening;

/** @param {string} type */
export const mayHold = (type) => types.includes(type);
export const heldSteps = () => steps.filter((step) => step.username === username);
export const othersSteps = () => steps.filter((step) => step.username !== username);
/** @returns {string} why the server is not taking them, if it has said */
export const heldTrouble = () => trouble;

/** @returns {Step[]} those that the server has stored, but that the feed has yet to show */
export function stepsOnTheirWay() {
  justSent = justSent.filter(({ seq }) => seq > feedSeq());
  return justSent.map(({ step }) => step);
}

/** @param {{sent?: Step, seq?: number}} [news] */
async function reread(news = {}) {
  steps = (await inStore("held", "readonly", (store) => store.getAll())) ?? [];
  if (news.sent && news.seq) justSent.push({ step: news.sent, seq: news.seq });
  document.dispatchEvent(new CustomEvent("held-changed", { detail: news }));
}

/**
 * @param {(store: IDBObjectStore) => void} change
 * @param {object} [news]
 */
async function alter(change, news = {}) {
  await inStore("held", "readwrite", change);
  tabs.postMessage(news);
  await reread(news);
}

/**
 * @param {Record<string, string>} action
 * @param {boolean} wasTried
 * @returns {Promise<Step | null>} null if the browser will not store it
 */
export async function hold(action, wasTried) {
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
  // At once, so that the next action, which may be typed before this is on the disk, waits behind it.
  steps.push(step);
  try {
    await alter((store) => store.add(step));
  } catch {
    steps = steps.filter((each) => each !== step);
    return null;
  }
  flush();
  return step;
}

/**
 * Change a step only if it is still there: another tab may have sent it or taken it back.
 * @param {IDBObjectStore} store
 * @param {Step} step
 * @param {(stored: Step) => void} change
 */
function ifStored(store, step, change) {
  const request = store.get(step.key ?? 0);
  request.onsuccess = () => request.result && change(request.result);
}

/** @param {Step} step */
export function takeBack(step) {
  return alter((store) => ifStored(store, step, (stored) => stored.wasTried || store.delete(step.key ?? 0)));
}

export async function handInOthers() {
  await alter((store) => {
    for (const step of othersSteps())
      ifStored(store, step, (stored) => store.put({ ...stored, isHandedIn: true }));
  });
  flush();
}

/**
 * A wall clock that leaps ahead of the steady one means that the computer slept, or that its clock was set. Only
 * the second changes how far it is from the server's, and only then was the step's time taken wrongly.
 * @param {Step} step
 * @param {number} offset the server's clock less this computer's, now
 */
function withTrueTime(step, offset) {
  const error = Math.min(step.clock.leap, step.clock.offset - offset);
  if (error < 5000) return step.action;
  return { ...step.action, at: new Date(Date.parse(step.action.at ?? "") - error).toISOString() };
}

const nextStep = () => steps.find((step) => step.key && (step.username === username || step.isHandedIn));

const flush = keepingUp(async () => {
  if (!nextStep() && !areReceiptsOwed()) return;
  const standing = await checkSession();
  if (!standing || standing === "signed-out" || !isCurrent(standing)) return;
  const offset = Date.parse(standing.now) - Date.now();
  if (!(await handInReceipts())) return;
  for (let step = nextStep(); step; step = nextStep()) {
    const { key = 0, action } = step;
    if (!step.wasTried) {
      await alter((store) =>
        ifStored(store, /** @type {Step} */ (step), (stored) => store.put({ ...stored, wasTried: true })),
      );
      continue;
    }
    const { status, body } = await post(
      "/held",
      JSON.stringify({ step: { ...step, action: withTrueTime(step, offset) } }),
      12_000,
    );
    trouble = Object.values(body.errors ?? {}).join(" ");
    if (status !== 200) return reread();
    await keepReceipt(action.id ?? "", body, now());
    if (step.label && body.card) numberLabel(action.id ?? "", body.card);
    const news = { sent: step, card: body.card, seq: body.seq, isInReview: Boolean(body.review) };
    await alter((store) => store.delete(key), news);
  }
});

/**
 * @param {string[]} holdable the types of action that this page may hold
 * @param {typeof factsOf} facts what the server must be told beside each action
 */
export function openOutbox(holdable, facts) {
  factsOf = facts;
  // Storage that never answers must not keep a call from the server.
  const tired = new Promise((resolve) => setTimeout(resolve, LONGEST_OPENING));
  opening = Promise.race([startHolding(holdable), tired]);
}

/** @param {string[]} holdable */
async function startHolding(holdable) {
  try {
    await Promise.all([reread(), findOwedReceipts(now())]);
  } catch {
    // With nowhere to hold work, each form keeps its own text and says that it is not saved.
    return;
  }
  types = holdable;
  tabs.onmessage = (event) => reread(event.data);
  setInterval(flush, RETRY);
  document.addEventListener("liveness", flush);
  flush();
}
