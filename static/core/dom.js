/** Typed helpers for finding, building and updating elements. */

/**
 * Return the first matching element, or throw an error if there is none.
 * @param {string} selector
 * @param {ParentNode} [within]
 * @returns {HTMLElement}
 */
export function one(selector, within = document) {
  const element = within.querySelector(selector);
  if (!(element instanceof HTMLElement)) throw new Error(`The page has no ${selector}`);
  return element;
}

/**
 * @param {string} selector
 * @param {ParentNode} [within]
 * @returns {HTMLElement[]}
 */
export function all(selector, within = document) {
  const matches = within.querySelectorAll(selector);
  /** @type {HTMLElement[]} */
  const elements = [];
  // This runs for every row on every frame, and an index is faster than the list's iterator.
  for (let index = 0, count = matches.length; index < count; index++) {
    const match = matches[index];
    if (match instanceof HTMLElement) elements.push(match);
  }
  return elements;
}

/**
 * Return the form's input with this name.
 * @param {HTMLElement} form
 * @param {string} name
 * @returns {HTMLInputElement}
 */
export function namedInput(form, name) {
  return /** @type {HTMLInputElement} */ (one(`[name="${name}"]`, form));
}

/**
 * @param {HTMLElement} form
 * @returns {HTMLInputElement[]} the form's named inputs, selects and text areas
 */
export function namedInputs(form) {
  return /** @type {HTMLInputElement[]} */ (all("[name]", form));
}

/**
 * Listen on the whole document, because updates from the feed replace elements.
 * @template {keyof DocumentEventMap} Type
 * @param {Type} type
 * @param {string} selector
 * @param {(element: HTMLElement, event: DocumentEventMap[Type]) => void} listener
 */
export function on(type, selector, listener) {
  document.addEventListener(type, (event) => {
    const element = event.target instanceof Element ? event.target.closest(selector) : null;
    if (element instanceof HTMLElement) listener(element, event);
  });
}

/**
 * @param {HTMLElement} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Build an element. Strings are added as text, never as HTML. An attribute or child that is false or null is
 * left out.
 * @param {string} tag
 * @param {Record<string, string | false | null | undefined>} attributes
 * @param {...(Node | string | false | null | undefined)} children
 */
export function make(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes))
    if (typeof value === "string") element.setAttribute(name, value);
  for (const child of children) if (child) element.append(child);
  return element;
}

/** @type {WeakMap<HTMLElement, string>} */
const childrenHtml = new WeakMap();

/**
 * Replace an element's children only if they would differ, so that a button is not replaced in the middle of
 * a click.
 * @param {HTMLElement} element
 * @param {HTMLElement[]} children
 */
export function setChildren(element, children) {
  const html = children.map((child) => child.outerHTML).join("");
  if (childrenHtml.get(element) === html) return;
  childrenHtml.set(element, html);
  keepingFocus(() => element.replaceChildren(...children));
}

/**
 * Cache a function's result for each element. A row that changes is replaced by a new element, so a cached
 * result never goes out of date.
 * @template Result
 * @param {(element: HTMLElement) => Result} compute
 * @returns {(element: HTMLElement) => Result}
 */
export function oncePerElement(compute) {
  const results = new WeakMap();
  return (element) => {
    if (!results.has(element)) results.set(element, compute(element));
    return results.get(element);
  };
}

/**
 * Make a change to the page. If it replaces the focused element, focus the new element with the same id.
 * @param {() => void} change
 */
export function keepingFocus(change) {
  const focused = document.activeElement;
  change();
  if (focused?.id && focused !== document.activeElement) {
    document.getElementById(focused.id)?.focus({ preventScroll: true });
  }
}

/**
 * Return a count with its noun, such as "1 alert" or "2 alerts".
 * @param {number} count
 * @param {string} noun
 */
export const pluralize = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
