/**
 * Notes that were typed on a card but not added. They exist only in this tab, so the user is reminded of
 * them.
 */

import { loadForTab, saveForTab } from "../core/drafts.js";
import { send } from "../core/send.js";
import { outageContext } from "../outages/live.js";
import { openCards } from "./unsent/state.js";

/** @returns {{card: import("./board_data.js").Card, text: string}[]} */
export const draftNotes = () =>
  openCards()
    .map((card) => ({ card, text: loadForTab(`draft ${card.key} note`)?.text?.trim() ?? "" }))
    .filter(({ text }) => text);

/** @returns {Promise<import("../core/send.js").Answer>[]} */
export const saveDraftNotes = () =>
  draftNotes().map(async ({ card: { key }, text }) => {
    const answer = await send(`${key} note`, { type: "card.note", text }, { card: key, ...outageContext() });
    if (answer.ok) saveForTab(`draft ${key} note`, null);
    return answer;
  });
