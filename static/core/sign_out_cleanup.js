/**
 * Deletes the offline page and board of anyone but the current user, so that the next person at this browser
 * cannot open them after a sign-out.
 */

import { loadLocal, saveLocal } from "./storage.js";

const { username } = document.body.dataset;

if (loadLocal("board")?.username !== username) saveLocal("board", null);
for (const name of "caches" in window ? await caches.keys() : []) {
  if (!username || !name.startsWith(`${username} `)) await caches.delete(name);
}
