/** Typed ways into the page. */

/**
 * The element that the page is known to have.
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
  return [...within.querySelectorAll(selector)].filter((each) => each instanceof HTMLElement);
}

/**
 * @param {HTMLElement} form
 * @param {string} name
 * @returns {HTMLInputElement}
 */
export function box(form, name) {
  return /** @type {HTMLInputElement} */ (one(`[name="${name}"]`, form));
}

/**
 * @param {HTMLElement} form
 * @returns {HTMLInputElement[]} its inputs and text areas
 */
export function boxes(form) {
  return /** @type {HTMLInputElement[]} */ (all("[name]", form));
}

/**
 * Listen on the whole document, since pushes replace elements.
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
