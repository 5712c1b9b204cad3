/** Posting to the server. */

/**
 * @param {string} path
 * @param {string | URLSearchParams} body JSON, or fields
 * @param {number} patience in milliseconds
 * @returns {Promise<{status: number, body: any}>} status 0 when there was no readable answer
 */
export async function post(path, body, patience) {
  try {
    const response = await fetch(path, {
      method: "POST",
      headers: {
        Accept: "application/json",
        ...(typeof body === "string" ? { "Content-Type": "application/json" } : {}),
        // Read each time: signing in again in another tab changes it.
        "X-CSRFToken": document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "",
        "X-Signed-In-As": document.body.dataset.user ?? "",
      },
      body,
      signal: AbortSignal.timeout(patience),
    });
    return { status: response.status, body: await response.json() };
  } catch {
    return { status: 0, body: {} };
  }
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
