// Builds the inspector's elements. A string is always text, so the app's data can never be markup.

import * as core from "../../core.js";

/** @typedef {Node | string | false | 0 | undefined} Child */

/**
 * @param {string} tag
 * @param {Record<string, any>} [properties] Attributes, and listeners by their "on" names.
 * @param {(Child | Child[])[]} children
 */
export function h(tag, properties = {}, ...children) {
  const element = core.document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name === "depth") element.style.setProperty("--depth", value);
    else if (value !== false && value !== undefined) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(.../** @type {Node[]} */ (children.flat().filter(Boolean)));
  return element;
}

/** @param {string} path A stroke on a grid of 16 by 16. */
export function icon(path) {
  const [svg, stroke] = ["svg", "path"].map((tag) => core.document.createElementNS("http://www.w3.org/2000/svg", tag));
  svg.setAttribute("viewBox", "0 0 16 16");
  svg.ariaHidden = "true";
  stroke.setAttribute("d", path);
  svg.append(stroke);
  return svg;
}

/**
 * Gives a parent these children, but keeps each old one with the same data-key,
 * so that a report that arrives does not disturb a click, the focus or a selection.
 * @param {Element} parent
 * @param {HTMLElement[]} children
 */
export function reconcile(parent, children) {
  const olds = new Map([...parent.children].map((old) => [old.getAttribute("data-key"), old]));
  const kept = children.map((next) => {
    const old = next.dataset.key && olds.get(next.dataset.key);
    if (!old || old.isEqualNode(next)) return old || next;
    for (const name of old.getAttributeNames()) if (name !== "style") old.removeAttribute(name);
    for (const { name, value } of next.attributes) if (name !== "style") old.setAttribute(name, value);
    if (old.textContent !== next.textContent) old.replaceChildren(...next.childNodes);
    return old;
  });
  const staying = new Set(kept);
  for (const old of [...parent.children]) if (!staying.has(old)) old.remove();
  let cursor = parent.firstElementChild;
  for (const child of kept) {
    if (child === cursor) cursor = cursor.nextElementSibling;
    else parent.insertBefore(child, cursor);
  }
}
