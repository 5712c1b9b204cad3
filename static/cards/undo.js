/** The Undo button. It shows what it will undo, and asks for confirmation. */

import { closeDialog, showDialog } from "../core/dialogs.js";
import { on, one, setText } from "../core/dom.js";
import { isDisconnected } from "../core/feed.js";
import { clearErrors, showErrors } from "../core/feedback.js";
import { onSubmit } from "../core/forms.js";
import { removeUnsentStep, unsentSteps } from "../core/outbox.js";
import { postQuery } from "../core/requests.js";
import { send } from "../core/send.js";
import { outageContext } from "../outages/live.js";
import { describeAction } from "./unsent/summaries.js";

const dialog = one("#undoing");
const form = one("form", dialog);
/** @type {{words: string, unsent?: import("../core/outbox.js").Step, actions?: Record<string, string>[]}} */
let plan = { words: "" };

/** @returns {Promise<typeof plan>} */
async function planUndo() {
  const unsent = unsentSteps().at(-1);
  if (unsent && !unsent.wasTried)
    return { words: `Undo the unsent step: ${describeAction(unsent.action)}`, unsent };
  const { status, body } =
    unsent || isDisconnected() ? { status: 0, body: {} } : await postQuery("/plan", { line: "undo" });
  if (status !== 200) return { words: "Your last step cannot be undone until the server is back." };
  return body.mistake ? { words: body.mistake } : { words: body.preview, actions: body.actions };
}

on("click", "#undo-last", async () => {
  plan = await planUndo();
  clearErrors(form);
  setText(one("[data-text]", form), plan.words);
  one(".primary", form).hidden = !(plan.unsent || plan.actions);
  showDialog(dialog);
});

onSubmit("#undoing form", async () => {
  if (plan.unsent) await removeUnsentStep(plan.unsent);
  for (const action of [...(plan.actions ?? [])]) {
    const answer = await send(`undo ${action.action}`, action, outageContext());
    if (!answer.ok) return showErrors(form, answer);
    plan.actions?.shift();
  }
  closeDialog();
});
