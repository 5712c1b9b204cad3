/** The watch commander's page and the radio page. */

import { all, one, setText } from "../core/dom.js";
import { restoreDraft } from "../core/drafts.js";
import { sendEachLine } from "../core/entry_queue.js";
import "../outages/declare.js";
import { hideFinishedRows } from "../outages/finished_rows.js";
import { goLive, outageContext } from "../outages/live.js";
import { drawRollMarks } from "./roll_marks.js";
import "./undo.js";
import "./working.js";

sendEachLine("#log-form", async () => outageContext());
all("#log-form").forEach(restoreDraft);

goLive(one("main").dataset.feed ?? "", () => {
  hideFinishedRows();
  drawRollMarks();
  for (const counter of all("[data-count]"))
    setText(counter, String(all(counter.dataset.count ?? "").length));
});
