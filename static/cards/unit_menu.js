/** The menu that opens when a unit is clicked. The browser builds it, so it also works without the server. */

import { all, make, on, one, setChildren } from "../core/dom.js";
import { outageContext } from "../outages/live.js";
import { cardTitle, statusLabel } from "./board_data.js";
import { STAMP_NAMES, STAMPS } from "./description.js";
import { callsInOrder } from "./picks.js";
import { isNotHeard, rollMark } from "./roll_marks.js";
import { unitsOn } from "./unsent/effects.js";
import { currentBoard } from "./unsent/state.js";

/** @typedef {import("./board_data.js").Unit} Unit */

const MAX_PENDING_OFFERED = 3;
const menu = one("#unit-menu");
menu.tabIndex = -1;
let openedFrom = "";
/** @type {{sign: string, card?: string}} the unit, and the call on which it was clicked */
let subject = { sign: "" };

/**
 * @param {string} label
 * @param {Record<string, string | false>} data its data attributes, without the prefix
 * @param {string} [style]
 */
function item(label, data, style) {
  const attributes = Object.fromEntries(Object.entries(data).map(([name, value]) => [`data-${name}`, value]));
  return make("button", { type: "button", class: style, ...attributes }, label);
}

/**
 * @param {Unit} unit
 * @param {import("./board_data.js").Assignment} assignment
 */
function assignmentItems({ sign }, { card, short, status, destination }) {
  const about = { card, unit: sign };
  const reached = STAMP_NAMES.indexOf(status);
  /** @param {string} stamp @param {string} [label] */
  const statusItem = (stamp, label = statusLabel(stamp)) =>
    item(
      label,
      { send: "unit.stamp", ...about, stamp, was: "" },
      stamp === STAMPS[reached]?.usualNext ? "next-step" : undefined,
    );
  /** @param {string} stamp @param {string} label */
  const transportItem = (stamp, label) =>
    item(label, {
      prompt: "transport",
      title: `${sign} ${statusLabel(stamp).toLowerCase()}`,
      ...about,
      stamp,
      was: "",
      destination,
    });
  const isLast = unitsOn(currentBoard(), card).length === 1;
  return [
    reached < 1 && statusItem("en_route"),
    reached < 2 && statusItem("arrived"),
    reached < 3 && statusItem("transporting"),
    reached < 3 && transportItem("transporting", "Transporting to…"),
    reached === 3 && statusItem("at_hospital"),
    reached === 3 && transportItem("at_hospital", "At destination, with mileage…"),
    statusItem("cleared", "Clear"),
    isLast &&
      item("Clear, and close the call…", {
        prompt: "clear",
        title: `Clear ${sign}, and close ${short}`,
        ...about,
        stamp: "cleared",
        was: "",
      }),
    make("hr", {}),
    item("Status check: unit is OK", { send: "timer.acknowledge", ...about }),
    item("Change location…", { prompt: "place", title: `Where is ${sign} now?`, ...about }),
    item("Record an earlier time…", {
      prompt: "stamp",
      title: `Record an earlier time for ${sign}`,
      ...about,
    }),
    make("a", { href: `/cards/${card}/`, "data-opens": card, class: "for-desks" }, `Open card ${short}`),
  ];
}

/** @param {Unit} unit */
function dispatchItems({ sign, turns, status }) {
  const open = currentBoard().cards.get(all("#panel:not([hidden]) .card")[0]?.dataset.card ?? "");
  const calls = callsInOrder().filter(({ key }) => !turns.some((assignment) => assignment.card === key));
  const pending = calls.filter((card) => !card.isAnswered && !unitsOn(currentBoard(), card.key).length);
  const offered =
    open && calls.includes(open)
      ? [open]
      : status === "available" && !isNotHeard(sign)
        ? pending.slice(0, MAX_PENDING_OFFERED)
        : [];
  const { outage } = outageContext();
  return [
    ...offered.map((card) =>
      item(
        `Dispatch to ${cardTitle(card)}`,
        { send: "unit.dispatch", card: card.key, unit: sign, outage },
        turns.length || isNotHeard(sign) ? undefined : "next-step",
      ),
    ),
    calls.length > 0 &&
      item("Dispatch to a call…", { prompt: "send", title: `Dispatch ${sign}`, unit: sign }),
    calls.length > 0 &&
      item("Self-assign to a call…", { prompt: "join", title: `${sign} self-assigns to a call`, unit: sign }),
    item("Traffic stop…", { prompt: "stop", title: `Traffic stop by ${sign}`, unit: sign, stop: "yes" }),
    item("Officer-initiated call…", {
      prompt: "onview",
      title: `Officer-initiated call by ${sign}`,
      unit: sign,
    }),
  ];
}

/** @param {Unit} unit */
function dutyItems({ sign: unit, status, duty }) {
  return [
    status !== "off" &&
      item("Busy: meal, court, training…", { prompt: "busy", title: `${unit} is busy`, unit }),
    status !== "off" && item("Change location…", { prompt: "place", title: `Where is ${unit} now?`, unit }),
    duty !== "out" &&
      item("Out of service…", { prompt: "out", title: `${unit} is out of service`, unit, duty: "out" }),
    duty !== "off" && item("Off duty", { send: "unit.duty", unit, duty: "off" }),
  ];
}

