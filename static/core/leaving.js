/** Once someone has signed out, this browser must not open their page for the next person. */

import { note, noted } from "./storage.js";

const { username } = document.body.dataset;

if (noted("board")?.username !== username) note("board", null);
for (const name of "caches" in window ? await caches.keys() : []) {
  if (!username || !name.startsWith(`${username} `)) await caches.delete(name);
}
