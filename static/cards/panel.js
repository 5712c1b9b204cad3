/**
 * The open card, in the side pane. Its forms stay in place while its other parts are replaced: immediately
 * from the browser's own copy, and then from the server whenever the server has a newer version.
 */

import { rankedAlerts } from "../core/alerts.js";
import { drawTimes } from "../core/clock.js";
import { all, keepingFocus, make, namedInput, on, one, setChildren, setText } from "../core/dom.js";
import { dropDraft, restoreDraft, saveDraft } from "../core/drafts.js";
import { feedSeq, isDisconnected } from "../core/feed.js";
import { showNotice } from "../core/feedback.js";
import { fieldsOf } from "../core/forms.js";
import { findLabeledCard } from "../core/labels.js";
import { newId } from "../core/send.js";
import { isDrill, outageContext } from "../outages/live.js";
import { drawCallMarks, markCallSeen } from "./call_marks.js";
import { partsOf } from "./card_copy.js";
import { noUnitOffer } from "./no_unit_offer.js";
import { likelyUnits } from "./picks.js";
import { showReceipt, updateReceipt } from "./receipt.js";
import { rollMark } from "./roll_marks.js";
import { isShowing, showTab } from "./side_pane.js";
import { cardKey, currentBoard, shortName } from "./unsent/state.js";

const SLOW_AFTER = 2000;
const FETCH_TIMEOUT = 5000;
const MAX_LIKELY_UNITS = 4;
// The card itself already shows what these alerts say.
const NOT_REPEATED = ["new-call", "no-units"];
const panel = one("#panel");
const blank = /** @type {HTMLTemplateElement} */ (one("#blank-card"));

/** The open card is out of date until the server has rendered it at this journal entry or a later one. */
let requiredSeq = 0;
/** @type {WeakSet<HTMLElement>} cards that are being fetched */
const fetching = new WeakSet();
/**
 * Resolves to whether every request in flight that may open a card succeeded.
 * @type {Promise<boolean> | null}
 */
let inFlight = null;

/** @returns {HTMLElement | undefined} */
export const shownCard = () => all(".card", panel)[0];

/**
 * Return the card that a command applies to if it names none. A card that is behind another tab does not
 * count.
 * @returns {string}
 */
export const visibleCardKey = () => (isShowing("card") && shownCard()?.dataset.card) || "";

/**
 * Register a request that may open a card, so that `intendedCard` waits for it.
 * @param {Promise<boolean>} work
 */
export function expectCard(work) {
  const combined = Promise.allSettled([inFlight ?? true, work]).then((results) => {
    if (inFlight === combined) inFlight = null;
    return results.every((result) => result.status === "fulfilled" && result.value);
  });
  inFlight = combined;
}

/**
 * Return the card that a user who is typing ahead means by "the open card". If an earlier request failed,
 * this is no card, and never the card that was open before.
 * @returns {Promise<string>}
 */
export async function intendedCard() {
  const succeeded = inFlight ? await inFlight : true;
  return succeeded ? visibleCardKey() : "";
}

/** @type {WeakMap<HTMLElement, Promise<unknown>>} cards that are shown while their call is being saved */
const saving = new WeakMap();

/**
 * @param {HTMLElement} element any element inside a card
 * @returns {Promise<import("../core/send.js").Fields | null>} null if its call could not be saved
 */
export async function cardContext(element) {
  const article = /** @type {HTMLElement} */ (element.closest(".card"));
  await saving.get(article);
  const { card = "", outage = "" } = article.dataset;
  return card ? { card, outage } : null;
}

/** @param {HTMLElement} article @param {string} key */
function setCardKey(article, key) {
  article.dataset.card = key;
  article.setAttribute("aria-label", `Card ${shortName(key)}`);
  for (const form of all("#dispatch, #note", article)) {
    const isRenamed = !form.dataset.draft?.startsWith(" ");
    if (isRenamed) dropDraft(form);
    form.dataset.draft = `${key} ${form.id}`;
    if (isRenamed) saveDraft(form);
    else restoreDraft(form);
  }
}

/** @param {string} key empty while its call is being saved */
function showBlank(key) {
  const article = /** @type {HTMLElement} */ (one(".card", blank.content).cloneNode(true));
  article.dataset.outage = outageContext().outage;
  panel.replaceChildren(article);
  if (key) setCardKey(article, key);
  else for (const form of all("#dispatch, #note", article)) form.dataset.draft = `new card ${newId()}`;
  return article;
}

/**
 * Show a card for a call that is being saved, so that whatever is typed next is a note on it.
 * @param {string} summary
 * @param {Promise<import("../core/send.js").Answer>} answered
 * @param {boolean} [endsDrill] whether this is a real call that was taken while a drill is on the screen
 * @returns {HTMLElement}
 */
