/**
 * The one ranked list of alerts. The strip shows the first, and a count that opens the rest. A second
 * emergency,
 * or else an urgent call that this desk has not seen, is shown beside the first.
 *
 * An alert is an element of class `alert`, from the server or from a source that is added here. `data-alert`
 * is
 * its kind, `data-key` tells it from the others and from its own earlier times, `data-at` orders those of one
 * kind, and `data-due` holds it back until then. `data-pill` also puts a few words in the top bar.
 */

import { isPast } from "./clock.js";
import { all, counted, keepingFocus, make, on, one, setChildren, setText } from "./dom.js";
import { drawSound, play, TONES, unmute } from "./tones.js";

/** @type {Record<string, [level: string, tone?: import("./tones.js").Tone]>} most dangerous first */
const KINDS = {
  emergency: ["emergency", "emergency"],
  check: ["danger", "check"],
  unheard: ["danger"],
  conflict: ["danger", "notice"],
  "new-call": ["danger", "call"],
  "urgent-call": ["danger", "notice"],
  script: ["caution"],
  changed: ["caution", "notice"],
  raise: ["caution", "notice"],
  unit: ["caution", "notice"],
  handoff: ["caution", "notice"],
  level: ["caution", "notice"],
  review: ["caution"],
  news: ["plain"],
  overdue: ["plain", "notice"],
  standing: ["plain"],
};
const RANKS = Object.keys(KINDS);
// While the pointer is at work in the strip, its alerts keep their places.
const POINTER_REST = 1500;

const strip = one("#alerts");
const own = one("#own-alerts");
const more = one("#more-alerts");
/** @type {(() => HTMLElement[])[]} */
const sources = [];
/** @type {(alert: HTMLElement) => boolean} */
let concernsThisScreen = () => true;
/** @type {string[]} keys, as they are shown */
let shown = [];
/** @type {Set<string>} */
let sounded = new Set();
let soundedAt = Number.NEGATIVE_INFINITY;
let pointerMoved = Number.NEGATIVE_INFINITY;
/** @type {WeakMap<HTMLElement, string>} */
const contents = new WeakMap();

/** @param {() => HTMLElement[]} source asked several times a second. It may give an unchanged alert again */
export const addAlertSource = (source) => sources.push(source);

/** @param {typeof concernsThisScreen} test */
export function showOnlyAlertsThat(test) {
  concernsThisScreen = test;
}

/** @param {HTMLElement} alert */
const kindOf = (alert) => alert.dataset.alert ?? "standing";
/** @param {HTMLElement} alert */
const keyOf = (alert) => alert.dataset.key ?? `${alert.closest("[id]")?.id} ${kindOf(alert)}`;
/** @param {HTMLElement} alert */
const toneOf = (alert) => KINDS[kindOf(alert)]?.[1];

/** An alert that has not changed keeps its element, so that a click or the focus is not lost. */
function drawOwn() {
  const earlier = new Map(all(":scope > *", own).map((alert) => [contents.get(alert), alert]));
  for (const alert of sources.flatMap((source) => source())) {
    const content = contents.get(alert) ?? alert.outerHTML;
    contents.set(alert, content);
    if (!earlier.delete(content)) own.append(alert);
  }
  for (const alert of earlier.values()) alert.remove();
}

/** @returns {HTMLElement[]} those that stand, most dangerous first */
export function rankedAlerts() {
  /** @param {HTMLElement} alert */
  const since = (alert) => Date.parse(alert.dataset.at ?? alert.dataset.due ?? "") || 0;
  /**
   * @param {HTMLElement} alert the longest standing comes first, except that a call just in must be seen at
   *   once
   */
  const time = (alert) => (kindOf(alert) === "new-call" ? -since(alert) : since(alert));
  return all(".alert", strip)
    .filter((alert) => !alert.hidden && (!alert.dataset.due || isPast(alert.dataset.due)))
    .filter(concernsThisScreen)
    .map((alert) => ({ alert, rank: RANKS.indexOf(kindOf(alert)), time: time(alert) }))
    .sort((a, b) => a.rank - b.rank || a.time - b.time)
    .map(({ alert }) => alert);
}

