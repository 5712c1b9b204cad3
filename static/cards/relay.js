/** The relay unit's phone. The feed has every relay's calls, and this shows those of one. */

import { all, on, one, setText } from "../core/dom.js";
import { goLive } from "../outages/live.js";
import "../outages/prompts.js";

/** In the address, so that it outlasts a reload and can be sent as a link. */
let chosen = new URLSearchParams(location.search).get("at") ?? "";

/** @param {string} name */
function choose(name) {
  chosen = name.trim().replace(/\s+/g, " ");
  history.replaceState(null, "", chosen ? `?${new URLSearchParams({ at: chosen })}` : location.pathname);
  draw();
}

function draw() {
  const relays = all("#relays [data-relay]");
  const mine = relays.find((each) => each.dataset.relay?.toLowerCase() === chosen.toLowerCase());
  const name = mine?.dataset.relay ?? "";
  one("#where").hidden = Boolean(mine);
  one("#here").hidden = !mine;
  setText(one("#here-name"), `Relay: ${name}`);
  one("#field-call").dataset.relay = name;
  for (const each of relays) each.hidden = each !== mine;
  for (const call of all("[data-at]")) call.hidden = call.dataset.at !== name;
  one("#quiet").hidden = all("[data-at]:not([hidden])").length > 0;
  const names = relays.filter((each) => each.dataset.place).map((each) => each.dataset.relay ?? "");
  const picks = one("#where .picks");
  if (picks.textContent === names.join("")) return;
  picks.replaceChildren(
    ...names.map((textContent) =>
      Object.assign(document.createElement("button"), { textContent, onclick: () => choose(textContent) }),
    ),
  );
}

on("click", "#move", () => choose(""));
one("#prompt-relay").addEventListener("stored", (event) =>
  choose(/** @type {CustomEvent} */ (event).detail.relay),
);

goLive("relay", draw);
