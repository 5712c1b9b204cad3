/**
 * Loads what every page needs if a user can act on units and calls there: unsent work, the unit menu,
 * prompts, and alerts about units.
 */

import { all, one, pluralize, setText } from "../core/dom.js";
import { openOutbox } from "../core/outbox.js";
import { setOfflineCheck } from "../core/send.js";
import { isDrill, outageContext } from "../outages/live.js";
import "./alerts.js";
import { agencyLists } from "./board_data.js";
import { EFFECTS } from "./unsent/effects.js";
import { drawUnsentList } from "./unsent/list.js";
import { drawUnsent } from "./unsent/overlay.js";
import { checkUnsentAction, findUnit } from "./unsent/questions.js";
import { cardKey, currentBoard } from "./unsent/state.js";
import "./picks.js";
import "./suggest.js";
import "./unit_answers.js";
import "./unit_menu.js";

function drawBolos() {
  const [summary] = all("#bolos > summary");
  const count = all(".lookout").length;
  if (!summary) return;
  setText(summary, count ? pluralize(count, "BOLO") : "BOLOs");
  summary.classList.toggle("needs-a-look", count > 0);
  const latest = all(".lookout .text")[0]?.textContent;
  setText(one("#no-alerts"), latest ? `No alerts. Latest BOLO: ${latest}` : "No alerts.");
}

document.addEventListener("redrawing", () => {
  // Read the agency's lists now, so that they are still known after a sign-out empties the copies.
  agencyLists();
  drawUnsent();
  drawUnsentList();
  drawBolos();
});

setOfflineCheck(checkUnsentAction);
openOutbox(Object.keys(EFFECTS), ({ type, outage = "", card = "", unit = "", over }) => {
  const [shown] = all(`.card[data-card="${CSS.escape(cardKey(card))}"] .is-closed`);
  return {
    opensCard: type === "card.open" || (type === "unit.emergency" && !over && !findUnit(unit)?.turns.length),
    // An action for a drill that has since ended names a different outage from the banner's.
    is_real: !outage || (outage === outageContext().outage && !isDrill()),
    knew_closed: Boolean(shown || currentBoard().cards.get(cardKey(card))?.isClosed),
  };
});
