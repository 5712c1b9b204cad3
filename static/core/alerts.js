/**
 * The ranked list of alerts. The strip shows the first alert, and a button with a count that opens the rest.
 * A second emergency, or else an urgent call that this desk has not seen, is shown beside the first alert.
 *
 * An alert is an element with the class `alert`. It comes from the server or from `addAlertSource`.
 * - `data-alert` is its kind.
 * - `data-key` distinguishes it from other alerts, and from earlier occurrences of the same alert.
 * - `data-at` is the time that orders alerts of the same kind.
 * - `data-due` hides it until that time.
 * - `data-only-for` hides it from everyone but the user with that name.
 * - `data-pill` is a short text that is also shown in the top bar.
 */

import { isPast } from "./clock.js";
import { all, keepingFocus, make, on, one, pluralize, setChildren, setText } from "./dom.js";
import { drawMuteButton, play, TONES, unmute } from "./tones.js";

/**
 * The level and tone of each kind of alert. The most dangerous kind comes first.
 * @type {Record<string, [level: string, tone?: import("./tones.js").Tone]>}
 */
const KINDS = {
  emergency: ["emergency", "emergency"],
  check: ["danger", "check"],
  unheard: ["danger"],
  unpaged: ["danger", "notice"],
  conflict: ["danger", "notice"],
  "new-call": ["danger", "call"],
  "no-units": ["danger"],
  "urgent-call": ["danger", "notice"],
  script: ["caution"],
  changed: ["caution", "notice"],
  "unsent-message": ["caution", "notice"],
  raise: ["caution", "notice"],
  unit: ["caution", "notice"],
  handoff: ["caution", "notice"],
  "closed-channel": ["caution"],
  level: ["caution", "notice"],
  review: ["caution"],
  news: ["plain"],
  overdue: ["plain", "notice"],
  standing: ["plain"],
};
const RANKS = Object.keys(KINDS);
// Alerts keep their order until the pointer has stopped moving in the strip for this long.
const POINTER_IDLE_MS = 1500;

const strip = one("#alerts");
const browserAlerts = one("#own-alerts");
const moreButton = one("#more-alerts");
/** @type {(() => HTMLElement[])[]} */
const sources = [];
/** @type {(alert: HTMLElement) => boolean} */
let isForThisScreen = () => true;
/** @type {string[]} the keys of the alerts, in display order */
let shownKeys = [];
/** @type {Set<string>} */
let soundedKeys = new Set();
let soundedAt = Number.NEGATIVE_INFINITY;
let pointerMovedAt = Number.NEGATIVE_INFINITY;
/** @type {WeakMap<HTMLElement, string>} */
const originalHtml = new WeakMap();

/**
 * @param {() => HTMLElement[]} source called several times a second. It may return the same elements again.
 */
export const addAlertSource = (source) => sources.push(source);

/**
 * Limit this screen to the alerts that pass a test.
 * @param {typeof isForThisScreen} test
 */
export function setAlertFilter(test) {
  isForThisScreen = test;
}

/** @param {HTMLElement} alert */
const kindOf = (alert) => alert.dataset.alert ?? "standing";
/** @param {HTMLElement} alert */
const keyOf = (alert) => alert.dataset.key ?? `${alert.closest("[id]")?.id} ${kindOf(alert)}`;
/** @param {HTMLElement} alert */
const toneOf = (alert) => KINDS[kindOf(alert)]?.[1];

/**
 * Draw the alerts that come from sources in this browser. An unchanged alert keeps its element, so that a
 * click or the focus is not lost.
 */
function drawBrowserAlerts() {
  const previous = new Map(all(":scope > *", browserAlerts).map((alert) => [originalHtml.get(alert), alert]));
  for (const alert of sources.flatMap((source) => source())) {
    const html = originalHtml.get(alert) ?? alert.outerHTML;
    originalHtml.set(alert, html);
    if (!previous.delete(html)) browserAlerts.append(alert);
  }
  for (const alert of previous.values()) alert.remove();
}

/** @returns {HTMLElement[]} the active alerts for this screen, most dangerous first */
export function rankedAlerts() {
  /** @param {HTMLElement} alert */
  const raisedAt = (alert) => Date.parse(alert.dataset.at ?? alert.dataset.due ?? "") || 0;
  /**
   * The oldest alert comes first. New calls are the exception, because the newest must be seen at once.
   * @param {HTMLElement} alert
   */
  const time = (alert) => (kindOf(alert) === "new-call" ? -raisedAt(alert) : raisedAt(alert));
  return all(".alert", strip)
    .filter((alert) => !alert.hidden && (!alert.dataset.due || isPast(alert.dataset.due)))
    .filter(({ dataset: { onlyFor } }) => !onlyFor || onlyFor === document.body.dataset.username)
    .filter(isForThisScreen)
    .map((alert) => ({ alert, rank: RANKS.indexOf(kindOf(alert)), time: time(alert) }))
    .sort((a, b) => a.rank - b.rank || a.time - b.time)
    .map(({ alert }) => alert);
}

/**
 * Play the tone for a new alert, or repeat the first alert's tone when it is due. Also announce a new alert
 * to screen readers.
 * @param {HTMLElement[]} alerts
 */
