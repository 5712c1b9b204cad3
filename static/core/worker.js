/** The service worker. It does nothing while the server answers, so it can never hand out an old script. */

{
  const worker = /** @type {any} */ (self);
  const PATIENCE = 4000;
  /** Pages that came from the cache, whose scripts must too. */
  const kept = new Set();

  /**
   * @param {any} event
   * @param {string} name
   */
  async function pageFor(event, name) {
    const asked = fetch(event.request);
    const silence = new Promise((resolve) => setTimeout(resolve, PATIENCE));
    const answer = await Promise.race([asked.catch(() => null), silence]);
    const page =
      answer && answer.status < 500 ? null : await caches.match(`/offline/${name}/`, { ignoreVary: true });
    if (page) kept.add(event.resultingClientId);
    return page ?? asked;
  }

  worker.addEventListener("install", () => worker.skipWaiting());
  worker.addEventListener("activate", (/** @type {any} */ event) => event.waitUntil(worker.clients.claim()));
  worker.addEventListener("fetch", (/** @type {any} */ event) => {
    const { request } = event;
    const path = new URL(request.url).pathname;
    if (request.method !== "GET") return;
    if (request.mode === "navigate" && /^\/(relay\/|cards\/[^/]+\/)?$/.test(path)) {
      event.respondWith(pageFor(event, path === "/relay/" ? "relay" : "board"));
    } else if (kept.has(event.clientId) && path.startsWith("/static/")) {
      event.respondWith(caches.match(request, { ignoreVary: true }).then((file) => file ?? fetch(request)));
    }
  });
}
