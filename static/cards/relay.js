/**
 * The relay page, for a relay unit's phone. The feed has every relay's calls, and this page shows one
 * relay's.
 */

import { addAlertSource, setAlertFilter } from "../core/alerts.js";
import { all, make, on, one, setText } from "../core/dom.js";
import { overrideRows, serverRows } from "../core/regions.js";
import { loadLocal, saveLocal } from "../core/storage.js";
import { goLive } from "../outages/live.js";
import { makeAlert } from "./alerts.js";
import { cardTitle } from "./board_data.js";
import { canceledSheetOf, sheetOf } from "./relay_sheet.js";
import { currentBoard, openCards } from "./unsent/state.js";
import "./undo.js";
import "./working.js";

const STORAGE_KEY = `relay of ${document.body.dataset.username}`;

/**
 * The chosen relay. It is also in the URL, so that the page can be sent as a link.
 * @type {string}
 */
let chosenRelay = new URLSearchParams(location.search).get("at") ?? loadLocal(STORAGE_KEY)?.name ?? "";

/** @param {string} name a relay's name */
const isMine = (name) => Boolean(chosenRelay) && name.toLowerCase() === chosenRelay.toLowerCase();

/** @param {string} name */
function choose(name) {
  chosenRelay = name.trim().replace(/\s+/g, " ");
  saveLocal(STORAGE_KEY, { name: chosenRelay });
  history.replaceState(
    null,
    "",
    chosenRelay ? `?${new URLSearchParams({ at: chosenRelay })}` : location.pathname,
  );
  draw();
}

/** Draw the sheets of calls that have unsent work, and of calls that dispatch has canceled. */
function drawLocalSheets() {
  const originals = new Map(serverRows("relayed").map((sheet) => [sheet.id, sheet]));
  const parts = [...currentBoard().cards.values()]
    .filter((card) => card.isUnsent)
    .map((card) => {
      const id = `relayed-${card.key}`;
      return { id, region: "relayed", row: card.isClosed ? null : sheetOf(card, originals.get(id)) };
    });
  const canceled = all("#alerts [data-called-off]")
    .map(canceledSheetOf)
    .map((row) => ({ id: row.id, region: "relayed", row }));
  overrideRows("sheets", [...parts, ...canceled]);
}

/** This relay's calls that are new, changed or canceled, and have not been acknowledged. */
const waitingSheets = () =>
  all(".sheet[data-at]:not([hidden])").filter((sheet) => sheet.querySelector(".to-acknowledge"));

/** Keep a bar on the screen, wherever it is scrolled, until every call is acknowledged. */
function drawWaiting() {
  const { length } = waitingSheets();
  const [first] = openCards()
    .filter((card) => isMine(card.relay) && !card.isReceived)
    .map((card) => `NEW: #${cardTitle(card)}`);
  const text = length > 1 ? `${length} calls are waiting for you` : (first ?? "A call has changed");
  one("#waiting").hidden = length === 0;
  setText(one("#waiting"), `${text}. Tap to see.`);
}

function draw() {
  drawLocalSheets();
  const relays = all("#relays [data-relay]");
  const myRelay = relays.find((each) => isMine(each.dataset.relay ?? ""));
  const name = myRelay?.dataset.relay ?? "";
  one("#where").hidden = Boolean(myRelay);
  one("#here").hidden = !myRelay;
  setText(one("#here-name"), `Relay: ${name}`);
  one("#field-call").dataset.relay = name;
  for (const row of relays) row.hidden = row !== myRelay;
  // A call that was logged here before a relay was chosen stays visible until it is sent.
  for (const call of all(".sheet[data-at]")) call.hidden = ![name, ""].includes(call.dataset.at ?? "");
  one("#quiet").hidden = all(".sheet[data-at]:not([hidden])").length > 0;
  drawWaiting();
  for (const alert of all("[data-alert=changed]")) {
    // The alert tells dispatch to notify the relay. On the relay's own page, it only needs acknowledging.
    setText(one("strong", alert), one("strong", alert).textContent?.replace(/:\s+tell\s.*/s, "") ?? "");
    setText(one("[data-send]", alert), "Acknowledge");
  }
  const names = relays.filter((each) => each.dataset.place).map((each) => each.dataset.relay ?? "");
  const picks = one("#where .picks");
  if (picks.textContent === names.join("")) return;
  picks.replaceChildren(
    ...names.map((textContent) =>
      Object.assign(document.createElement("button"), { textContent, onclick: () => choose(textContent) }),
    ),
  );
}

addAlertSource(() =>
  openCards()
    .filter((card) => isMine(card.relay) && !card.isReceived)
    .map((card) => {
      const button = make(
        "button",
        { "data-send": "card.receive", "data-card": card.key, "data-to": card.relay },
        "Acknowledge",
      );
      return makeAlert(
        "new-call",
        { key: card.key, call: card.key, at: card.received },
        `NEW: #${cardTitle(card)}`,
        [],
        button,
      );
    }),
);

// A relay sees every unit's emergency. It sees other alerts about calls and units only if they are its own.
setAlertFilter(({ dataset: { alert = "", call, relay, by } }) => {
  if (by) return JSON.parse(by).includes(document.body.dataset.username);
  const isAboutWork = call !== undefined || ["unit", "review"].includes(alert);
  return (
    alert === "emergency" ||
    !isAboutWork ||
    isMine(relay || (currentBoard().cards.get(call ?? "")?.relay ?? ""))
  );
});

on("click", "#waiting", () => waitingSheets()[0]?.scrollIntoView());
on("click", "#move", () => choose(""));
one("#prompt-relay").addEventListener("stored", (event) =>
  choose(/** @type {CustomEvent} */ (event).detail.relay),
);

goLive("relay", draw);
