/** The workbench. Enter takes a card, copies each piece, then saves the CAD number and takes the next card. */

import "../cards/undo.js";
import "../cards/working.js";
import { all, namedInput, on, one, setText } from "../core/dom.js";
import { loadForTab, saveForTab } from "../core/drafts.js";
import { clearErrors, errorText, showErrors } from "../core/feedback.js";
import { onSubmit } from "../core/forms.js";
import { newId, send } from "../core/send.js";
import { goLive, outageContext } from "../outages/live.js";
import { copy, markCopied } from "./copying.js";

/** @type {string} A claim belongs to this browser tab, because two people may share one account. */
const desk = loadForTab("desk")?.id ?? newId();
saveForTab("desk", { id: desk });

const next = one("#next");
const form = one("#done");
const number = namedInput(form, "cad_number");
const barcodes = /** @type {HTMLInputElement} */ (one("#barcodes"));
let shownCard = "";
let releasedCard = "";
let hadFlags = false;
/** How many `finish` calls are in progress, including their requests for the next card. */
let finishingCount = 0;
/** The latest request for a card. The feed may show that card before the reply arrives. */
let takeRequest = Promise.resolve();

const claimedEntry = () => all(`.entry[data-claimed-by="${desk}"]`)[0];
/** @param {HTMLElement} entry */
const acceptButtons = (entry) => all("[data-prompt=accept]", entry);
/** @param {string} text */
const showMessage = (text) => setText(one("#workbench-message"), text);

/** @param {HTMLElement | undefined} entry */
function focusNextStep(entry) {
  if (all("dialog[open]").length) return;
  (entry ? (acceptButtons(entry)[0] ?? (markCopied(entry) ? next : number)) : next).focus();
}

function draw() {
  const entry = claimedEntry();
  for (const panel of all(".entry")) panel.hidden = panel !== entry;
  for (const button of all("[data-desk]")) button.dataset.desk = desk;
  for (const button of all("[data-unless-desk]")) {
    button.hidden = button.dataset.unlessDesk === desk;
    delete button.dataset.unlessDesk;
  }
  const piece = entry && markCopied(entry);
  setText(next, entry ? (piece ? `Copy: ${piece.dataset.label}` : "All copied") : "Take next");
  form.hidden = !entry;
  one("#instructions").hidden = Boolean(entry);
  const card = entry?.dataset.card ?? "";
  const hasFlags = Boolean(entry && acceptButtons(entry).length);
  if (card !== shownCard) {
    showMessage(
      shownCard && shownCard !== releasedCard && !card && !finishingCount
        ? `You are no longer entering ${shownCard}.`
        : "",
    );
    releasedCard = "";
    form.dataset.draft = `CAD number for ${card}`;
    number.value = loadForTab(`draft ${form.dataset.draft}`)?.cad_number ?? entry?.dataset.cadNumber ?? "";
    clearErrors(form);
  }
  if (card !== shownCard || hasFlags !== hadFlags) focusNextStep(entry);
  [shownCard, hadFlags] = [card, hasFlags];
}

function takeNext() {
  takeRequest = send("take", { type: "entry.take", desk, ...outageContext() }).then((answer) => {
    if (!answer.ok) showMessage(errorText(answer));
  });
  return takeRequest;
}

/** @param {HTMLElement | undefined} piece */
function copyPiece(piece) {
  const entry = claimedEntry();
  if (!entry) return;
  const isCopied = !piece || copy(entry, piece);
  showMessage(isCopied ? "" : "This browser blocked the copy. The text is selected, so press Ctrl+C.");
  draw();
  if (isCopied) (markCopied(entry) ? next : number).focus();
}

next.addEventListener("click", () => {
  const entry = claimedEntry();
  if (entry) copyPiece(markCopied(entry));
  else if (!finishingCount) takeNext();
});

on("click", "[data-send='entry.release']", () => {
  releasedCard = shownCard;
});

on("click", "[data-copy]", (button) => copyPiece(button.parentElement ?? undefined));

on("keydown", ".next", (_, event) => {
  // A key that is held down must not mark a card as entered.
  if (event.key === "Enter" && event.repeat) event.preventDefault();
  // Someone who scans the barcodes has nothing to copy, and goes straight to the number.
  if (event.target === next && /^\S$/.test(event.key) && !event.ctrlKey && !event.metaKey) number.focus();
});

/**
 * Marks the claimed card as entered into CAD.
 * @param {boolean} takesNext
 * @param {Record<string, string>} [extraFields]
 */
async function finish(takesNext, extraFields = {}) {
  const entry = claimedEntry();
  if (!entry) return;
  const { card = "", outage = "" } = entry.dataset;
  finishingCount++;
  const fields = { type: "entry.done", card, outage, desk, cad_number: number.value, ...extraFields };
  const answer = await send(`done ${card}`, fields);
  if (answer.ok) {
    saveForTab(`draft CAD number for ${card}`, null);
    // Remove the card now. The feed may lag, and the next Enter must not apply to this card.
    if (entry.isConnected) entry.remove();
    draw();
  } else {
    const confirmRepeat = () => finish(takesNext, { repeat: "yes" });
    showErrors(form, answer, answer.errors.repeat ? { "Yes, it is the same incident": confirmRepeat } : {});
  }
  // The form does not wait for the next card, so that it is ready for input when that card appears.
  (answer.ok && takesNext ? takeRequest.then(takeNext) : Promise.resolve()).finally(() => finishingCount--);
}

onSubmit("#done", (_, button) => finish(!button?.hasAttribute("data-stop")));

document.addEventListener("stored", async (event) => {
  const entry = claimedEntry();
  const { card = "", outage = "" } = entry?.dataset ?? {};
  if (entry && /** @type {Element} */ (event.target).closest("[id^=prompt-correct-]")) {
    await send("corrected", { type: "entry.take", desk, card, outage });
  }
  focusNextStep(claimedEntry());
});

barcodes.checked = loadForTab("barcodes")?.shown ?? true;
barcodes.addEventListener("change", () => saveForTab("barcodes", { shown: barcodes.checked }));
next.focus();
goLive("catch-up", draw);
