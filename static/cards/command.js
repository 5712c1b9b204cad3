/**
 * The command line. It previews what a line will do, and then sends the line's actions. The server interprets
 * the line when it can be reached, and held/plans.js does otherwise.
 */

import { fill, offer, withdraw } from "../core/choices.js";
import { now } from "../core/clock.js";
import { all, box, on, one } from "../core/dom.js";
import { keep, recall, restoreDraft, saveDraft } from "../core/drafts.js";
import { feedSeq, isCutOff, unlessCutOff } from "../core/feed.js";
import { notice, reasons } from "../core/feedback.js";
import { heldSteps, outboxReady, takeBack } from "../core/outbox.js";
import { ask, keepingUp } from "../core/requests.js";
import { newId, send } from "../core/send.js";
import { outageContext } from "../outages/live.js";
import { find, openDialog } from "./dialogs.js";
import { planHere, withNumbers } from "./held/plans.js";
import { cardMeant, expectCard, openCard, openOne } from "./panel.js";

/**
 * @typedef {object} Plan
 * @property {string} line
 * @property {string} preview
 * @property {string} mistake
 * @property {string} question if set, the user must press Enter again to confirm
 * @property {string[]} cautions
 * @property {import("../core/send.js").Fields[]} actions
 * @property {import("../core/choices.js").Choice[]} choices
 * @property {string} opens the card to open
 * @property {string | null} finds the words to search for
 * @property {string} [shows] the dialog to open
 * @property {boolean} [takesBack] whether to take back the last unsent step
 */

const REMEMBERED = 50;
const form = one("#command");
const input = box(form, "line");
/** @type {Plan | null} */
let latest = null;
/** The line and the question that the next Enter will confirm. */
let asked = "";
let startedAt = now();
let lookingBack = 0;
let wasEmpty = true;
/**
 * The server's latest plan. It is reused until the line, the open card or the board changes.
 * @type {{about: string, plan: Plan} | null}
 */
let known = null;

/**
 * @param {string} line
 * @param {string} card
 * @returns {Promise<Plan>}
 */
async function planFor(line, card = openOne()) {
  const blank = {
    line,
    mistake: "",
    preview: "",
    question: "",
    cautions: [],
    actions: [],
    choices: [],
    opens: "",
    finds: null,
  };
  await outboxReady();
  const here = isCutOff() || heldSteps().length ? planHere(line, card) : null;
  if (here) return { ...blank, ...here };
  const asking = { line: withNumbers(line), card };
  const about = JSON.stringify([line, card, feedSeq()]);
  if (known?.about === about && !isCutOff()) return known.plan;
  const { status, body } = isCutOff() ? { status: 0, body: {} } : await unlessCutOff(ask("/plan", asking));
  known = status === 200 ? { about, plan: { ...body, line } } : null;
  if (known) return known.plan;
  if (status === 422) return { ...blank, mistake: reasons(body) };
  const mistake =
    "That command needs the server. Until the server is back, you can still work with calls, units, notes and BOLOs.";
  return { ...blank, ...(planHere(line, card) ?? { mistake }) };
}

/** @param {[string, string][]} pieces pairs of a CSS class and its text */
function say(...pieces) {
  const spans = pieces
    .filter(([, text]) => text)
    .map(([className, textContent]) => {
      return Object.assign(document.createElement("span"), { className, textContent });
    });
  one("#preview").replaceChildren(...spans);
}

/**
 * @param {Plan} plan
 * @param {boolean} [isEntered] whether Enter was pressed. Until then, a mistake is not shown as an error.
 */
function show(plan, isEntered = false) {
  latest = plan;
  say(
    [isEntered ? "error" : "dim", plan.mistake],
    ["result", plan.preview && !isEntered && !plan.question ? "Enter:" : ""],
    ["", plan.preview],
    ["flag", plan.question && `${plan.question}${isEntered ? " Press Enter again to confirm." : ""}`],
    ...plan.cautions.map((text) => /** @type {[string, string]} */ (["hazard", `⚠ ${text}`])),
  );
  if (!lookingBack) offer(input, plan.choices);
}

const preview = keepingUp(async () => {
  const line = input.value;
  const plan = line.trim() ? await planFor(line) : null;
  if (plan && input.value === line && latest?.line !== line) show(plan);
});

/**
 * Put a line that was not carried out back in the box. If the user is already typing the next line, show a
 * notice instead.
 * @param {Plan} plan
 * @returns {false}
 */
function giveBack(plan) {
  if (input.value && input.value !== plan.line) {
    notice(`Not done: “${plan.line}”. ${plan.mistake || plan.question}`, {
      "Return it to the command line": () => enter(plan.line),
    });
    return false;
  }
  input.value = plan.line;
  wasEmpty = false;
  saveDraft(form);
  show(plan, true);
  return false;
}

/**
 * @param {string} line
 * @param {{at: number, startedAt: number, outage: string, yesTo: string}} when the state at the time of the Enter
 * @param {string} meant the card that the line is about, unless it names another
 * @returns {Promise<boolean>} whether the line was carried out
 */
