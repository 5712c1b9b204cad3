/**
 * Delays a page's fetch requests, their replies and its feed frames by random amounts, to bring out races.
 * Frames keep their order, as they do on a real socket. conftest.py calls this under `--network-delay`.
 * @param {number} seed
 */
function delayNetwork(seed) {
  const MAX_DELAY_MS = 300;
  // A test that installs a fake clock replaces setTimeout after this script has run.
  const realSetTimeout = window.setTimeout.bind(window);

  /** Returns a function that waits a random time. Each has its own sequence, and most waits are short. */
  function randomWaits(state) {
    return () => {
      state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
      return new Promise((resolve) => realSetTimeout(resolve, MAX_DELAY_MS * (state / 2 ** 32) ** 2));
    };
  }
  const [delayRequest, delayReply, delayFrame] = [0, 1, 2].map((index) =>
    randomWaits(seed + index * 2 ** 30),
  );

  const realFetch = window.fetch.bind(window);
  window.fetch = async (...request) => {
    await delayRequest();
    return realFetch(...request).finally(delayReply);
  };

  window.WebSocket = class extends WebSocket {
    #delivered = Promise.resolve();
    #isClosedByPage = false;

    constructor(...details) {
      super(...details);
      this.addEventListener("message", (event) => this.#deliverLater(event));
      this.addEventListener("close", (event) => this.#deliverLater(event));
    }

    close(...details) {
      this.#isClosedByPage = true;
      super.close(...details);
    }

    /** Hides the browser's event from the page, and dispatches a copy after the events that came before it. */
    #deliverLater(event) {
      if (!event.isTrusted) return;
      event.stopImmediatePropagation();
      this.#delivered = Promise.all([this.#delivered, delayFrame()]).then(() => {
        if (event.type === "message" && this.#isClosedByPage) return;
        const { data, code, reason, wasClean } = event;
        this.dispatchEvent(new event.constructor(event.type, { data, code, reason, wasClean }));
      });
    }
  };
}
