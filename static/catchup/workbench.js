/** The workbench. Enter takes a card, copies each piece, and with CAD's number goes on to the next card. */

import "../cards/undo.js";
import "../cards/working.js";
import { all, box, on, one, setText } from "../core/dom.js";
import { keep, recall } from "../core/drafts.js";
import { clearErrors, reasons, showErrors } from "../core/feedback.js";
import { onSubmit } from "../core/forms.js";
import { newId, send } from "../core/send.js";
import { goLive, outageContext } from "../outages/live.js";
import { copy, markCopied } from "./copying.js";

/** @type {string} A claim is this tab's, since people at two desks may share an account. */
const desk = recall("desk")?.id ?? newId();
keep("desk", { id: desk });

const next = one("#next");
const form = one("#done");
const number = box(form, "cad_number");
const barcodes = /** @type {HTMLInputElement} */ (one("#barcodes"));
let shown = "";
let released = "";
let hadFlags = false;
/** How many cards are being marked as entered, or followed by the next. */
let finishing = 0;
/** The latest request for a card. The feed may show that card before its reply comes. */
let taking = Promise.resolve();

const mine = () => all(`.entry[data-held-at="${desk}"]`)[0];
/** @param {HTMLElement} entry */
const flagsOf = (entry) => all("[data-prompt=accept]", entry);
/** @param {string} text */
const tell = (text) => setText(one("#told"), text);

/** @param {HTMLElement | undefined} entry */
function goToNextStep(entry) {
  if (all("dialog[open]").length) return;
  (entry ? (flagsOf(entry)[0] ?? (markCopied(entry) ? next : number)) : next).focus();
}

function draw() {
  const entry = mine();
  for (const each of all(".entry")) each.hidden = each !== entry;
  for (const each of all("[data-desk]")) each.dataset.desk = desk;
  for (const each of all("[data-unless-desk]")) {
    each.hidden = each.dataset.unlessDesk === desk;
    delete each.dataset.unlessDesk;
  }
  const piece = entry && markCopied(entry);
  setText(next, entry ? (piece ? `Copy: ${piece.dataset.label}` : "All copied") : "Take next");
  form.hidden = !entry;
  one("#how").hidden = Boolean(entry);
  const card = entry?.dataset.card ?? "";
  const hasFlags = Boolean(entry && flagsOf(entry).length);
  if (card !== shown) {
    tell(shown && shown !== released && !card && !finishing ? `You no longer have ${shown}.` : "");
    released = "";
    form.dataset.draft = `CAD number for ${card}`;
    number.value = recall(`draft ${form.dataset.draft}`)?.cad_number ?? entry?.dataset.cadNumber ?? "";
    clearErrors(form);
  }
  if (card !== shown || hasFlags !== hadFlags) goToNextStep(entry);
  [shown, hadFlags] = [card, hasFlags];
}

function takeNext() {
  taking = send("take", { type: "entry.take", desk, ...outageContext() }).then((answer) => {
    if (!answer.ok) tell(reasons(answer));
  });
  return taking;
}

/** @param {HTMLElement | undefined} piece */
function copyPiece(piece) {
  const entry = mine();
  if (!entry) return;
  const isCopied = !piece || copy(entry, piece);
  tell(isCopied ? "" : "This browser would not copy it. It is selected: press Ctrl+C.");
  draw();
  if (isCopied) (markCopied(entry) ? next : number).focus();
}

next.addEventListener("click", () => {
  const entry = mine();
  if (entry) copyPiece(markCopied(entry));
  else if (!finishing) takeNext();
});

on("click", "[data-send='entry.release']", () => {
  released = shown;
});

on("click", "[data-copy]", (button) => copyPiece(button.parentElement ?? undefined));

on("keydown", ".next", (_, event) => {
  // A key that is held down must not mark a card as entered.
  if (event.key === "Enter" && event.repeat) event.preventDefault();
  // Someone who scans the barcodes has nothing to copy, and goes straight to the number.
  if (event.target === next && /^\S$/.test(event.key) && !event.ctrlKey && !event.metaKey) number.focus();
});

/**
 * @param {boolean} goesOn
 * @param {Record<string, string>} [more]
 */
async function finish(goesOn, more = {}) {
  const entry = mine();
  if (!entry) return;
  const { card = "", outage = "" } = entry.dataset;
  finishing++;
  const fields = { type: "entry.done", card, outage, desk, cad_number: number.value, ...more };
  const answer = await send(`done ${card}`, fields);
  if (answer.ok) {
    keep(`draft CAD number for ${card}`, null);
    // The feed may be a moment behind, and the next Enter must not be taken for this card.
    if (entry.isConnected) entry.remove();
    draw();
  } else {
    const same = () => finish(goesOn, { repeat: "yes" });
    showErrors(form, answer, answer.errors.repeat ? { "Yes, it is the same incident": same } : {});
  }
  // The form does not wait for this, so that it is free when the next card shows.
  (answer.ok && goesOn ? taking.then(takeNext) : Promise.resolve()).finally(() => finishing--);
}

onSubmit("#done", (_, button) => finish(!button?.hasAttribute("data-stop")));

document.addEventListener("stored", async (event) => {
  const entry = mine();
  const { card = "", outage = "" } = entry?.dataset ?? {};
  if (entry && /** @type {Element} */ (event.target).closest("[id^=prompt-mend-]")) {
    await send("mended", { type: "entry.take", desk, card, outage });
  }
  goToNextStep(mine());
});

barcodes.checked = recall("barcodes")?.shown ?? true;
barcodes.addEventListener("change", () => keep("barcodes", { shown: barcodes.checked }));
next.focus();
goLive("catch-up", draw);
