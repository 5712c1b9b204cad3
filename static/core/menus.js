/** Closes a menu when the user chooses an item, clicks elsewhere or presses Escape. */

import { all, one } from "./dom.js";

const openMenus = () => /** @type {HTMLDetailsElement[]} */ (all("details.menu[open]"));

document.addEventListener("click", (event) => {
  const path = event.composedPath();
  const isChoice = event.target instanceof Element && event.target.closest(".items :is(a, button)");
  for (const menu of openMenus()) if (isChoice || !path.includes(menu)) menu.open = false;
});

document.addEventListener(
  "keydown",
  (event) => {
    const [menu] = openMenus();
    if (event.key !== "Escape" || !menu) return;
    event.preventDefault();
    if (menu.contains(document.activeElement)) one("summary", menu).focus();
    menu.open = false;
  },
  { capture: true },
);