function playTones(alerts) {
  const audible = alerts.filter(toneOf);
  const newAlert = audible.find((alert) => !soundedKeys.has(keyOf(alert)));
  // Muting covers what the dispatcher already knows about. It never silences new danger to an officer.
  if (newAlert && ["emergency", "check"].includes(kindOf(newAlert))) unmute();
  const [first] = audible;
  const tone = first && toneOf(newAlert ?? first);
  const isDue = tone && (newAlert || performance.now() - soundedAt > TONES[tone].every * 1000);
  if (isDue && play(tone) && (!newAlert || newAlert === first)) soundedAt = performance.now();
  soundedKeys = new Set(audible.map(keyOf));
  if (newAlert) setText(one("#announced"), newAlert.querySelector("strong")?.textContent ?? "");
}

/**
 * @param {HTMLElement[]} alerts in display order
 * @returns {HTMLElement | undefined} the alert to show beside the first one, if any
 */
function secondAlert([first, ...rest]) {
  const kinds = first && kindOf(first) !== "new-call" ? ["emergency", "new-call"] : [];
  return rest.find((alert) => kinds.includes(kindOf(alert)));
}

/** Update the strip, its sounds and the pills in the top bar. */
export function drawAlerts() {
  keepingFocus(drawBrowserAlerts);
  const alerts = rankedAlerts();
  playTones(alerts);
  if (performance.now() - pointerMovedAt < POINTER_IDLE_MS) {
    /** @param {HTMLElement} alert */
    const positionOf = (alert) =>
      kindOf(alert) === "emergency" ? -1 : shownKeys.indexOf(keyOf(alert)) + 1 || shownKeys.length + 1;
    alerts.sort((a, b) => positionOf(a) - positionOf(b));
  }
  shownKeys = alerts.map(keyOf);
  const second = secondAlert(alerts);
  const positions = new Map(alerts.map((alert, position) => [alert, position]));
  for (const alert of all(".alert", strip)) {
    const position = positions.get(alert) ?? -1;
    const level = position < 0 ? "" : (KINDS[kindOf(alert)]?.[0] ?? "plain");
    if (alert.dataset.level !== level) alert.dataset.level = level;
    if (alert.style.order !== String(position)) alert.style.order = String(position);
    alert.classList.toggle("foremost", position === 0);
    alert.classList.toggle("second", alert === second);
  }
  if (!alerts.length) setOpen(false);
  const rest = alerts.slice(1).filter((alert) => alert !== second);
  const emergencies = rest.filter((alert) => kindOf(alert) === "emergency").length;
  const dangers = rest.filter((alert) => ["emergency", "danger"].includes(alert.dataset.level ?? "")).length;
  const countText = emergencies
    ? `${emergencies} more EMERGENC${emergencies === 1 ? "Y" : "IES"}`
    : `${pluralize(rest.length, "more alert")}${dangers ? `, ${dangers} urgent` : ""}`;
  setText(
    moreButton,
    isOpen()
      ? `Hide ${pluralize(alerts.length, "alert")} ▴`
      : rest.length
        ? `${countText} ▾`
        : "Show details ▾",
  );
  moreButton.hidden = !alerts.length;
  moreButton.classList.toggle("has-danger", dangers > 0);
  strip.classList.toggle("is-empty", !alerts.length);
  strip.classList.toggle("has-second", Boolean(second));
  const pills = alerts.flatMap(({ dataset: { pill } }) => (pill ? [pill] : [])).sort();
  setChildren(
    one("#pills"),
    pills.map((pill) => make("strong", { class: "pill", title: pill }, pill)),
  );
  drawMuteButton();
}

const isOpen = () => strip.classList.contains("is-open");

/** @param {boolean} shouldOpen */
function setOpen(shouldOpen) {
  if (shouldOpen === isOpen()) return;
  strip.classList.toggle("is-open", shouldOpen);
  moreButton.setAttribute("aria-expanded", String(shouldOpen));
}

/** @returns {boolean} whether the list was open */
export function closeAlertList() {
  const wasOpen = isOpen();
  setOpen(false);
  return wasOpen;
}

/** Move the focus to the first alert, or to the next alert if one already has the focus. */
export function focusNextAlert() {
  const alerts = rankedAlerts().filter((alert) => alert.querySelector("button, a"));
  const next =
    alerts[(alerts.findIndex((alert) => alert.contains(document.activeElement)) + 1) % alerts.length];
  if (next && !next.matches(".foremost, .second")) setOpen(true);
  if (next) one("button, a", next).focus();
}

on("pointermove", "#alerts", () => {
  pointerMovedAt = performance.now();
});

document.addEventListener("click", (event) => {
  const target = /** @type {Element} */ (event.target);
  const isElsewhere = !event.composedPath().includes(strip) || target.closest("[data-opens], [data-prompt]");
  if (target === moreButton || (!isOpen() && target.closest("#alerts .detail"))) setOpen(!isOpen());
  else if (isElsewhere) setOpen(false);
});

on("keydown", "body", (_, event) => {
  if (event.key === "Escape" && !event.defaultPrevented && closeAlertList()) event.preventDefault();
});
