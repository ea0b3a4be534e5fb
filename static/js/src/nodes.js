// Numbers the nodes that the server gave, in the order that the server does.

import { direct, parentOf } from "./direct.js";
import { watch } from "./events.js";
import { input } from "./loader.js";

/** @type {Map<number, Node>} */
export const nodes = new Map();

/** @type {Element[]} The first node of each root. */
export const roots = [];

/** @type {Set<(host: Element) => void>} Called as a component's element joins the document. */
export const onHost = new Set();

/** @type {HTMLElement[]} The elements with autofocus that have been numbered since this was last emptied. */
export const autofocused = [];

const own = {
  /** How many roots wait to be merged with the server's. Their nodes have no numbers until then. */
  merging: 0,
};

/** @type {Readonly<typeof own>} */
export const tree = own;

/** @param {number} count */
export function setMerging(count) {
  own.merging = count;
}

let next = 0;
let sum = 0;
/** @type {Map<number, number>} The lengths of texts that the parser joined to the next. */
const splits = new Map();

/**
 * The node that holds another's children.
 * @param {Node} node
 */
export const childrenOf = (node) => node.liveCopy ?? (node instanceof HTMLTemplateElement ? node.content : node);

/** @param {number} value */
function count(value) {
  sum = (Math.imul(sum, 31) + value + 1) >>> 0;
}

/** @param {Node} node */
function note(node) {
  node.liveId = next;
  node.liveHome = parentOf(node)?.liveId;
  nodes.set(next++, node);
}

/** @param {string} tag */
function define(tag) {
  if (!/-/.test(tag) || customElements.get(tag)) return;
  customElements.define(
    tag,
    class extends HTMLElement {
      connectedCallback() {
        for (const callback of onHost) callback(this);
      }
      connectedMoveCallback() {}
    },
  );
}

/**
 * Takes from a form what the server has added for a browser with no script. Text that came back from a post stays, as if typed.
 * @param {Element} form
 */
function undoPost(form) {
  for (const part of /** @type {Iterable<any>} */ (form.querySelectorAll("[data-live-post]"))) {
    const rendered = part.getAttribute("data-live-post");
    part.removeAttribute("data-live-post");
    if (rendered) Object.assign(part, { defaultValue: rendered.slice(1), value: part.value });
    else part.remove();
  }
}

/**
 * @param {Node} node
 * @param {string} tag
 */
function numberElement(node, tag) {
  note(node);
  count(tag.charCodeAt(0) + tag.length);
  const element = /** @type {Element} */ (node);
  const own = direct(element);
  let opaque = false;
  if (own.hasAttributes?.()) {
    if (own.hasAttribute("data-live-host")) define(tag);
    if (own.hasAttribute("autofocus")) autofocused.push(/** @type {HTMLElement} */ (element));
    if (tag === "form") undoPost(own);
    watch(element);
    opaque = own.hasAttribute("data-opaque");
    const shadow = input?.shadowOf(element);
    if (shadow && !opaque) numberElement(shadow, "template");
  }
  if (!opaque) {
    const parent = tag === "template" ? childrenOf(node) : own;
    for (let child = parent.firstChild; child; child = direct(child).nextSibling) numberNode(child);
  }
  count(-1);
}

/** @param {Node} node */
function numberNode(node) {
  const { localName, nodeType } = direct(/** @type {Element} */ (node));
  if (localName) {
    numberElement(node, localName);
    return;
  }
  const text = /** @type {Text} */ (node);
  const length = splits.size && splits.get(next);
  if (nodeType === 3 && length && length < text.length) text.splitText(length);
  note(node);
  count(nodeType === 3 ? text.length : 0);
}

/**
 * Numbers a node and its descendants, and returns the number after theirs.
 * @param {Node} node
 * @param {number} first
 */
export function number(node, first) {
  next = first;
  numberNode(node);
  return next;
}

/**
 * Numbers a root of the served page. If the browser has built another tree than
 * the server meant, only its first node keeps a number, and that is returned.
 * @param {Element} root
 */
export function hydrate(root) {
  const [first, expected, ...pairs] = `${root.getAttribute("data-live-root")}`.split(" ").map(Number);
  const role = root.getAttribute("data-live-host");
  root.removeAttribute("data-live-root");
  roots.push(root);
  if (root.lastChild instanceof Comment && root.lastChild.data === "/") root.lastChild.remove();
  for (let i = 0; i < pairs.length; i += 2) splits.set(pairs[i], pairs[i + 1]);
  next = first;
  sum = 0;
  for (let node = /** @type {Node | null} */ (root); node; node = direct(node).nextSibling) {
    numberNode(node);
    if (role !== "start" || direct(/** @type {Element} */ (node)).matches?.("[data-live-host=end]")) break;
  }
  splits.clear();
  if (sum === expected) return 0;
  while (--next > first) {
    /** @type {Node} */ (nodes.get(next)).liveId = 0;
    nodes.delete(next);
  }
  return first;
}
