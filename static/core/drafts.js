/** Keeps what is typed but not yet stored, for this tab and this user, through reloads and card changes. */

import { boxes, on } from "./dom.js";

/** @type {Map<string, string | null>} stands in where the browser refuses storage */
const inMemory = new Map();

/** @param {string} name */
function keyFor(name) {
  return `dispatchfallback ${document.body.dataset.user} ${name}`;
}

/**
 * @param {string} name
 * @param {object | null} value null forgets it
 */
export function keep(name, value) {
  const text = value && JSON.stringify(value);
  inMemory.set(name, text);
  try {
    if (text) sessionStorage.setItem(keyFor(name), text);
    else sessionStorage.removeItem(keyFor(name));
  } catch {
    // It lasts until the page is left.
  }
}

/**
 * @param {string} name
 * @returns {any} what was kept, or null
 */
export function recall(name) {
  try {
    if (!inMemory.has(name)) inMemory.set(name, sessionStorage.getItem(keyFor(name)));
    return JSON.parse(inMemory.get(name) ?? "null");
  } catch {
    return null;
  }
}

/**
 * @param {HTMLElement} form
 * @returns {Record<string, string>}
 */
export function valuesOf(form) {
  return Object.fromEntries(boxes(form).map((each) => [each.name, each.value]));
}

/** @param {HTMLElement} form */
export function saveDraft(form) {
  const values = valuesOf(form);
  keep(`draft ${form.dataset.draft}`, Object.values(values).some(Boolean) ? values : null);
}

/** @param {HTMLElement} form */
export function restoreDraft(form) {
  const values = recall(`draft ${form.dataset.draft}`);
  for (const each of values ? boxes(form) : []) each.value = values[each.name] ?? "";
}

/** @param {HTMLElement} form */
export function dropDraft(form) {
  keep(`draft ${form.dataset.draft}`, null);
}

on("input", "form[data-draft]", saveDraft);
