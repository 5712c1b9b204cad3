/** The list of work that is not yet sent. Each of its cards can be worked on there, and it can be printed. */

import { now, timeText } from "../../core/clock.js";
import { on, one, setText } from "../../core/dom.js";
import { isCutOff } from "../../core/feed.js";
import {
  handInOthers,
  heldSteps,
  heldTrouble,
  openOutbox,
  othersSteps,
  takeBack,
} from "../../core/outbox.js";
import { keepingFocus } from "../../core/regions.js";
import { isDrill, outageContext } from "../../outages/live.js";
import { cardOf, describe, keyFor, rowOf, STAMPS, shortName, titleOf, turns } from "./ledger.js";
import { markBoard } from "./marks.js";

/** @typedef {import("../../core/outbox.js").Step} Step */

const TYPES = [
  "card.open",
  "card.note",
  "card.close",
  "card.edit",
  "card.receive",
  "unit.dispatch",
  "unit.stamp",
];
const NEWS_LASTS = 30 * 60_000;
const pane = one("#unsent");
let forgetting = 0;
let chosen = "";
/** @type {string[]} */
let numbered = [];

/** @returns {string} the card that a command means when it names none, if that is one of these */
export const chosenHeld = () => chosen && keyFor(chosen);

/**
 * @param {string} card nothing to choose none
 * @param {boolean} [takesFocus]
 */
export function chooseHeld(card, takesFocus = false) {
  if (!card && !chosen) return;
  chosen = card;
  draw();
  const group = document.getElementById(`unsent-${chosenHeld()}`);
  group?.scrollIntoView({ block: "nearest" });
  if (takesFocus) group?.querySelector("button")?.focus();
}

/**
 * @param {string} tag
 * @param {Record<string, string>} attributes
 * @param {...(Node | string)} children
 */
