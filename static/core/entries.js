/**
 * Boxes in which one thing after another is entered, often faster than the server answers. Each Enter takes what is
 * new in the box at that moment. The entries are sent in turn, also after their card has left the screen, and each
 * stays in the box until it is stored.
 */

import { now } from "./clock.js";
import { box, on } from "./dom.js";
import { clearErrors } from "./feedback.js";
import { sendForm } from "./forms.js";

/**
 * @template Entry
 * @param {string} selector the forms
 * @param {(form: HTMLElement, unstored: Entry[]) => Entry[]} take what this Enter adds to the entries that are
 *   still on their way, or that failed while others were
 * @param {(form: HTMLElement, entry: Entry, earlier: Entry[]) => Promise<boolean>} submit says whether the entry
 *   was stored. It is given the earlier ones that were not.
 */
export function onEachEntry(selector, take, submit) {
  /** @type {Set<{form: HTMLElement, unstored: Entry[], last: Promise<unknown>}>} */
  const queues = new Set();
  on("submit", selector, async (form, event) => {
    event.preventDefault();
    // A card that is opened again has a new form, with the old one's draft.
    const running = [...queues].find((each) => each.form.dataset.draft === form.dataset.draft);
    const queue = running ?? { form, unstored: [], last: Promise.resolve() };
    const entries = take(form, queue.unstored);
    if (!entries.length) return;
    if (!running) clearErrors(form);
    queues.add(queue);
    queue.unstored.push(...entries);
    form.setAttribute("aria-busy", "true");
    const mine = queue.last.then(async () => {
      for (const entry of entries) {
        const earlier = queue.unstored.slice(0, queue.unstored.indexOf(entry));
        if (await submit(form, entry, earlier)) queue.unstored.splice(earlier.length, 1);
      }
    });
    const last = mine.catch(reportError);
    queue.last = last;
    await last;
    if (queue.last !== last) return;
    queues.delete(queue);
    for (const each of [form, queue.form]) each.removeAttribute("aria-busy");
  });
}

/**
 * For a form with one box, named "text". Nothing overtakes a line that could not be stored.
 * @param {string} selector
 * @param {(form: HTMLElement) => Promise<import("./send.js").Fields | null>} contextOf null if it cannot be sent
 */
export function sendEachLine(selector, contextOf) {
  /** @typedef {{text: string, at: string}} Line */
  /** @param {HTMLElement} form @param {Line[]} unstored @returns {Line[]} */
  function take(form, unstored) {
    let text = box(form, "text").value;
    for (const line of unstored) if (text.startsWith(line.text)) text = text.slice(line.text.length);
    // Nothing is new at the second Enter of a double one.
    return text.trim() ? [{ text, at: new Date(now()).toISOString() }] : [];
  }
  onEachEntry(selector, take, async (form, { text, at }, earlier) => {
    const context = earlier.length ? null : await contextOf(form);
    return Boolean(context) && (await sendForm(form, { ...context, at }, { sent: { text } })).ok;
  });
}
