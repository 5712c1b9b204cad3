/** A unit's emergency, on a page that does not follow the feed. */

import { one, setText } from "./dom.js";
import { get } from "./requests.js";

const EVERY = 2000;
const bar = one("#emergency-bar");

async function look() {
  const { status, body } = await get("/emergencies", EVERY);
  // With no answer, the last that was heard stands.
  if (status === 200) {
    setText(one("strong", bar), body.emergencies.join(" "));
    bar.hidden = !body.emergencies.length;
  }
  setTimeout(look, EVERY);
}

look();
