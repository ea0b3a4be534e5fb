// Finds the element that a selector of the server's means.

import { direct, parentOf } from "../../core.js";
import { isGone } from "./gone.js";

/**
 * Looks at a node, in its shadow root and among its children. What is only still leaving does not count.
 * @param {any} node
 * @param {string} selector
 */
export function find(node, selector) {
  const own = direct(node);
  if (own.matches?.(selector)) return node;
  return [...(own.shadowRoot?.querySelectorAll(selector) ?? []), ...own.querySelectorAll(selector)].find(
    (element) => !isGone(element),
  );
}

/** @param {string} selector */
export function missing(selector) {
  throw Error(`no match for ${selector}`);
}

/**
 * Looks from a node outwards.
 * @param {any} node
 * @param {string} selector
 * @returns {any}
 */
export const nearest = (node, selector) =>
  find(node, selector) ?? nearest(parentOf(node) ?? direct(node).host ?? missing(selector), selector);