export function openWhileSaving(summary, answered, endsDrill = false) {
  const article = showBlank("");
  if (endsDrill) Object.assign(article.dataset, { outage: "", endsDrill: "" });
  setText(one(".receipt", article), `Saving ${summary}…`);
  showTab("card");
  namedInput(article, "text").focus();
  const named = answered.then(({ card, isHeld, label }) => {
    if (!card) return;
    setCardKey(article, cardKey(card));
    showReceipt(article, isHeld ? label : undefined);
    if (article.isConnected) drawCard();
  });
  saving.set(article, named);
  drawCard();
  return article;
}

/**
 * @param {HTMLElement} article
 * @param {Record<string, HTMLElement[]>} parts
 */
function fill(article, parts) {
  for (const slot of all("[data-follows]", article)) {
    const opened = all("details[open]", slot).map((details) => details.id);
    setChildren(slot, parts[slot.dataset.follows ?? ""] ?? []);
    for (const details of all("details", slot))
      if (opened.includes(details.id)) details.setAttribute("open", "");
  }
  drawSuggestions(article);
  drawTimes();
}

/**
 * Return whether the card has unsent work, so that the server's rendering of it would be wrong.
 * @param {HTMLElement} article
 * @returns {boolean}
 */
function needsCopy({ dataset: { card = "" } }) {
  return Boolean(findLabeledCard(card) || currentBoard().cards.get(card)?.isUnsent);
}

/** @param {HTMLElement} article */
async function refresh(article) {
  const { card = "", shownAt } = article.dataset;
  const isBehind = !shownAt || Number(shownAt) < requiredSeq;
  if (!card || !isBehind || fetching.has(article) || isDisconnected() || needsCopy(article)) return;
  fetching.add(article);
  const slow = setTimeout(() => article.classList.add("behind"), SLOW_AFTER);
  const options = { headers: { "HX-Request": "true" }, signal: AbortSignal.timeout(FETCH_TIMEOUT) };
  const response = await fetch(`/cards/${encodeURIComponent(card)}/`, {
    ...options,
    redirect: "error",
  }).catch(() => null);
  const page = document.createElement("template");
  page.innerHTML = response?.ok ? await response.text().catch(() => "") : "";
  const [fresh] = all(".card", page.content);
  clearTimeout(slow);
  fetching.delete(article);
  // A relay unit may not read a card after its outage has ended.
  if (response?.status === 403 && article.isConnected) {
    hideCard();
    showNotice(`Card ${shortName(card)} is hidden, because its outage has ended.`);
    return;
  }
  article.classList.toggle("behind", !fresh);
  // After a failure, the next heartbeat tries again.
  if (!fresh || needsCopy(article)) return;
  fill(
    article,
    Object.fromEntries(
      all("[data-follows]", fresh).map((slot) => [slot.dataset.follows, all(":scope > *", slot)]),
    ),
  );
  Object.assign(article.dataset, { shownAt: fresh.dataset.shownAt, outage: fresh.dataset.outage });
  if (article.isConnected) refresh(article);
}

/** @param {string} key */
function likelyUnitChips(key) {
  if (!currentBoard().cards.has(key)) return [];
  const units = likelyUnits(key)
    .filter((each) => each.isOfDiscipline)
    .slice(0, MAX_LIKELY_UNITS);
  const chips = units.map(({ unit: { sign } }) => {
    const mark = rollMark(sign);
    const attributes = {
      type: "button",
      class: "chip",
      "data-status": "available",
      "data-pick": sign,
      "aria-label": `Add ${sign}`,
    };
    const chip = make("button", attributes, make("b", {}, sign), make("i", {}, "+"));
    return mark ? make("span", {}, chip, ` ${mark}`) : chip;
  });
  return chips.length ? [make("span", {}, "Available:"), ...chips] : [];
}

/** @param {HTMLElement} article */
function drawSuggestions(article) {
  const key = article.dataset.card ?? "";
  setChildren(one(".likely", article), [...noUnitOffer(key, article), ...likelyUnitChips(key)]);
}

export function drawCard() {
  const article = shownCard();
  if (article?.dataset.card && cardKey(article.dataset.card) !== article.dataset.card)
    setCardKey(article, cardKey(article.dataset.card));
  if (article) updateReceipt(article);
  const key = article?.dataset.card ?? "";
  // Keep the URL in step with the pane, so that a reload returns to the same card or to an unfinished call.
  const path = visibleCardKey() && !findLabeledCard(key) ? `/cards/${key}/` : "/";
  if (location.pathname !== path) history.replaceState(null, "", path);
  one("#tab-card").hidden = !article;
  setText(one("#tab-card"), `Card ${shortName(key)}`);
  for (const row of all(".call.chosen"))
    if (row.dataset.call !== visibleCardKey()) row.classList.remove("chosen");
  document.getElementById(`call-${visibleCardKey()}`)?.classList.add("chosen");
  if (!article || !key) return;
  const copy = currentBoard().cards.get(key);
  const isSignedOut = document.body.dataset.live === "signed-out";
  // The server's rendering has more detail, so keep it for as long as it is as new as the browser's copy.
  if (
    needsCopy(article) ||
    isSignedOut ||
    (isDisconnected() && Number(article.dataset.shownAt) < requiredSeq)
  )
    article.dataset.shownAt = "";
  if (!article.dataset.shownAt) {
    const missing = isSignedOut
      ? "Sign in again to read this card."
      : "This card cannot be read until the server is back. Notes can still be added.";
    fill(
      article,
      copy ? partsOf(copy) : isDisconnected() ? { head: [make("p", { class: "callout" }, missing)] } : {},
    );
  }
  drawSuggestions(article);
  refresh(article);
}

