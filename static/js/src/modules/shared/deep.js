// Looks through shadow roots, which selectors and parents stop at.

import { direct, parentOf } from "../../core.js";

/**
 * The matches under a node, and in the shadow roots that the server gave.
 * @param {ParentNode} root
 * @param {string} selector
 * @returns {any[]}
 */
export const allIn = (root, selector) =>
  [...direct(root).querySelectorAll(`${selector},[data-live-host=shadow],[data-live-shadow]`)].flatMap((element) => {
    const own = direct(element);
    return [...(own.matches(selector) ? [element] : []), ...(own.shadowRoot ? allIn(own.shadowRoot, selector) : [])];
  });

/**
 * An element and those that it is shown in, innermost first.
 * @param {any} node
 * @returns {any[]}
 */
export const around = (node) =>
  node instanceof ShadowRoot
    ? around(node.host)
    : node instanceof Element
      ? [node, ...around(direct(node).assignedSlot ?? parentOf(node))]
      : [];
