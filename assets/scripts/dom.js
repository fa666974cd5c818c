// Small helpers for the document.

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} selector @param {ParentNode} within */
export const all = (selector, within = document) =>
  /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);

/**
 * Listens on the document, so that it also serves elements that arrive later.
 * @template {keyof DocumentEventMap} Type
 * @param {Type} type @param {string} selector
 * @param {(target: HTMLElement, event: DocumentEventMap[Type]) => unknown} handler
 */
export function on(type, selector, handler) {
  document.addEventListener(type, (event) => {
    const target = event.target instanceof Element && event.target.closest(selector);
    if (target instanceof HTMLElement) handler(target, event);
  });
}

/** Sets properties of a Dash component. An id that is an object stands in the document as JSON.
 * @param {string} id @param {object} props */
export const setProps = (id, props) => window.dash_clientside.set_props(id[0] === "{" ? JSON.parse(id) : id, props);

/** @param {number} milliseconds */
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
export const nextFrame = () => new Promise(requestAnimationFrame);
