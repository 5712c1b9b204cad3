/** The side pane, which shows one of the new-call form, the open card and the calls on hold. */

import { one } from "../core/dom.js";

const TABS = { new: "#new-call", card: "#panel", hold: "#on-hold" };

/** @param {keyof TABS} name */
export function showTab(name) {
  for (const [tab, selector] of Object.entries(TABS)) {
    one(selector).hidden = tab !== name;
    one(`#tab-${tab}`).setAttribute("aria-pressed", String(tab === name));
  }
  document.dispatchEvent(new Event("tab-changed"));
}

/** @param {keyof TABS} name */
export const isShowing = (name) => !one(TABS[name]).hidden;
