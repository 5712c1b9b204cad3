/** Keyboard shortcuts. templates/cards/keys.html lists them for the user. */

import { focusNextAlert } from "../core/alerts.js";
import { closeDialog } from "../core/dialogs.js";
import { all, on, one } from "../core/dom.js";
import { toggleMute } from "../core/tones.js";
import { focusCommand, offerUndo } from "./command_line.js";
import { openDialog } from "./dialogs.js";
import { cancelEdit } from "./editor.js";
import { resumeCall, startNewCall } from "./new_call.js";
import { hideCard } from "./panel.js";
import { isShowing } from "./side_pane.js";
import { closeUnitMenu } from "./unit_menu.js";

/** @param {string} selector */
const visible = (selector) => all(selector).filter((each) => each.offsetParent);
/** @param {HTMLElement | undefined} row */
const focusRow = (row) => row?.querySelector(/** @type {"a"} */ ("a, button"))?.focus();

/**
 * Shortcuts by physical key, because Alt changes a key's character on some keyboard layouts.
 * @type {Record<string, () => void>}
 */
const ALT_SHORTCUTS = {
  KeyN: startNewCall,
  KeyH: resumeCall,
  KeyC: focusCommand,
  KeyW: () => focusRow(visible(".waiting .call")[0]),
  KeyA: () => focusRow(visible(".active .call")[0]),
  KeyU: () => focusRow(visible(".unit")[0]),
  KeyK: () => {
    visible("#tab-card")[0]?.click();
    visible("#panel :is(input, textarea)")[0]?.focus();
  },
  KeyT: focusNextAlert,
  KeyS: () => openDialog("find"),
  KeyL: () => one("#tools [data-prompt=lookout]").click(),
  KeyG: () => openDialog("first-minutes"),
  KeyZ: offerUndo,
  // Q is far from N, so that a slip on the new-call key cannot mute the alerts.
  KeyQ: toggleMute,
};

/**
 * @param {KeyboardEvent} event
 * @returns {(() => void) | undefined}
 */
function shortcutFor(event) {
  if (event.ctrlKey || event.metaKey || event.isComposing) return undefined;
  if (event.altKey)
    return ALT_SHORTCUTS[/^[a-z]$/i.test(event.key) ? `Key${event.key.toUpperCase()}` : event.code];
  // A question mark is ordinary text in any box, except at the start of a location, a note or a command.
  const box = /** @type {HTMLInputElement} */ (event.target);
  const isText =
    box.matches("input, textarea") &&
    (box.value || !box.matches("[name=line], [name=location], #note textarea"));
  if (event.key === "F1" || (event.key === "?" && !isText)) return () => openDialog("keys");
  if (event.key === "F2") return focusCommand;
  if (event.key === "Escape")
    return () => closeUnitMenu() || closeDialog() || cancelEdit() || (isShowing("card") && hideCard());
  return undefined;
}

document.addEventListener("keydown", (event) => {
  const shortcut = event.defaultPrevented ? undefined : shortcutFor(event);
  if (!shortcut) return;
  event.preventDefault();
  if (event.key !== "Escape" && shortcut !== toggleMute) closeUnitMenu() || closeDialog();
  shortcut();
});

for (const rows of [".call", ".unit", "#found tbody tr"]) {
  on("keydown", rows, (row, event) => {
    const step = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const list = visible(rows);
    focusRow(list[list.indexOf(row) + step]);
  });
}
