/**
 * The relay page, for a relay unit's phone. The feed has every relay's calls, and this page shows one
 * relay's.
 */

import { addAlertSource, showOnlyAlertsThat } from "../core/alerts.js";
import { all, make, on, one, setText } from "../core/dom.js";
import { cover, serverRows } from "../core/regions.js";
import { note, noted } from "../core/storage.js";
import { goLive } from "../outages/live.js";
import { alertOf } from "./alerts.js";
import { titleOf } from "./facts.js";
import { board, openCards } from "./held/ledger.js";
import { calledOffSheetOf, sheetOf } from "./relay_sheet.js";
import "./undo.js";
import "./working.js";

const KEPT_AS = `relay of ${document.body.dataset.username}`;

/**
 * The chosen relay. It is also in the URL, so that the page can be sent as a link.
 * @type {string}
 */
let chosen = new URLSearchParams(location.search).get("at") ?? noted(KEPT_AS)?.name ?? "";

/** @param {string} name a relay's name */
const isMine = (name) => Boolean(chosen) && name.toLowerCase() === chosen.toLowerCase();

/** @param {string} name */
function choose(name) {
  chosen = name.trim().replace(/\s+/g, " ");
  note(KEPT_AS, { name: chosen });
  history.replaceState(null, "", chosen ? `?${new URLSearchParams({ at: chosen })}` : location.pathname);
  draw();
}

/** Draw the sheets of calls that have unsent work, and of calls that dispatch has canceled. */
function drawOwnSheets() {
  const originals = new Map(serverRows("relayed").map((sheet) => [sheet.id, sheet]));
  const parts = [...board().cards.values()]
    .filter((card) => card.isUnsent)
    .map((card) => {
      const id = `relayed-${card.key}`;
      return { id, region: "relayed", row: card.isClosed ? null : sheetOf(card, originals.get(id)) };
    });
  const calledOff = all("#alerts [data-called-off]")
    .map(calledOffSheetOf)
    .map((row) => ({ id: row.id, region: "relayed", row }));
  cover("sheets", [...parts, ...calledOff]);
}

function draw() {
  drawOwnSheets();
  const relays = all("#relays [data-relay]");
  const mine = relays.find((each) => isMine(each.dataset.relay ?? ""));
  const name = mine?.dataset.relay ?? "";
  one("#where").hidden = Boolean(mine);
  one("#here").hidden = !mine;
  setText(one("#here-name"), `Relay: ${name}`);
  one("#field-call").dataset.relay = name;
  for (const each of relays) each.hidden = each !== mine;
  // A call that was logged here before a relay was chosen stays visible until it is sent.
  for (const call of all(".sheet[data-at]")) call.hidden = ![name, ""].includes(call.dataset.at ?? "");
  one("#quiet").hidden = all(".sheet[data-at]:not([hidden])").length > 0;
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
      return alertOf(
        "new-call",
        { key: card.key, call: card.key, at: card.received },
        `NEW: #${titleOf(card)}`,
        [],
        button,
      );
    }),
);

// A relay sees every unit's emergency. It sees other alerts about calls and units only if they are its own.
showOnlyAlertsThat(({ dataset: { alert = "", call, relay, by } }) => {
  if (by) return JSON.parse(by).includes(document.body.dataset.username);
  const isAboutWork = call !== undefined || ["unit", "review"].includes(alert);
  return (
    alert === "emergency" || !isAboutWork || isMine(relay || (board().cards.get(call ?? "")?.relay ?? ""))
  );
});

on("click", "#move", () => choose(""));
one("#prompt-relay").addEventListener("stored", (event) =>
  choose(/** @type {CustomEvent} */ (event).detail.relay),
);

goLive("relay", draw);
