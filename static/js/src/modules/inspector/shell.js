// Brings the static page around the roots up to date. It compares the page as it was served with the
// page as it is served now, so that what scripts and the user have changed since is left alone.

import * as core from "../../core.js";
import { parsePage } from "../page/parse.js";

/**
 * @typedef {object} Outline
 * @property {Node} node
 * @property {string} name
 * @property {string | null} text
 * @property {Map<string, string>} attributes
 * @property {Outline[]} children
 */

/** @param {Element} element */
const isTooling = (element) =>
  element.localName.startsWith("wirelet-") ||
  element.matches('[data-live-notice],[data-devserver],script[src$="-client.js"],script[src$="-plain.js"]');

/**
 * @param {Node} real
 * @param {(element: Element) => boolean} isRoot
 * @returns {Outline}
 */
function outline(real, isRoot) {
  const node = core.direct(/** @type {Element} */ (real));
  /** @type {Outline} */
  const result = { node: real, name: node.nodeName, text: node.nodeValue, attributes: new Map(), children: [] };
  if (!(real instanceof Element)) return result;
  if (isRoot(real)) return { ...result, name: `root ${node.nodeName}` };
  for (const { name, value } of node.attributes) {
    if (!/^(nonce|data-live|data-busy)$/.test(name)) result.attributes.set(name, value);
  }
  if (node.hasAttribute("data-opaque")) return result;
  let inRoot = false;
  for (const child of core.direct(core.childrenOf(real)).childNodes) {
    const role = child instanceof Element && core.attributeOf(child, "data-live-host");
    const counts = child instanceof Element ? !isTooling(core.direct(child)) : child instanceof Text;
    if (counts && !inRoot) result.children.push(outline(child, isRoot));
    inRoot = role === "start" || (inRoot && role !== "end");
  }
  return result;
}

/**
 * Whether one outline can become the other with no node coming or going, and no script running again.
 * @param {Outline} old
 * @param {Outline} next
 * @returns {boolean}
 */
function fits(old, next) {
  if (old.name !== next.name) return false;
  if (old.name === "SCRIPT") {
    return old.children[0]?.text === next.children[0]?.text && old.attributes.get("src") === next.attributes.get("src");
  }
  return (
    old.children.length === next.children.length && old.children.every((child, i) => fits(child, next.children[i]))
  );
}

export function createShell() {
  /** @type {Outline} */
  let served;
  /** @type {HTMLElement | undefined} */
  let body;

  /**
   * @param {Outline} old
   * @param {Outline} next
   */
  function update(old, next) {
    if (old.text !== next.text) old.node.nodeValue = next.text;
    for (const name of new Set([...old.attributes.keys(), ...next.attributes.keys()])) {
      const value = next.attributes.get(name);
      if (old.attributes.get(name) !== value) core.setAttribute(/** @type {Element} */ (old.node), name, value ?? null);
    }
    old.text = next.text;
    old.attributes = next.attributes;
    for (const [i, child] of old.children.entries()) update(child, next.children[i]);
  }

  /**
   * @param {Outline} page
   * @param {(node: Node) => boolean} counts
   */
  function trimHead(page, counts) {
    const [head] = page.children;
    head.children = head.children.filter((child) => counts(child.node));
    return page;
  }

  return {
    /** Takes the page as it stands for what was served, once for each page. */
    note() {
      if (body === core.document.body) return;
      body = core.document.body;
      const page = outline(core.document.documentElement, (element) => core.roots.includes(element));
      served = trimHead(page, (node) => !!core.session.head?.includes(/** @type {Element} */ (node)));
    },

    /** Reports whether the page could be brought up to date in place. */
    async refresh() {
      const asked = body;
      const response = await fetch(location.href, { headers: { Accept: "text/html" }, cache: "no-store" });
      const page = parsePage(await response.text());
      if (asked !== core.document.body) return true;
      if (!page) return false;
      const whole = outline(page.documentElement, (element) => core.direct(element).hasAttribute("data-live-root"));
      const next = trimHead(whole, (node) => node instanceof Element);
      if (!response.ok || response.redirected || !fits(served, next)) return false;
      update(served, next);
      return true;
    },
  };
}
