/** HTTP requests to the server. A network error or a timeout returns status 0 and does not throw. */

/** @typedef {{status: number, body: any}} Reply the status is 0 if there was no readable response */

/** @returns {string} the token, read each time because signing in again in another tab changes it */
export function csrfToken() {
  return document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";
}

/**
 * @param {string} path
 * @param {number} timeout in milliseconds
 * @param {RequestInit} [options]
 * @returns {Promise<Reply>}
 */
export async function get(path, timeout, options = {}) {
  try {
    const headers = { Accept: "application/json", ...options.headers };
    const response = await fetch(path, { ...options, headers, signal: AbortSignal.timeout(timeout) });
    return { status: response.status, body: await response.json() };
  } catch {
    return { status: 0, body: {} };
  }
}

/**
 * @param {string} path
 * @param {string | URLSearchParams} body JSON text, or form fields
 * @param {number} timeout in milliseconds
 */
export function post(path, body, timeout) {
  const headers = {
    ...(typeof body === "string" ? { "Content-Type": "application/json" } : {}),
    "X-CSRFToken": csrfToken(),
    "X-Signed-In-As": document.body.dataset.user ?? "",
  };
  return get(path, timeout, { method: "POST", headers, body });
}

/**
 * Post a read-only query.
 * @param {string} path
 * @param {Record<string, string>} fields
 */
export function postQuery(path, fields) {
  return post(path, new URLSearchParams(fields), 5000);
}

/**
 * Wrap an async task, such as one that follows typing, so that only one run is in progress at a time. Calls
 * made during a run cause one more run after it.
 * @param {() => Promise<void>} task
 * @returns {() => Promise<void>} starts the task, and settles when the last run has finished
 */
export function oneRunAtATime(task) {
  /** @type {Promise<void> | null} */
  let running = null;
  let needsRun = false;
  async function run() {
    try {
      do {
        needsRun = false;
        await task();
      } while (needsRun);
    } finally {
      running = null;
    }
  }
  return () => {
    needsRun = true;
    running ??= run();
    return running;
  };
}
