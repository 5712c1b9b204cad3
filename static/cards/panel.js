/** The open card, under the board. htmx fetches it, and again whenever the feed names it. */

import { all, on, one, setText } from "../core/dom.js";
import { restoreDraft } from "../core/drafts.js";
import { feedSeq, isCutOff } from "../core/feed.js";
import { notice } from "../core/feedback.js";
import { labelled } from "../core/labels.js";
import { putFirst } from "../core/regions.js";
import { keyFor } from "./held/ledger.js";
import { chooseHeld, chosenHeld } from "./held/pane.js";

/**
 * @type {{
 *   ajax: (method: string, url: string, options: object) => Promise<void>,
 *   trigger: (element: Element, name: string) => void
 * }}
 */
const htmx = /** @type {any} */ (window).htmx;
const SLOW = 2000;

/** The open card is behind until it has been rendered at this journal entry or later. */
let needed = 0;
let refreshing = false;
let opening = 0;
let latestRequest = 0;

/** @returns {HTMLElement | undefined} */
export function shownCard() {
  return all("#panel .card")[0];
}

/** @type {Promise<boolean> | null} whether all that is on its way, and may open a card, went through */
let onItsWay = null;

/** @param {Promise<boolean>} work which may open a card */
export function expectCard(work) {
  const mine = Promise.allSettled([onItsWay ?? true, work]).then((results) => {
    if (onItsWay === mine) onItsWay = null;
    return results.every((result) => result.status === "fulfilled" && result.value);
  });
  onItsWay = mine;
}

/**
 * What someone who types ahead means by "the open card". After a failure it is none, and never the one before.
 * @returns {Promise<string>}
 */
export async function cardMeant() {
  const wentThrough = onItsWay ? await onItsWay : true;
  return wentThrough ? openOne() : "";
}

/** @returns {string} the open card, which may be one in the list of work not yet sent */
export function openOne() {
  return chosenHeld() || (shownCard()?.dataset.card ?? "");
}

/** @returns {boolean} whether the user is at work in the open card */
export function isInUse() {
  return shownCard()?.contains(document.activeElement) ?? false;
}

/**
 * @param {HTMLElement} element inside a card
 * @returns {import("../core/send.js").Fields}
 */
export function cardContext(element) {
  const { card = "", outage = "" } = /** @type {HTMLElement} */ (element.closest(".card")).dataset;
  return { card, outage };
}

export function markChosen() {
  const id = `call-${shownCard()?.dataset.card}`;
  for (const row of all(".call")) row.classList.toggle("chosen", row.id === id);
  const district = all("#panel .state:not(.is-closed)")[0]?.dataset.district;
  putFirst(one("[data-region=free]"), (unit) => Boolean(district) && unit.dataset.district === district);
  setText(one("#near"), all(".unit.first").length ? `· ${district} first, boxed` : "");
}

/**
 * @param {string} name its number, or the id that opened it
 * @param {string} [focus] the name of the box to go to
 * @returns {Promise<boolean>} whether it is now the open card
 */
export async function openCard(name, focus) {
  const request = ++latestRequest;
  const number = keyFor(name);
  if (labelled(number) || (isCutOff() && shownCard()?.dataset.card !== number)) {
    if (shownCard()) putAway();
    chooseHeld(number, Boolean(focus));
    return true;
  }
  chooseHeld("");
  const panel = one("#panel");
  const focused = document.activeElement;
  if (shownCard()?.dataset.card === number) {
    htmx.trigger(panel, "htmx:abort");
  } else {
    opening++;
    await htmx.ajax("GET", `/cards/${number}/`, { source: panel, target: panel }).catch(() => {});
    opening--;
    if (request !== latestRequest) return openOne() === number;
    if (shownCard()?.dataset.card !== number) {
      if (isCutOff()) return openCard(number, focus);
      notice(`${number} could not be opened: the server is out of reach, or you are signed out.`);
      return false;
    }
    all("form[data-draft]", panel).forEach(restoreDraft);
    history.replaceState(null, "", `/cards/${number}/`);
    markChosen();
    // It may have changed between being rendered and arriving here.
    needed = feedSeq();
    refresh();
  }
  if (!focus) return true;
  panel.scrollIntoView({ block: "nearest" });
  // On a slow link the user may be typing somewhere else by now.
  const hasMovedOn = document.activeElement !== focused && document.activeElement?.matches("input, textarea");
  if (!hasMovedOn) all(`[name="${focus}"]`, panel)[0]?.focus();
  return true;
}

/** @param {HTMLElement} card */
function isBehind(card) {
  return Number(one("[data-seq]", card).dataset.seq) < needed;
}

async function refresh() {
  const card = shownCard();
  // The panel has one request at a time, and this must not cancel the opening of another card.
  if (!card || opening || refreshing || !isBehind(card)) return;
  const wanted = needed;
  const parts = all("[data-follows]", card).map((part) => `#${part.id}`);
  const slow = setTimeout(() => card.classList.add("behind"), SLOW);
  refreshing = true;
  const options = { source: card, target: card, swap: "none", selectOOB: parts.join(",") };
  await htmx.ajax("GET", `/cards/${card.dataset.card}/`, options).catch(() => {});
  refreshing = false;
  clearTimeout(slow);
  const failed = Number(one("[data-seq]", card).dataset.seq) < wanted;
  card.classList.toggle("behind", failed);
  markChosen();
  // After a failure, the next heartbeat tries again.
  if (!failed || !card.isConnected) refresh();
}

/** @param {import("../core/feed.js").Frame} frame */
export function followFrame(frame) {
  const shown = [shownCard()?.dataset.card, ...all("#panel [data-opens]").map((link) => link.dataset.opens)];
  if (frame.type === "board" || frame.cards?.some((card) => shown.includes(card))) needed = frame.seq;
  refresh();
}

export function putAway() {
  chooseHeld("");
  // The keyboard goes back to the row that the card came from.
  if (isInUse()) (all(".call.chosen .number")[0] ?? one("#command input")).focus();
  for (const panel of all("#panel")) panel.replaceChildren();
  history.replaceState(null, "", "/");
  markChosen();
}

on("click", "[data-opens]", (row, event) => {
  const target = /** @type {Element} */ (event.target);
  if (event.ctrlKey || event.metaKey || event.shiftKey || target.closest("[data-send], [data-prompt]"))
    return;
  event.preventDefault();
  const focus = target.closest("[data-focus]")?.getAttribute("data-focus");
  openCard(row.dataset.opens ?? "", focus ?? (row.closest(".waiting") ? "unit" : "text"));
});

on("click", "[data-put-away]", putAway);

// One that went to the review list has no card to open.
document.addEventListener("held-card-sent", (event) => {
  const card = /** @type {CustomEvent} */ (event).detail;
  if (!labelled(card) && !/^[0-9]+$/.test(card)) openCard(card);
});
