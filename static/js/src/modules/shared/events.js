// Takes events ahead of the page's own listeners.

/**
 * Hears an event before any element does.
 * @param {string} type
 * @param {(event: any) => unknown} listener
 */
export const capture = (type, listener) => addEventListener(type, listener, true);

/** @param {Event} event */
export function swallow(event) {
  event.preventDefault();
  event.stopImmediatePropagation();
}