/** @param {HTMLElement[]} alerts */
function sound(alerts) {
  const audible = alerts.filter(toneOf);
  const fresh = audible.find((alert) => !sounded.has(keyOf(alert)));
  // Muting is for what the dispatcher knows of. It never silences new danger to an officer.
  if (fresh && ["emergency", "check"].includes(kindOf(fresh))) unmute();
  const [first] = audible;
  const tone = first && toneOf(fresh ?? first);
  const isDue = tone && (fresh || performance.now() - soundedAt > TONES[tone].every * 1000);
  if (isDue && play(tone) && (!fresh || fresh === first)) soundedAt = performance.now();
  sounded = new Set(audible.map(keyOf));
  if (fresh) setText(one("#announced"), fresh.querySelector("strong")?.textContent ?? "");
}

/** @param {HTMLElement[]} alerts in their order @returns {HTMLElement | undefined} */
function besideTheFirst([first, ...rest]) {
  const kinds = first && kindOf(first) !== "new-call" ? ["emergency", "new-call"] : [];
  return rest.find((alert) => kinds.includes(kindOf(alert)));
}

export function drawAlerts() {
  keepingFocus(drawOwn);
  const alerts = rankedAlerts();
  sound(alerts);
  if (performance.now() - pointerMoved < POINTER_REST) {
    /** @param {HTMLElement} alert */
    const place = (alert) =>
      kindOf(alert) === "emergency" ? -1 : shown.indexOf(keyOf(alert)) + 1 || shown.length + 1;
    alerts.sort((a, b) => place(a) - place(b));
  }
  shown = alerts.map(keyOf);
  const beside = besideTheFirst(alerts);
  const places = new Map(alerts.map((alert, place) => [alert, place]));
  for (const alert of all(".alert", strip)) {
    const place = places.get(alert) ?? -1;
    const level = place < 0 ? "" : (KINDS[kindOf(alert)]?.[0] ?? "plain");
    if (alert.dataset.level !== level) alert.dataset.level = level;
    if (alert.style.order !== String(place)) alert.style.order = String(place);
    alert.classList.toggle("foremost", place === 0);
    alert.classList.toggle("second", alert === beside);
  }
  if (!alerts.length) showAll(false);
  const rest = alerts.slice(1).filter((alert) => alert !== beside);
  const emergencies = rest.filter((alert) => kindOf(alert) === "emergency").length;
  const dangers = rest.filter((alert) => ["emergency", "danger"].includes(alert.dataset.level ?? "")).length;
  const count = emergencies
    ? `${emergencies} more EMERGENC${emergencies === 1 ? "Y" : "IES"}`
    : `${counted(rest.length, "more alert")}${dangers ? `, ${dangers} urgent` : ""}`;
  setText(
    more,
    isOpen() ? `Hide ${counted(alerts.length, "alert")} ▴` : rest.length ? `${count} ▾` : "Show details ▾",
  );
  more.hidden = !alerts.length;
  more.classList.toggle("has-danger", dangers > 0);
  strip.classList.toggle("is-empty", !alerts.length);
  strip.classList.toggle("has-second", Boolean(beside));
  const pills = alerts.flatMap(({ dataset: { pill } }) => (pill ? [pill] : [])).sort();
  setChildren(
    one("#pills"),
    pills.map((pill) => make("strong", { class: "pill", title: pill }, pill)),
  );
  drawSound();
}

const isOpen = () => strip.classList.contains("is-open");

/** @param {boolean} opens */
function showAll(opens) {
  if (opens === isOpen()) return;
  strip.classList.toggle("is-open", opens);
  more.setAttribute("aria-expanded", String(opens));
}

/** @returns {boolean} whether the list was open */
export function hideAlerts() {
  const wasOpen = isOpen();
  showAll(false);
  return wasOpen;
}

/** Put the keyboard on the first alert, or if it is on one already, on the next. */
export function goToAlert() {
  const alerts = rankedAlerts().filter((alert) => alert.querySelector("button, a"));
  const next =
    alerts[(alerts.findIndex((alert) => alert.contains(document.activeElement)) + 1) % alerts.length];
  if (next && !next.matches(".foremost, .second")) showAll(true);
  if (next) one("button, a", next).focus();
}

on("pointermove", "#alerts", () => {
  pointerMoved = performance.now();
});

document.addEventListener("click", (event) => {
  const target = /** @type {Element} */ (event.target);
  const isElsewhere = !event.composedPath().includes(strip) || target.closest("[data-opens], [data-prompt]");
  if (target === more || (!isOpen() && target.closest("#alerts .detail"))) showAll(!isOpen());
  else if (isElsewhere) showAll(false);
});

on("keydown", "body", (_, event) => {
  if (event.key === "Escape" && !event.defaultPrevented && hideAlerts()) event.preventDefault();
});