/** Repeat the card's alerts on the card, so that the user can deal with them while reading it. */
function drawCardAlerts() {
  const article = shownCard();
  const cardAlerts = (article ? rankedAlerts() : []).filter(
    ({ dataset }) => dataset.call === article?.dataset.card && !NOT_REPEATED.includes(dataset.alert ?? ""),
  );
  one("#notices").classList.toggle("is-raised", cardAlerts.length > 0);
  if (!article) return;
  const copies = cardAlerts.map((alert) => {
    const copy = /** @type {HTMLElement} */ (alert.cloneNode(true));
    for (const element of all("[id]", copy)) element.id = `on-card-${element.id}`;
    for (const timer of all("time", copy)) timer.replaceChildren();
    // The copied buttons must send the same fields as in the alert strip, and not inherit this card's number.
    Object.assign(copy.dataset, { about: "", card: fieldsOf(alert).card ?? "" });
    copy.removeAttribute("style");
    copy.classList.remove("foremost", "second");
    return copy;
  });
  setChildren(one(".card-alerts", article), copies);
}

/**
 * @param {string} card its number, or the id that opened it
 * @param {string} [focus] the name of the box to focus
 */
export function openCard(card, focus) {
  const key = cardKey(card);
  const article =
    shownCard()?.dataset.card === key ? /** @type {HTMLElement} */ (shownCard()) : showBlank(key);
  // The card may change between the server's rendering it and its arrival here.
  if (!article.dataset.shownAt) requiredSeq = feedSeq();
  showTab("card");
  markCallSeen(key);
  drawCallMarks();
  if (!focus) return;
  panel.scrollIntoView({ block: "nearest" });
  (
    all(`[name="${focus}"]`, article).find((each) => each.offsetParent) ?? namedInput(article, "text")
  ).focus();
}

/** @param {import("../core/feed.js").Frame} frame */
export function refreshOnFrame(frame) {
  const article = shownCard();
  const shown = [
    article?.dataset.card,
    ...all("[data-follows] [data-opens]", panel).map((link) => link.dataset.opens),
  ];
  if (frame.type === "board" || frame.cards?.some((card) => shown.includes(card))) requiredSeq = frame.seq;
  if (article) refresh(article);
}

/** @returns {boolean} whether the focus is in the open card */
export const hasFocus = () => shownCard()?.contains(document.activeElement) ?? false;

export function hideCard() {
  // Return the focus to the card's row, and never to the new-call form.
  if (hasFocus()) (all(".call.chosen .number")[0] ?? one("#command input")).focus();
  keepingFocus(() => panel.replaceChildren());
  showTab("new");
}

on("click", "[data-opens]", (row, event) => {
  const target = /** @type {Element} */ (event.target);
  if (
    event.ctrlKey ||
    event.metaKey ||
    event.shiftKey ||
    target.closest("[data-send], [data-prompt], button.chip")
  )
    return;
  event.preventDefault();
  const key = cardKey(row.dataset.opens ?? "");
  const needsAUnit =
    document.querySelector(`.waiting [data-call="${CSS.escape(key)}"]`) &&
    !currentBoard().cards.get(key)?.isAnswered;
  openCard(key, needsAUnit ? "unit" : "text");
});

on("click", "[data-put-away]", hideCard);
on("click", "#tab-card", () => {
  showTab("card");
  all("[name=text]", panel)[0]?.focus();
});
document.addEventListener("tab-changed", drawCard);
document.addEventListener("tab-changed", drawCallMarks);
document.addEventListener("tick", drawCardAlerts);
// Hide the card when a drill starts or ends, unless it is the real call that ended the drill.
document.addEventListener("drill-changed", () => {
  if (isDrill() || !shownCard()?.hasAttribute("data-ends-drill")) hideCard();
});

// A call that is clicked in one of this desk's other windows opens here.
const desk = new BroadcastChannel("dispatchfallback desk");
desk.addEventListener("message", ({ data: { opens } }) => {
  if (!opens) return;
  desk.postMessage({ opened: true });
  openCard(opens, "text");
});
