/**
 * The command line. It previews what a line will do, and then sends the line's actions. The server interprets
 * the line when it can be reached, and unsent/plans.js does otherwise.
 */

import { now } from "../core/clock.js";
import { all, namedInput, on, one } from "../core/dom.js";
import { loadForTab, restoreDraft, saveDraft, saveForTab } from "../core/drafts.js";
import { feedSeq, isDisconnected, unlessDisconnected } from "../core/feed.js";
import { errorText, showNotice } from "../core/feedback.js";
import { outboxReady, removeUnsentStep, unsentSteps } from "../core/outbox.js";
import { oneRunAtATime, postQuery } from "../core/requests.js";
import { newId, send } from "../core/send.js";
import { fillInput, hideSuggestionList, showSuggestionList } from "../core/suggestion_list.js";
import { outageContext } from "../outages/live.js";
import { find, openDialog } from "./dialogs.js";
import { expectCard, intendedCard, openCard, visibleCardKey } from "./panel.js";
import { planLocally, replaceLabels } from "./unsent/plans.js";

/**
 * @typedef {object} Plan
 * @property {string} line
 * @property {string} preview
 * @property {string} mistake
 * @property {string} question if set, the user must press Enter again to confirm
 * @property {string[]} cautions
 * @property {import("../core/send.js").Fields[]} actions
 * @property {import("../core/suggestion_list.js").Choice[]} choices
 * @property {string} opens the card to open
 * @property {string | null} finds the words to search for
 * @property {string} [shows] the dialog to open
 * @property {boolean} [takesBack] whether to take back the last unsent step
 */

const MAX_HISTORY = 50;
const form = one("#command");
const input = namedInput(form, "line");
/** @type {Plan | null} */
let latestPlan = null;
/** The line and the question that the next Enter will confirm. */
let pendingQuestion = "";
let startedAt = now();
let historyDepth = 0;
let wasEmpty = true;
/**
 * Whether the line before was refused while this one was being typed. The user may not have noticed, and may
 * mean the call that the refused line would have opened, so this line must name its card.
 */
let followsRefusal = false;
/**
 * The server's latest plan. It is reused until the line, the open card or the board changes.
 * @type {{about: string, plan: Plan} | null}
 */
let cachedPlan = null;

/**
 * @param {string} line
 * @param {string} card
 * @returns {Promise<Plan>}
 */
async function planFor(line, card = followsRefusal ? "" : visibleCardKey()) {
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
  const localPlan = isDisconnected() || unsentSteps().length ? planLocally(line, card) : null;
  if (localPlan) return { ...blank, ...localPlan };
  const request = { line: replaceLabels(line), card };
  const cacheKey = JSON.stringify([line, card, feedSeq()]);
  if (cachedPlan?.about === cacheKey && !isDisconnected()) return cachedPlan.plan;
  const { status, body } = isDisconnected()
    ? { status: 0, body: {} }
    : await unlessDisconnected(postQuery("/plan", request));
  cachedPlan = status === 200 ? { about: cacheKey, plan: { ...body, line } } : null;
  if (cachedPlan) return cachedPlan.plan;
  if (status === 422) return { ...blank, mistake: errorText(body) };
  const mistake =
    "That command needs the server. Until it is back, you can still work with calls, units, notes and BOLOs.";
  return { ...blank, ...(planLocally(line, card) ?? { mistake }) };
}

