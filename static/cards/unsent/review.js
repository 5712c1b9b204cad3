/** On the review page, keeps a receipt in the browser for each late entry that was just saved. */

import { one } from "../../core/dom.js";
import { saveReceipt } from "../../core/receipts.js";

for (const { id, at, ...answer } of JSON.parse(one("#receipts").textContent ?? ""))
  saveReceipt(id, answer, at);
