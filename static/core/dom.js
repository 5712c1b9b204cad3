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
  const found = within.querySelectorAll(selector);
  /** @type {HTMLElement[]} */
  const elements = [];
  // This runs for every row on every frame, and an index is quicker than the list's iterator.
  for (let index = 0, count = found.length; index < count; index++) {
    const each = found[index];
    if (each instanceof HTMLElement) elements.push(each);
  }
  return elements;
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

/**
 * Build an element. Text stays text, and an attribute or child that is false or null is left out.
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
const drawn = new WeakMap();

/**
 * Replace an element's children only if they would differ, so that a button is not taken from under a click.
 * @param {HTMLElement} element
 * @param {HTMLElement[]} children
 */
export function setChildren(element, children) {
  const content = children.map((child) => child.outerHTML).join("");
  if (drawn.get(element) === content) return;
  drawn.set(element, content);
  keepingFocus(() => element.replaceChildren(...children));
}

/**
 * A row that changes is replaced, so whatever is worked out from one holds for as long as it does.
 * @template Result
 * @param {(element: HTMLElement) => Result} work
 * @returns {(element: HTMLElement) => Result}
 */
export function oncePerElement(work) {
  const results = new WeakMap();
  return (element) => {
    if (!results.has(element)) results.set(element, work(element));
    return results.get(element);
  };
}

/** @param {() => void} change */
export function keepingFocus(change) {
  const focused = document.activeElement;
  change();
  if (focused?.id && focused !== document.activeElement) {
    document.getElementById(focused.id)?.focus({ preventScroll: true });
  }
}

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
