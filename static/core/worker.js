/**
 * The service worker. It uses the cache only when the server fails, so a page from the server never gets an
 * outdated script.
 */

{
  const worker = /** @type {any} */ (self);
  const TIMEOUT_MS = 4000;
  /** The ids of pages that were served from the cache. Their scripts must come from the cache too. */
  const cachedClients = new Set();

  /**
   * Return the server's page, or the cached page if the server is down, failing or too slow.
   * @param {any} event
   * @param {string} name
   */
  async function pageFor(event, name) {
    const networkResponse = fetch(event.request);
    const timeout = new Promise((resolve) => setTimeout(resolve, TIMEOUT_MS));
    const response = await Promise.race([networkResponse.catch(() => null), timeout]);
    const cachedPage =
      response && response.status < 500
        ? null
        : await caches.match(`/offline/${name}/`, { ignoreVary: true });
    if (cachedPage) cachedClients.add(event.resultingClientId);
    return cachedPage ?? networkResponse;
  }

  worker.addEventListener("install", () => worker.skipWaiting());
  worker.addEventListener("activate", (/** @type {any} */ event) => event.waitUntil(worker.clients.claim()));
  worker.addEventListener("fetch", (/** @type {any} */ event) => {
    const { request } = event;
    const path = new URL(request.url).pathname;
    if (request.method !== "GET") return;
    if (request.mode === "navigate" && /^\/(relay\/|cards\/[^/]+\/)?$/.test(path)) {
      event.respondWith(pageFor(event, path === "/relay/" ? "relay" : "board"));
    } else if (cachedClients.has(event.clientId) && path.startsWith("/static/")) {
      event.respondWith(caches.match(request, { ignoreVary: true }).then((file) => file ?? fetch(request)));
    }
  });
}
