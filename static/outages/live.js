/** What every live page does: follows its feed, runs its timers, and knows which outage it shows. */

import { drawAlerts } from "../core/alerts.js";
import { drawTimes } from "../core/clock.js";
import { shut } from "../core/dialogs.js";
import { all, one } from "../core/dom.js";
import { dropDraft } from "../core/drafts.js";
import { follow } from "../core/feed.js";

/** @returns {{outage: string}} */
export function outageContext() {
  return { outage: one("#outage-banner").dataset.outage ?? "" };
}

export function isDrill() {
  return one("#outage-banner").hasAttribute("data-drill");
}

const drillShown = () => (isDrill() ? outageContext().outage : "");

let tickedAt = 0;

function tick() {
  tickedAt = performance.now();
  drawAlerts();
  document.dispatchEvent(new Event("tick"));
  drawTimes();
}

/** What was half typed in a drill must not be sent as real by the next Enter. */
function leaveDrill() {
  shut();
  for (const form of all("dialog form, #log-form")) {
    /** @type {HTMLFormElement} */ (form).reset();
    dropDraft(form);
  }
}

/**
 * @param {string} feed
 * @param {() => void} draw called at first, and whenever parts or unsent work have changed
 * @param {(frame: import("../core/feed.js").Frame) => void} [afterFrame]
 */
export function goLive(feed, draw, afterFrame = () => {}) {
  let drill = drillShown();
  function redraw() {
    for (const change of all("[data-seen-by]")) {
      change.hidden = JSON.parse(change.dataset.seenBy ?? "").includes(document.body.dataset.me);
    }
    if (drill !== drillShown()) {
      if (drill) leaveDrill();
      drill = drillShown();
      document.dispatchEvent(new Event("drill-changed"));
    }
    document.dispatchEvent(new Event("redrawing"));
    draw();
    tick();
  }
  redraw();
  setInterval(tick, 250);
  for (const type of ["held-changed", "liveness"]) document.addEventListener(type, redraw);
  follow(`/ws/${feed}/`, (frame) => {
    // A browser runs a hidden tab's intervals only once a minute, but still delivers every frame.
    if (frame.parts) redraw();
    else if (document.hidden || performance.now() - tickedAt > 500) tick();
    afterFrame(frame);
  });
  all("#not-started:not(.for-good)")[0]?.remove();
}
