/**
 * The printable list of unsent work, and the alert that gives the calls' numbers once they have been sent.
 */

import { addAlertSource } from "../../core/alerts.js";
import { dayText, now, timeText } from "../../core/clock.js";
import { all, make, on, one, setChildren, setText } from "../../core/dom.js";
import {
  otherUsersSteps,
  outboxError,
  removeUnsentStep,
  submitOtherUsersSteps,
  unsentSteps,
} from "../../core/outbox.js";
import { cardName, cardOf, shortName } from "./state.js";
import { describeAction } from "./summaries.js";

/** @typedef {import("../../core/outbox.js").Step} Step */

const ALERT_DURATION = 30 * 60_000;
const [pane] = all("#unsent");
/** @type {string[]} */
let renumberings = [];
let renumberedAt = 0;

/** @param {Step} step */
function lineFor(step) {
  const { action } = step;
  const time = make("time", {}, timeText(Date.parse(action.at ?? "")));
  const mayBeTakenBack = step === unsentSteps().at(-1) && !step.wasTried;
  const button = mayBeTakenBack && make("button", { id: "take-back" }, "Take back");
  return make("li", {}, time, ` ${describeAction(action)}${action.time ? ` @${action.time}` : ""} `, button);
}

/**
 * @param {Step[]} steps
 * @param {boolean} areMine
 */
function groupsFor(steps, areMine) {
  return [...new Set(steps.map(cardOf))].map((card) => {
    const cardSteps = steps.filter((step) => cardOf(step) === card);
    const marks = [
      cardSteps.some((step) => !step.is_real) ? "DRILL" : "",
      areMine ? "" : `${cardSteps[0]?.username}'s`,
    ];
    const heading = make(
      "h3",
      {},
      [...marks, card ? cardName(card) : "Units and BOLOs"].filter(Boolean).join(" "),
    );
    return make("li", {}, heading, make("ol", {}, ...cardSteps.map(lineFor)));
  });
}

export function drawUnsentList() {
  if (!pane) return;
  const [mine, others] = [unsentSteps(), otherUsersSteps()];
  pane.hidden = !(mine.length || others.length);
  setText(one("summary", pane), `${mine.length + others.length} unsent`);
  const why =
    "No other workstation can see these entries yet. " +
    "They are kept in this browser and will be sent automatically.";
  setText(one("#unsent-why"), mine.length ? outboxError() || why : "");
  one("#unsent-others").hidden = !others.length;
  setChildren(one("#unsent-cards"), [...groupsFor(mine, true), ...groupsFor(others, false)]);
}

// A call's temporary label may have been said on the radio, so tell the dispatcher which number replaced it.
window.addEventListener(
  "held-changed",
  (event) => {
    const { sent, card } = /** @type {CustomEvent} */ (event).detail;
    const message =
      sent?.label && `#${sent.label} ${card ? `is now #${shortName(card)}` : "went to the review list"}`;
    if (message && !renumberings.includes(message))
      [renumberings, renumberedAt] = [[...renumberings, message], now()];
  },
  { capture: true },
);

addAlertSource(() => {
  if (!renumberings.length || now() - renumberedAt > ALERT_DURATION) return [];
  const attributes = { id: "unsent-numbered", class: "alert", "data-alert": "news", "data-key": "numbered" };
  const detail = make("span", { class: "detail" }, renumberings.join(" · "));
  return [
    make(
      "p",
      attributes,
      make("strong", {}, "Calls were sent"),
      detail,
      make("button", { id: "unsent-seen" }, "OK"),
    ),
  ];
});

on("click", "#take-back", () => {
  const last = unsentSteps().at(-1);
  if (last) removeUnsentStep(last);
});
on("click", "#unsent-others button", submitOtherUsersSteps);
on("click", "#unsent-seen", () => {
  renumberings = [];
});
on("click", "#unsent-print", () => window.print());
window.addEventListener("beforeprint", () => {
  if (!pane) return;
  document.body.classList.toggle("prints-unsent", !pane.hidden);
  pane.toggleAttribute("open", !pane.hidden);
  setText(one("#unsent-day"), dayText(Date.parse(unsentSteps()[0]?.action.at ?? "") || now()));
});
