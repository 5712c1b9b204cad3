/** Menus close when something in them is chosen, at a click elsewhere, and on Escape. */

import { all, one } from "./dom.js";

const opened = () => /** @type {HTMLDetailsElement[]} */ (all("details.menu[open]"));

document.addEventListener("click", (event) => {
  const path = event.composedPath();
  const isChoice = event.target instanceof Element && event.target.closest(".items :is(a, button)");
  for (const menu of opened()) if (isChoice || !path.includes(menu)) menu.open = false;
});

document.addEventListener(
  "keydown",
  (event) => {
    const [menu] = opened();
    if (event.key !== "Escape" || !menu) return;
    event.preventDefault();
    if (menu.contains(document.activeElement)) one("summary", menu).focus();
    menu.open = false;
  },
  { capture: true },
);