/** @param {[string, string][]} pieces pairs of a CSS class and its text */
function setPreview(...pieces) {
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
function showPlan(plan, isEntered = false) {
  latestPlan = plan;
  setPreview(
    [isEntered ? "error" : "dim", plan.mistake],
    ["result", plan.preview && !isEntered && !plan.question ? "Enter:" : ""],
    ["", plan.preview],
    ["flag", plan.question && `${plan.question}${isEntered ? " Press Enter again to confirm." : ""}`],
    ...plan.cautions.map((text) => /** @type {[string, string]} */ (["hazard", `⚠ ${text}`])),
  );
  if (!historyDepth) showSuggestionList(input, plan.choices);
}

const preview = oneRunAtATime(async () => {
  const line = input.value;
  const plan = line.trim() ? await planFor(line) : null;
  if (plan && input.value === line && latestPlan?.line !== line) showPlan(plan);
});

/**
 * Put a line that was not carried out back in the box. If the user is already typing the next line, show a
 * notice instead.
 * @param {Plan} plan
 * @returns {false}
 */
function restoreLine(plan) {
  if (input.value && input.value !== plan.line) {
    [followsRefusal, latestPlan] = [true, null];
    preview();
    showNotice(`Not done: “${plan.line}”. ${plan.mistake || plan.question}`, {
      "Return it to the command line": () => fillLine(plan.line),
    });
    return false;
  }
  input.value = plan.line;
  wasEmpty = false;
  saveDraft(form);
  showPlan(plan, true);
  return false;
}

/**
 * @param {string} line
 * @param {{at: number, startedAt: number, outage: string, yesTo: string}} when as of the Enter
 * @param {string} defaultCard the card that the line is about, unless it names another
 * @returns {Promise<boolean>} whether the line was carried out
 */
async function runLine(line, when, defaultCard) {
  // A retry sends the original plan. If "undo" were planned again, it would undo the step before.
  let job = loadForTab(`command ${line}`);
  if (!job) {
    const plan = await planFor(line, defaultCard);
    if (plan.mistake || (plan.question && when.yesTo !== line + plan.question)) {
      pendingQuestion = line + plan.question;
      return restoreLine(plan);
    }
    job = { id: newId(), plan, when, done: 0 };
  }
  /** @type {Plan} */
  const plan = job.plan;
  let [card, result, isHeld] = ["", "", false];
  for (const action of plan.actions.slice(job.done)) {
    saveForTab(`command ${line}`, job);
    const at = new Date(action.type === "card.open" && !action.time ? job.when.startedAt : job.when.at);
    const answer = await send(`${job.id} ${job.done}`, action, {
      outage: job.when.outage,
      vetted: "yes",
      at: at.toISOString(),
    });
    if (!answer.ok) {
      if (!answer.canRetry) saveForTab(`command ${line}`, null);
      const part = job.done ? `The first ${job.done} of ${plan.actions.length} went through. ` : "";
      return restoreLine({
        ...plan,
        preview: "",
        question: "",
        choices: [],
        mistake: part + errorText(answer),
      });
    }
    job.done++;
    cachedPlan = null;
    if (action.type === "card.open") card = answer.card ?? "";
    result = answer.reportNumber ?? (answer.label ? `#${answer.label}` : card);
    isHeld ||= Boolean(answer.isHeld);
  }
  const last = plan.takesBack && unsentSteps().at(-1);
  if (last) await removeUnsentStep(last);
  saveForTab(`command ${line}`, null);
  saveForTab(
    "commands",
    [line, ...(loadForTab("commands") ?? []).filter((/** @type {string} */ each) => each !== line)].slice(
      0,
      MAX_HISTORY,
    ),
  );
  if (!input.value) {
    const cautions = plan.cautions.map((text) => /** @type {[string, string]} */ (["hazard", `⚠ ${text}`]));
    const what = plan.preview.replace(/^Undo/, "Undone");
    const mark = isHeld && unsentSteps().length ? "⚑ Not yet sent." : "";
    setPreview(
      ["flag unsent-mark", mark],
      ["", isHeld ? what : `✓ ${what}`],
      ["result", result],
      ...cautions,
    );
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
function fillLine(line) {
  input.focus();
  fillInput(input, line);
}

/** Focus the command line and select its text, so that the next command replaces it. */
export function focusCommand() {
  input.focus();
  input.select();
}

export function offerUndo() {
  if (input.value.trim() && input.value !== "undo")
    saveForTab("commands", [input.value, ...(loadForTab("commands") ?? [])]);
  fillLine("undo");
}

on("submit", "#command", (_, event) => {
  event.preventDefault();
  const line = input.value;
  if (!line.trim()) return;
  const when = {
    at: now(),
    startedAt,
    ...outageContext(),
    yesTo: pendingQuestion,
  };
  const mayUseOpenCard = !followsRefusal;
  // Empty the box right away, for users who type faster than the server answers.
  fillInput(input, "");
  setPreview(["dim", `Sending ${line}`]);
  saveForTab("commands on their way", [...(loadForTab("commands on their way") ?? []), line]);
  // This also waits for earlier lines, so that lines are carried out in order.
  const done = intendedCard().then((card) => runLine(line, when, mayUseOpenCard ? card : ""));
  expectCard(
    done.finally(() => saveForTab("commands on their way", loadForTab("commands on their way").slice(1))),
  );
});

// Typing over the whole line begins a new one.
on("beforeinput", "#command input", () => {
  wasEmpty = input.selectionStart === 0 && input.selectionEnd === input.value.length;
});

on("input", "#command", (_, event) => {
  if (wasEmpty) startedAt = now();
  // The previous line's result must not be shown beside the new line.
  if (wasEmpty) setPreview();
  wasEmpty = !input.value;
  if (event.isTrusted) historyDepth = 0;
  [latestPlan, pendingQuestion] = [null, ""];
  if (!input.value.trim()) {
    followsRefusal = false;
    historyDepth = 0;
    hideSuggestionList();
    setPreview();
  }
  preview();
});

on("keydown", "#command input", async (_, event) => {
  const step = { ArrowUp: 1, ArrowDown: historyDepth ? -1 : 0 }[event.key];
  if (step) {
    event.preventDefault();
    const history = loadForTab("commands") ?? [];
    if (!historyDepth) saveForTab("command being typed", { line: input.value });
    const depth = Math.min(historyDepth + step, history.length);
    hideSuggestionList();
    wasEmpty = true;
    fillInput(input, depth ? history[depth - 1] : loadForTab("command being typed").line);
    historyDepth = depth;
  } else if (
    event.key === "Tab" &&
    !event.shiftKey &&
    input.value.trim() &&
    (!latestPlan || latestPlan.choices.length)
  ) {
    event.preventDefault();
    const line = input.value;
    if (!latestPlan) await preview();
    const [first] = input.value === line ? (latestPlan?.choices ?? []) : [];
    if (first) fillInput(input, first.text);
  } else if (event.key === "Escape" && input.value) {
    event.preventDefault();
    event.stopImmediatePropagation();
    saveForTab(`command ${input.value}`, null);
    fillInput(input, "");
  }
});

// Clear the last line's result, which could be mistaken for the result of a later action by mouse.
document.addEventListener("sending", () => {
  if (!input.value && !loadForTab("commands on their way")?.length) setPreview();
});

// Clear "Not yet sent" once nothing is unsent. It does not change to "saved", because the work may have been
// taken back or rejected.
document.addEventListener("held-changed", () => {
  if (!unsentSteps().length && all("#preview .unsent-mark").length) setPreview();
});

document.addEventListener("drill-changed", () => {
  if (input.value.trim()) showNotice(`A drill just started or ended, so “${input.value}” was not done.`);
  saveForTab("commands", null);
  fillInput(input, "");
});

restoreDraft(form);
wasEmpty = !input.value;
for (const line of loadForTab("commands on their way") ?? []) {
  showNotice(
    `“${line}” may not have been done. It is safe to try again, because it will not be done twice.`,
    {
      "Return it to the command line": () => fillLine(line),
    },
  );
}
saveForTab("commands on their way", null);
preview();