async function carryOut(line, when, meant) {
  // A retry sends the original plan. If "undo" were planned again, it would undo the step before.
  let job = recall(`command ${line}`);
  if (!job) {
    const plan = await planFor(line, meant);
    if (plan.mistake || (plan.question && when.yesTo !== line + plan.question)) {
      asked = line + plan.question;
      return giveBack(plan);
    }
    job = { id: newId(), plan, when, done: 0 };
  }
  /** @type {Plan} */
  const plan = job.plan;
  let [card, result, isHeld] = ["", "", false];
  for (const action of plan.actions.slice(job.done)) {
    keep(`command ${line}`, job);
    const at = new Date(action.type === "card.open" && !action.time ? job.when.startedAt : job.when.at);
    const answer = await send(`${job.id} ${job.done}`, action, {
      outage: job.when.outage,
      vetted: "yes",
      at: at.toISOString(),
    });
    if (!answer.ok) {
      if (!answer.canRetry) keep(`command ${line}`, null);
      const part = job.done ? `The first ${job.done} of ${plan.actions.length} went through. ` : "";
      return giveBack({ ...plan, preview: "", question: "", choices: [], mistake: part + reasons(answer) });
    }
    job.done++;
    known = null;
    if (action.type === "card.open") card = answer.card ?? "";
    result = answer.reportNumber ?? (answer.label ? `#${answer.label}` : card);
    isHeld ||= Boolean(answer.isHeld);
  }
  const last = plan.takesBack && heldSteps().at(-1);
  if (last) await takeBack(last);
  keep(`command ${line}`, null);
  keep(
    "commands",
    [line, ...(recall("commands") ?? []).filter((/** @type {string} */ each) => each !== line)].slice(
      0,
      REMEMBERED,
    ),
  );
  if (!input.value) {
    const cautions = plan.cautions.map((text) => /** @type {[string, string]} */ (["hazard", `⚠ ${text}`]));
    const what = plan.preview.replace(/^Undo/, "Undone");
    const mark = isHeld && heldSteps().length ? "⚑ Not yet sent." : "";
    say(["flag unsent-mark", mark], ["", isHeld ? what : `✓ ${what}`], ["result", result], ...cautions);
  }
  // If the user has started typing a new call, do not switch away from its form.
  const isTakingACall = document.activeElement?.closest(".call-form");
  if ((card || plan.opens) && !isTakingACall) openCard(card || plan.opens);
  if (plan.finds !== null) find(plan.finds);
  if (plan.shows) openDialog(plan.shows);
  return true;
}

/**
 * Put a line in the box, so that the user can read its preview and press Enter.
 * @param {string} line
 */
function enter(line) {
  input.focus();
  fill(input, line);
}

/** Focus the command line and select its text, so that the next command replaces it. */
export function focusCommand() {
  input.focus();
  input.select();
}

export function offerUndo() {
  if (input.value.trim() && input.value !== "undo")
    keep("commands", [input.value, ...(recall("commands") ?? [])]);
  enter("undo");
}

on("submit", "#command", (_, event) => {
  event.preventDefault();
  const line = input.value;
  if (!line.trim()) return;
  const when = {
    at: now(),
    startedAt,
    ...outageContext(),
    yesTo: asked,
  };
  // Empty the box right away, for users who type faster than the server answers.
  fill(input, "");
  say(["dim", `Sending ${line}`]);
  keep("commands on their way", [...(recall("commands on their way") ?? []), line]);
  // This also waits for earlier lines, so that lines are carried out in order.
  const done = cardMeant().then((card) => carryOut(line, when, card));
  expectCard(done.finally(() => keep("commands on their way", recall("commands on their way").slice(1))));
});

// Typing over the whole line begins a new one.
on("beforeinput", "#command input", () => {
  wasEmpty = input.selectionStart === 0 && input.selectionEnd === input.value.length;
});

on("input", "#command", (_, event) => {
  if (wasEmpty) startedAt = now();
  // The previous line's result must not be shown beside the new line.
  if (wasEmpty) say();
  wasEmpty = !input.value;
  if (event.isTrusted) lookingBack = 0;
  [latest, asked] = [null, ""];
  if (!input.value.trim()) {
    lookingBack = 0;
    withdraw();
    say();
  }
  preview();
});

on("keydown", "#command input", async (_, event) => {
  const step = { ArrowUp: 1, ArrowDown: lookingBack ? -1 : 0 }[event.key];
  if (step) {
    event.preventDefault();
    const history = recall("commands") ?? [];
    if (!lookingBack) keep("command being typed", { line: input.value });
    const place = Math.min(lookingBack + step, history.length);
    withdraw();
    wasEmpty = true;
    fill(input, place ? history[place - 1] : recall("command being typed").line);
    lookingBack = place;
  } else if (
    event.key === "Tab" &&
    !event.shiftKey &&
    input.value.trim() &&
    (!latest || latest.choices.length)
  ) {
    event.preventDefault();
    const line = input.value;
    if (!latest) await preview();
    const [first] = input.value === line ? (latest?.choices ?? []) : [];
    if (first) fill(input, first.text);
  } else if (event.key === "Escape" && input.value) {
    event.preventDefault();
    event.stopImmediatePropagation();
    keep(`command ${input.value}`, null);
    fill(input, "");
  }
});

// Clear the last line's result, which could be mistaken for the result of a later action by mouse.
document.addEventListener("sending", () => {
  if (!input.value && !recall("commands on their way")?.length) say();
});

// Clear "Not yet sent" once nothing is unsent. It does not change to "saved", because the work may have been
// taken back or rejected.
document.addEventListener("held-changed", () => {
  if (!heldSteps().length && all("#preview .unsent-mark").length) say();
});

document.addEventListener("drill-changed", () => {
  if (input.value.trim())
    notice(`A drill just started or ended, so “${input.value}” was not done.`);
  keep("commands", null);
  fill(input, "");
});

restoreDraft(form);
wasEmpty = !input.value;
for (const line of recall("commands on their way") ?? []) {
  notice(`“${line}” may not have been done. It is safe to try again, because it will not be done twice.`, {
    "Return it to the command line": () => enter(line),
  });
}
keep("commands on their way", null);
preview();
