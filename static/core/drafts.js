/**
 * Keeps text that is typed but not yet saved, so that it survives a reload or a switch to another card.
 * Drafts are in sessionStorage, so they belong to one tab and one user.
 */

import { namedInputs, on } from "./dom.js";

/** @type {Map<string, string | null>} the fallback for a browser that blocks storage */
const inMemory = new Map();

/** @param {string} name */
function keyFor(name) {
  return `dispatchfallback ${document.body.dataset.user} ${name}`;
}

/**
 * Store a value for this tab and this user.
 * @param {string} name
 * @param {object | null} value null removes the value
 */
export function saveForTab(name, value) {
  const text = value && JSON.stringify(value);
  inMemory.set(name, text);
  try {
    if (text) sessionStorage.setItem(keyFor(name), text);
    else sessionStorage.removeItem(keyFor(name));
  } catch {
    // Storage is blocked, so the value lasts only until the user leaves the page.
  }
}

/**
 * @param {string} name
 * @returns {any} the value that `saveForTab` stored, or null
 */
export function loadForTab(name) {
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
  return Object.fromEntries(namedInputs(form).map((input) => [input.name, input.value]));
}

/** @param {HTMLElement} form */
export function saveDraft(form) {
  const values = valuesOf(form);
  saveForTab(`draft ${form.dataset.draft}`, Object.values(values).some(Boolean) ? values : null);
}

/** @param {HTMLElement} form */
export function restoreDraft(form) {
  const values = loadForTab(`draft ${form.dataset.draft}`);
  for (const input of values ? namedInputs(form) : []) input.value = values[input.name] ?? "";
}

/** @param {HTMLElement} form */
export function dropDraft(form) {
  saveForTab(`draft ${form.dataset.draft}`, null);
}

on("input", "form[data-draft]", saveDraft);
