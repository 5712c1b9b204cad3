/** Asking the server. */

/** @typedef {{status: number, body: any}} Reply status 0 when there was no readable answer */

/** @returns {string} read each time, since signing in again in another tab changes it */
export function csrfToken() {
  return document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";
}

/**
 * @param {string} path
 * @param {number} patience in milliseconds
 * @param {RequestInit} [options]
 * @returns {Promise<Reply>}
 */
export async function get(path, patience, options = {}) {
  try {
    const headers = { Accept: "application/json", ...options.headers };
    const response = await fetch(path, { ...options, headers, signal: AbortSignal.timeout(patience) });
    return { status: response.status, body: await response.json() };
  } catch {
    return { status: 0, body: {} };
  }
}

/**
 * @param {string} path
 * @param {string | URLSearchParams} body JSON, or fields
 * @param {number} patience in milliseconds
 */
export function post(path, body, patience) {
  const headers = {
    ...(typeof body === "string" ? { "Content-Type": "application/json" } : {}),
    "X-CSRFToken": csrfToken(),
    "X-Signed-In-As": document.body.dataset.user ?? "",
  };
  return get(path, patience, { method: "POST", headers, body });
}

/**
 * Ask a question, which changes nothing.
 * @param {string} path
 * @param {Record<string, string>} fields
 */
export function ask(path, fields) {
  return post(path, new URLSearchParams(fields), 5000);
}

/**
 * For work that follows typing: one run at a time, and one more if it was called meanwhile.
 * @param {() => Promise<void>} work
 * @returns {() => Promise<void>} settles once the work is up to date
 */
export function keepingUp(work) {
  /** @type {Promise<void> | null} */
  let running = null;
  let again = false;
  async function run() {
    try {
      do {
        again = false;
        await work();
      } while (again);
    } finally {
      running = null;
    }
  }
  return () => {
    again = true;
    running ??= run();
    return running;
  };
}
