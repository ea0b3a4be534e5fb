// Finds the form around an element.

import { direct } from "./direct.js";

/**
 * The form that an element belongs to. A custom element's form property may be a mere id.
 * @param {any} element
 * @returns {HTMLFormElement | undefined}
 */
export function formOf(element) {
  const own = direct(element);
  return own?.form instanceof Node ? own.form : own?.closest?.("form");
}
