/**
 * Inputs where the user enters one thing after another, often faster than the server responds. Each Enter
 * queues the text that is new in the input at that moment. The entries are sent in order, even after their
 * card has left the screen, and each entry stays in the input until it is saved.
 */

import { now } from "./clock.js";
import { namedInput, on } from "./dom.js";
import { clearErrors } from "./feedback.js";
import { sendForm } from "./forms.js";

/**
 * @template Entry
 * @param {string} selector matches the forms
 * @param {(form: HTMLElement, unsaved: Entry[]) => Entry[]} takeNewEntries returns the entries that this
 *   Enter adds. It receives the entries that are still being sent, or that failed while others were being
 *   sent.
 * @param {(form: HTMLElement, entry: Entry, earlier: Entry[]) => Promise<boolean>} submit returns whether the
 *   entry was saved. It receives the earlier entries that were not saved.
 */
export function onEachEntry(selector, takeNewEntries, submit) {
  /** @type {Set<{form: HTMLElement, unsaved: Entry[], last: Promise<unknown>}>} */
  const queues = new Set();
  on("submit", selector, async (form, event) => {
    event.preventDefault();
    // A card that is opened again gets a new form, with the same draft name as the old form.
    const existingQueue = [...queues].find(
      (candidate) => candidate.form.dataset.draft === form.dataset.draft,
    );
    const queue = existingQueue ?? { form, unsaved: [], last: Promise.resolve() };
    const entries = takeNewEntries(form, queue.unsaved);
    if (!entries.length) return;
    if (!existingQueue) clearErrors(form);
    queues.add(queue);
    queue.unsaved.push(...entries);
    form.setAttribute("aria-busy", "true");
    const submission = queue.last.then(async () => {
      for (const entry of entries) {
        const earlier = queue.unsaved.slice(0, queue.unsaved.indexOf(entry));
        if (await submit(form, entry, earlier)) queue.unsaved.splice(earlier.length, 1);
      }
    });
    const last = submission.catch(reportError);
    queue.last = last;
    await last;
    if (queue.last !== last) return;
    queues.delete(queue);
    for (const busyForm of [form, queue.form]) busyForm.removeAttribute("aria-busy");
  });
}

/**
 * Send each line entered in a form that has a single input, named "text". If a line cannot be saved, the
 * lines after it are not sent.
 * @param {string} selector
 * @param {(form: HTMLElement) => Promise<import("./send.js").Fields | null>} contextOf returns null if the
 *   line cannot be sent
 */
export function sendEachLine(selector, contextOf) {
  /** @typedef {{text: string, at: string}} Line */
  /** @param {HTMLElement} form @param {Line[]} unsaved @returns {Line[]} */
  function takeNewLine(form, unsaved) {
    let text = namedInput(form, "text").value;
    for (const line of unsaved) if (text.startsWith(line.text)) text = text.slice(line.text.length);
    // If Enter is pressed twice, the second press finds no new text.
    return text.trim() ? [{ text, at: new Date(now()).toISOString() }] : [];
  }
  onEachEntry(selector, takeNewLine, async (form, { text, at }, earlier) => {
    const context = earlier.length ? null : await contextOf(form);
    return Boolean(context) && (await sendForm(form, { ...context, at }, { sent: { text } })).ok;
  });
}
