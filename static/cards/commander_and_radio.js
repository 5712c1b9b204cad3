/** The watch commander's page and the radio page. */

import { all, one, setText } from "../core/dom.js";
import { restoreDraft } from "../core/drafts.js";
import { sendEachLine } from "../core/entry_queue.js";
import { goLive, outageContext } from "../outages/live.js";
import "./undo.js";
import "./working.js";

sendEachLine("#log-form", async () => outageContext());
all("#log-form").forEach(restoreDraft);

for (const form of /** @type {HTMLFormElement[]} */ (all("#down"))) {
  // Clear the suggestions once a failure has been declared.
  one("#prompt-declare").addEventListener("stored", () => {
    one("#findings").replaceChildren();
    form.reset();
    form.closest("details")?.removeAttribute("open");
  });
  form.addEventListener("htmx:error", (event) => {
    const wasReplaced = /** @type {any} */ (event).detail.errorInfo.error === "htmx:sendAbort";
    if (!wasReplaced) one("#findings").textContent = "The server cannot be reached, or you are signed out.";
  });
}

goLive(one("main").dataset.feed ?? "", () => {
  for (const counter of all("[data-count]"))
    setText(counter, String(all(counter.dataset.count ?? "").length));
});
