/** The board's own rows cannot change while it is cut off, so they are marked with what this desk has done since. */

import { all } from "../../core/dom.js";
import { heldSteps } from "../../core/outbox.js";
import { cardOf, rowOf, turns } from "./ledger.js";

export function markBoard() {
  for (const row of all("[data-held]")) row.removeAttribute("data-held");
  for (const button of all("[data-send='card.receive'][hidden]")) button.hidden = false;
  const busy = turns().map((turn) => turn.unit);
  for (const step of heldSteps()) {
    const { type, unit = "" } = step.action;
    const row = rowOf(cardOf(step));
    if (row && row.dataset.held !== "closed") row.dataset.held = type === "card.close" ? "closed" : "changed";
    if (row && type === "card.receive")
      for (const button of all("[data-send='card.receive']", row)) button.hidden = true;
    for (const each of all(".unit").filter((other) => other.dataset.unit === unit.toUpperCase()))
      each.dataset.held = busy.includes(unit.toUpperCase()) ? "busy" : "changed";
  }
}