/**
 * @param {Unit} unit
 * @param {string} [card] the call on which it was clicked, since it may be on several
 */
function itemsFor(unit, card) {
  const { sign, status, details } = unit;
  const assignment = unit.turns.find((each) => each.card === card) ?? unit.turns[0];
  const { since, place } = assignment ?? unit;
  const isAway = !assignment && status !== "available" && (unit.activity || unit.duty !== "on");
  const heading = make(
    "p",
    {},
    make("b", {}, `${sign} ${assignment ? statusLabel(assignment.status) : unit.label} `),
    since && make("time", { "data-since": since }),
    make("br", {}),
    make(
      "small",
      {},
      [
        rollMark(sign),
        assignment && `${assignment.short} ${assignment.type}`,
        place,
        details.reason,
        details.crew,
      ]
        .filter(Boolean)
        .join(" · "),
    ),
  );
  return [
    heading,
    isAway &&
      item(
        status === "off" ? "On duty" : "Back in service",
        { send: "unit.available", unit: sign },
        "next-step",
      ),
    !assignment && unit.due && item("Status check: unit is OK", { send: "unit.check", unit: sign }),
    ...(assignment ? [...assignmentItems(unit, assignment), make("hr", {})] : []),
    ...dispatchItems(unit),
    ...(assignment ? [] : [make("hr", {}), ...dutyItems(unit)]),
    all("dialog#duty").length > 0 && item("Crew and duty…", { dialog: "duty", for: sign }),
    make("hr", {}),
    unit.emergency
      ? item(
          "End emergency…",
          { prompt: "safe", title: `Is ${sign} safe?`, unit: sign, over: "yes" },
          "danger",
        )
      : item(`EMERGENCY: ${sign} needs help`, { send: "unit.emergency", unit: sign }, "danger"),
  ].filter((each) => each instanceof HTMLElement);
}

/** @returns {boolean} whether it was open */
export function closeUnitMenu() {
  if (menu.hidden) return false;
  if (menu.contains(document.activeElement))
    document.getElementById(openedFrom)?.focus({ preventScroll: true });
  menu.hidden = true;
  return true;
}

/** @param {Unit} unit */
function fill(unit) {
  const items = itemsFor(unit, subject.card);
  for (const button of items.filter((each) => each.dataset.send))
    button.setAttribute("aria-label", `${unit.sign}: ${button.textContent}`);
  setChildren(menu, items);
}

/**
 * Position the menu as close to `top` as possible while keeping all of it in the window.
 * @param {number} top
 */
function placeAt(top) {
  menu.style.top = `${Math.max(4, Math.min(top, innerHeight - menu.offsetHeight - 4))}px`;
}

/** Keep an open menu up to date with the board, except while the pointer is over it. */
function refreshMenu() {
  if (menu.hidden || menu.matches(":hover")) return;
  const unit = currentBoard().units.get(subject.sign);
  if (!unit) {
    closeUnitMenu();
    return;
  }
  const focused = menu.contains(document.activeElement) ? document.activeElement : null;
  fill(unit);
  placeAt(menu.offsetTop);
  if (!focused || focused.isConnected) return;
  // If the focused item is gone, focus the menu itself, so that Enter cannot choose a different item.
  (all("a, button", menu).find((each) => each.textContent === focused.textContent) ?? menu).focus();
}

document.addEventListener("redrawing", refreshMenu);
menu.addEventListener("pointerleave", refreshMenu);

/** @param {HTMLElement} chip */
function open(chip) {
  const unit = currentBoard().units.get(chip.dataset.sign ?? chip.dataset.menuOf ?? "");
  if (!unit) return;
  const { call, card } =
    /** @type {HTMLElement | null} */ (chip.closest("[data-call], [data-card]"))?.dataset ?? {};
  subject = { sign: unit.sign, card: call ?? card };
  fill(unit);
  Object.assign(menu.dataset, { about: "", outage: outageContext().outage });
  [menu.hidden, openedFrom] = [false, chip.id];
  // Open beside the chip and never over it, so that a double click cannot land on an item.
  const { left, right, top } = chip.getBoundingClientRect();
  menu.style.left = `${right + menu.offsetWidth + 4 < innerWidth ? right + 2 : Math.max(0, left - menu.offsetWidth - 2)}px`;
  placeAt(top - 40);
  (all(".next-step", menu)[0] ?? one("button", menu)).focus();
}

document.addEventListener("click", (event) => {
  const chip = /** @type {Element} */ (event.target).closest("button.chip[data-sign], [data-menu-of]");
  const wasOpen = closeUnitMenu();
  if (chip instanceof HTMLElement && !(wasOpen && chip.id === openedFrom)) open(chip);
});

on("keydown", "#unit-menu", (_, event) => {
  const items = all("a, button", menu);
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step)
    items.at((items.indexOf(/** @type {HTMLElement} */ (event.target)) + step) % items.length)?.focus();
  if (step || (event.key === "Escape" && closeUnitMenu())) event.preventDefault();
});
