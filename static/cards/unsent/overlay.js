/** Draws unsent work into the board's lists, marked as unsent, until the server's rows include it. */

import { all, make } from "../../core/dom.js";
import { overrideRows, serverRows } from "../../core/regions.js";
import { hex } from "../board_data.js";
import { unitsOn } from "./effects.js";
import { makeCallRow, makeMark, makeUnitRow } from "./rows.js";
import { currentBoard, stepsToDraw } from "./state.js";

/** @param {Record<string, string>} action */
function boloOf({ id = "", text, at }) {
  const attributes = { id: `lookout-${id}`, class: "lookout", "data-order": `!${id}`, "data-at": at };
  const cancel = make("button", { "data-send": "lookout.cancel", "data-lookout": id }, "Cancel BOLO");
  return make(
    "li",
    attributes,
    make("b", {}, "BOLO"),
    make("span", { class: "text" }, text),
    makeMark("Unsent", "unsent"),
    cancel,
  );
}

export function drawUnsent() {
  const actions = stepsToDraw().map((step) => step.action);
  /** @type {Map<string, {region: string | null, row: HTMLElement | null}>} by id, and the last one wins */
  const parts = new Map();
  const rows = actions.length ? ["waiting", "active", "units"].flatMap(serverRows) : [];
  const originals = new Map(rows.map((row) => [row.id, row]));
  for (const card of actions.length ? currentBoard().cards.values() : []) {
    if (!card.isUnsent) continue;
    const [id, units] = [`call-${card.key}`, unitsOn(currentBoard(), card.key)];
    const row = card.isClosed ? null : makeCallRow(card, units, originals.get(id));
    parts.set(id, { region: units.length ? "active" : "waiting", row });
  }
  for (const unit of actions.length ? currentBoard().units.values() : []) {
    const id = `unit-${hex(unit.sign)}`;
    if (unit.isUnsent) parts.set(id, { region: "units", row: makeUnitRow(unit, originals.get(id)) });
  }
  for (const action of actions) {
    const gone = { region: null, row: null };
    if (action.type === "lookout.post")
      parts.set(`lookout-${action.id}`, { region: "lookouts", row: boloOf(action) });
    if (action.type === "lookout.cancel") parts.set(`lookout-${action.lookout}`, gone);
    // If the alert changed after it was acknowledged here, it must still be shown.
    const alert = action.type === "alert.resolve" && `alert-${action.kind}-${action.card}`;
    const isSame = serverRows("alerts").some(
      (row) => row.id === alert && all(`[data-seen="${action.seen}"]`, row).length,
    );
    if (alert && isSame) parts.set(alert, gone);
  }
  overrideRows(
    "unsent",
    [...parts].map(([id, part]) => ({ id, ...part })),
  );
}
