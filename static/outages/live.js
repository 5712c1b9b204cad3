/** Code that all live pages share. It follows the feed, runs the timers and tracks which outage is shown. */

import { drawAlerts } from "../core/alerts.js";
import { drawTimes } from "../core/clock.js";
import { closeDialog } from "../core/dialogs.js";
import { all, one } from "../core/dom.js";
import { dropDraft } from "../core/drafts.js";
import { followFeed } from "../core/feed.js";

/** @returns {{outage: string}} */
export function outageContext() {
  return { outage: one("#outage-banner").dataset.outage ?? "" };
}

export function isDrill() {
  return one("#outage-banner").hasAttribute("data-drill");
}

const currentDrill = () => (isDrill() ? outageContext().outage : "");

let lastTickAt = 0;

function tick() {
  lastTickAt = performance.now();
  drawAlerts();
  document.dispatchEvent(new Event("tick"));
  drawTimes();
}

/** Clear the forms, so that the next Enter cannot send text left over from a drill as a real entry. */
function leaveDrill() {
  closeDialog();
  for (const form of all("dialog form, #log-form")) {
    /** @type {HTMLFormElement} */ (form).reset();
    dropDraft(form);
  }
}

/**
 * Start a live page.
 * @param {string} feed
 * @param {() => void} draw called at the start, and whenever parts or unsent work have changed
 * @param {(frame: import("../core/feed.js").Frame) => void} [afterFrame]
 */
export function goLive(feed, draw, afterFrame = () => {}) {
  let drill = currentDrill();
  function redraw() {
    for (const change of all("[data-seen-by]")) {
      change.hidden = JSON.parse(change.dataset.seenBy ?? "").includes(document.body.dataset.me);
    }
    if (drill !== currentDrill()) {
      if (drill) leaveDrill();
      drill = currentDrill();
      document.dispatchEvent(new Event("drill-changed"));
    }
    document.dispatchEvent(new Event("redrawing"));
    draw();
    tick();
  }
  redraw();
  setInterval(tick, 250);
  for (const type of ["held-changed", "liveness"]) document.addEventListener(type, redraw);
  followFeed(`/ws/${feed}/`, (frame) => {
    // A browser runs a hidden tab's timers only once a minute, but still delivers every frame, so use the
    // frames to keep the alerts and timers current.
    if (frame.parts) redraw();
    else if (document.hidden || performance.now() - lastTickAt > 500) tick();
    afterFrame(frame);
  });
  all("#not-started:not(.for-good)")[0]?.remove();
}
