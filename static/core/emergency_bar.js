/** Polls for unit emergencies and shows them on pages that do not follow the live feed. */

import { one, setText } from "./dom.js";
import { get } from "./requests.js";

const POLL_INTERVAL_MS = 2000;
const bar = one("#emergency-bar");

async function poll() {
  const { status, body } = await get("/emergencies", POLL_INTERVAL_MS);
  // If the server does not answer, keep showing its last response.
  if (status === 200) {
    setText(one("strong", bar), body.emergencies.join(" "));
    bar.hidden = !body.emergencies.length;
  }
  setTimeout(poll, POLL_INTERVAL_MS);
}

poll();
