/** The side pane, which shows one of the new-call form, the open card and the calls on hold. */

import { one } from "../core/dom.js";

const PARTS = { new: "#new-call", card: "#panel", hold: "#on-hold" };

/** @param {keyof PARTS} name */
export function showTab(name) {
  for (const [each, selector] of Object.entries(PARTS)) {
    one(selector).hidden = each !== name;
    one(`#tab-${each}`).setAttribute("aria-pressed", String(each === name));
  }
  document.dispatchEvent(new Event("tab-changed"));
}

/** @param {keyof PARTS} name */
export const isShowing = (name) => !one(PARTS[name]).hidden;