function make(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/** @param {Step} step */
function lineFor(step) {
  const { action } = step;
  const time = make("time", {}, timeText(Date.parse(action.at ?? "")));
  const line = make("li", {}, time, ` ${describe(action)}${action.time ? ` @${action.time}` : ""} `);
  if (step === heldSteps().at(-1) && !step.wasTried)
    line.append(make("button", { id: "take-back", class: "quiet" }, "Take back"));
  return line;
}

/**
 * @param {string} card
 * @param {Step[]} steps
 */
function buttonsFor(card, steps) {
  const name = shortName(card);
  const isClosed = steps.some((step) => step.action.type === "card.close");
  const relay = rowOf(card)?.dataset.at ?? steps.find((step) => step.action.relay)?.action.relay ?? "";
  /** @type {[string, string, Record<string, string>][]} */
  const prompts = [
    ["assign", relay ? "Assign" : "Dispatch", relay ? { "data-relay": relay } : {}],
    ["note", "Note", {}],
    ["close", "Close", {}],
  ];
  const buttons = prompts
    .filter(([prompt]) => !isClosed || prompt === "note")
    .map(([prompt, label, more]) => {
      const about = {
        id: `unsent-${card}-${prompt}`,
        "data-title": `${label}: ${name}`,
        "aria-label": `${label} ${name}`,
      };
      return make("button", { ...about, "data-prompt": prompt, ...more }, `${label}…`);
    });
  const units = turns()
    .filter((turn) => turn.card === card)
    .map(({ unit, stamps }) => {
      const about = { "data-unit": unit, "data-was": "" };
      const left = ["en_route", "arrived", "cleared"].filter((stamp) => !stamps.includes(stamp));
      const stampers = left.map((stamp) => {
        const label = STAMPS[stamp] ?? "";
        const own = { id: `unsent-${card}-${unit}-${stamp}`, "aria-label": `${unit} ${label.toLowerCase()}` };
        return make("button", { ...about, ...own, "data-send": "unit.stamp", "data-stamp": stamp }, label);
      });
      const title = `Another stamp for ${unit}`;
      const other = { "data-unit": unit, "data-prompt": "stamp", "data-title": title, "aria-label": title };
      return make("span", { class: "buttons" }, make("b", {}, unit), ...stampers, make("button", other, "…"));
    });
  return make("div", { class: "buttons" }, ...buttons, ...units);
}

/**
 * @param {Step[]} steps
 * @param {boolean} areMine
 */
function groupsFor(steps, areMine) {
  const cards = new Set([...steps.map(cardOf), ...(areMine && chosen ? [chosenHeld()] : [])]);
  return [...cards].map((card) => {
    const own = steps.filter((step) => cardOf(step) === card);
    const outage = own[0]?.action.outage ?? outageContext().outage;
    const marks = [own.some((step) => !step.is_real) ? "DRILL" : "", areMine ? "" : `${own[0]?.username}'s`];
    const heading = make("h3", {}, [...marks, titleOf(card, steps)].filter(Boolean).join(" "));
    const about = {
      "data-about": "",
      "data-card": card,
      "data-outage": outage,
      class: card === chosenHeld() ? "chosen" : "",
    };
    const parts = [heading, make("ol", {}, ...own.map(lineFor)), ...(areMine ? [buttonsFor(card, own)] : [])];
    return make("li", areMine ? { id: `unsent-${card}`, ...about } : {}, ...parts);
  });
}

function draw() {
  const [mine, others] = [heldSteps(), othersSteps()];
  if (chosen && !mine.length && !isCutOff()) {
    const card = chosenHeld();
    chosen = "";
    document.dispatchEvent(new CustomEvent("held-card-sent", { detail: card }));
  }
  pane.hidden = !(mine.length || others.length || chosen || numbered.length);
  setText(
    one("h2", pane),
    mine.length || others.length || chosen ? `Not yet sent (${mine.length + others.length})` : "✓ All sent",
  );
  setText(
    one("#unsent-why"),
    mine.length
      ? heldTrouble() || "No other screen can see these. They are kept in this browser, and go by themselves."
      : "",
  );
  setText(one("#unsent-numbered"), numbered.join(" · "));
  one("#unsent-seen").hidden = !numbered.length;
  one("#unsent-print").hidden = !(mine.length || others.length);
  one("#unsent-others").hidden = !others.length;
  keepingFocus(() =>
    one("#unsent-cards").replaceChildren(...groupsFor(mine, true), ...groupsFor(others, false)),
  );
  markBoard();
}

function forget() {
  numbered = [];
  draw();
}

function forgetLater() {
  clearTimeout(forgetting);
  forgetting = window.setTimeout(forget, NEWS_LASTS);
}

document.addEventListener("held-changed", (event) => {
  const { sent, card } = /** @type {CustomEvent} */ (event).detail;
  const news =
    sent?.label && `#${sent.label} ${card ? `is now ${shortName(card)}` : "went to the review list"}`;
  if (news && !numbered.includes(news)) numbered.push(news);
  if (news) forgetLater();
  draw();
});
document.addEventListener("liveness", draw);

// A stale row's button cannot move on to the next stamp, so its card is brought here, where it can.
document.addEventListener(
  "click",
  (event) => {
    const button = /** @type {Element} */ (event.target).closest("[data-send='unit.stamp']:not(#unsent *)");
    const { card = "", unit, stamp } = button instanceof HTMLElement ? button.dataset : {};
    const isHeld = heldSteps().some(
      (step) => cardOf(step) === card && step.action.unit === unit && step.action.stamp === stamp,
    );
    if (!button || !isHeld) return;
    event.stopPropagation();
    chooseHeld(card, true);
  },
  { capture: true },
);

on("click", "#take-back", () => {
  const last = heldSteps().at(-1);
  if (last?.action.id === chosen) chosen = "";
  if (last) takeBack(last);
});
on("click", "#unsent-others button", handInOthers);
on("click", "#unsent-seen", forget);
on("click", "#unsent-print", () => window.print());
window.addEventListener("beforeprint", () => {
  document.body.classList.toggle("prints-unsent", heldSteps().length + othersSteps().length > 0);
  const day = new Date(Date.parse(heldSteps()[0]?.action.at ?? "") || now());
  setText(
    one("#unsent-day"),
    day.toLocaleDateString("en-GB", { dateStyle: "medium", timeZone: pane.dataset.zone }),
  );
});

/** Work for a drill that has since ended names an outage which is not the banner's. */
openOutbox(TYPES, ({ outage = "" }) => !outage || (outage === outageContext().outage && !isDrill()));
