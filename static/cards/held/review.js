/** The review list keeps a receipt for what was just stored from it. */

import { one } from "../../core/dom.js";
import { keepReceipt } from "../../core/receipts.js";

for (const { id, at, ...answer } of JSON.parse(one("#receipts").textContent ?? ""))
  keepReceipt(id, answer, at);
