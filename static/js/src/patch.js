// Applies the operations of docs/reference/protocol.md.

import { changeClass, isCovered, parseTag, setAttribute } from "./attributes.js";
import { direct, document, parentOf } from "./direct.js";
import { isFirefox } from "./engine.js";
import { ignoringFocus, watch } from "./events.js";
import { input, load, nonce } from "./loader.js";
import { autofocused, childrenOf, nodes, number } from "./nodes.js";
import { refuse } from "./outbox.js";

const namespaces = ["1999/xhtml", "2000/svg", "1998/Math/MathML"];

/** A document whose elements load nothing and run nothing. */
export const inert = document.createElement("template").content.ownerDocument;

/** @typedef {{node: Node, blanks: Node[]}} Template An element, and the nodes that hold its last values. */
/** @type {Template[]} */
const templates = [];

const own = {
  /** The number of the last patch applied. */
  applied: 0,
  /** @type {string | undefined} The sealed state that the server last gave. */
  kept: undefined,
};

/** @type {Readonly<typeof own>} */
export const patches = own;

/**
 * Starts to count patches from one again, for a new session.
 * @param {string} [kept]
 */
export function resetPatches(kept) {
  own.applied = templates.length = 0;
  own.kept = kept;
}

/** @param {string} [kept] */
export function keep(kept) {
  own.kept = kept;
}

/** @type {Set<() => void>} Called just before a patch is applied. The event wirelet:patch follows it. */
export const beforePatch = new Set();

/** @type {Set<() => void>} Called within a patch, just before the DOM is compared with a whole render. */
export const beforeMerge = new Set();

/** @type {Set<(fragment: DocumentFragment) => void>} Called with new nodes, just before they are put in place. */
export const onInsert = new Set();

/** @type {number[]} Nodes that were not as the server left them. */
let broken = [];
/** @type {(() => unknown)[]} */
let calls = [];

/**
 * @param {any} structure
 * @param {Node[]} blanks
 * @returns {Node}
 */
function build(structure, blanks) {
  if (!structure.length) {
    const node = structure ? new Comment() : new Text();
    blanks.push(node);
    return node;
  }
  const [tag, space, ...parts] = structure;
  // A page that admits scripts by nonce may trust any that we make. One that was parsed here never runs.
  // The server names a nonce only where it rendered the page's own.
  const element =
    (tag === "script" && nonce && !parts.includes("nonce")) || (!space && /[^\w.-]/.test(tag))
      ? parseTag(tag)
      : inert.createElementNS(`http://www.w3.org/${namespaces[space]}`, tag);
  for (const part of parts) {
    if (typeof part === "string") {
      setAttribute(element, part, part === "nonce" ? nonce : "");
      blanks.push(/** @type {Attr} */ (direct(element).getAttributeNode(part)));
    } else direct(childrenOf(element)).appendChild(build(part, blanks));
  }
  return element;
}

/**
 * Moves a node, keeping as much of its state as the browser allows.
 * @param {Node} node
 * @param {Node} parent
 * @param {Node | null} before
 */
export function place(node, parent, before) {
  if (node === before) return;
  const own = direct(/** @type {Element} */ (parent));
  if (!(own.isConnected && direct(node).isConnected)) own.insertBefore(node, before);
  else if (mover) mover.move(node, own, before);
  else own.moveBefore(node, before);
}

/**
 * Returns a node, if it is still where the server left it.
 * @param {number} id
 * @returns {any}
 */
function find(id) {
  const node = nodes.get(id);
  if (!node || !(parentOf(node) || node instanceof DocumentFragment)) throw node?.liveHome ?? id;
  return node;
}

/**
 * @param {Node} node
 * @param {number} anchor After the node with this id or, if negative, first in it.
 */
function placeAt(node, anchor) {
  const neighbour = find(Math.abs(anchor));
  const previous = (anchor > 0 && neighbour.livePlace) || neighbour;
  // A shadow root counts as its host's first child, so what follows it comes first in the light DOM.
  const holder = anchor < 0 ? childrenOf(neighbour) : neighbour instanceof ShadowRoot && neighbour.host;
  const parent = /** @type {Node} */ (holder || parentOf(previous));
  for (const child of direct(node).childNodes) child.liveHome ??= parent.liveId;
  place(node.livePlace ?? node, parent, holder ? direct(holder).firstChild : direct(previous).nextSibling);
  input?.touch(parent);
}

/**
 * @param {number} id
 * @param {number} length
 * @param {number} start
 * @param {number} deleted
 * @param {string} text
 */
function splice(id, length, start, deleted, text) {
  const node = find(id);
  if (node.length !== length) throw id;
  node.replaceData(start, deleted, text);
  input?.touch(node.parentNode);
}

/**
 * @param {number} anchor
 * @param {number} first
 * @param {any[]} items
 */
function insert(anchor, first, items) {
  const fragment = new DocumentFragment();
  let template = templates[0];
  let changed = [];
  for (const item of items) {
    let node;
    if (typeof item === "string") node = new Text(item);
    else {
      let at = 0;
      if (typeof item[0] === "number") {
        template = templates[item[0]];
        changed = item[1];
        at = 2;
      }
      for (const blank of changed) template.blanks[blank].nodeValue = item[at++];
      node = direct(template.node).cloneNode(true);
    }
    // Numbered before it connects, so no custom element has yet added children, but in this
    // document: the elements in a shadow root that was attached in another never upgrade.
    first = number(fragment.appendChild(node), first);
  }
  for (const callback of onInsert) callback(fragment);
  placeAt(fragment, anchor);
}

/** @param {number[]} runs */
function remove(runs) {
  /** @type {Node[]} */
  const gone = [];
  for (let i = 0; i < runs.length; i += 2) {
    for (let id = runs[i]; id < runs[i] + runs[i + 1]; id++) {
      const node = nodes.get(id);
      if (node) {
        nodes.delete(id);
        node.liveId = -id;
        gone.push(node);
        input?.unwatch(node);
      }
    }
  }
  for (const node of gone) {
    const parent = parentOf(node);
    const home = /** @type {number} */ (node.liveHome);
    if (!parent) {
      // Whatever has taken this text's place is still showing.
      if (node instanceof Text && nodes.has(home)) broken.push(home);
    } else if (!(Number(parent.liveId) < 0)) {
      if (!node.liveStays) direct(parent).removeChild(node);
      input?.touch(parent);
    }
  }
}

/** @type {Module} */
let merger;
/** @type {Module} For a browser whose own way to move a node loses some of its state. */
let mover;

/** @type {Record<number, (...values: any[]) => unknown>} Each takes as many values as it has parameters. */
const operations = {
  1: (id, text) => splice(id, find(id).length, 0, find(id).length, text),
  2: (id, length, text) => splice(id, length, length, 0, text),
  3: splice,
  4(id, name, value) {
    const element = find(id);
    if (!isCovered(element, name, value) && !input?.hold(element, name, value)) setAttribute(element, name, value);
    watch(element);
  },
  5: (id, removed, added, exact) => changeClass(find(id), removed, added, exact),
  6: insert,
  7(anchor, ids) {
    for (const id of ids) {
      placeAt(find(id), anchor);
      anchor = id;
    }
  },
  8: remove,
  9(index, structure) {
    /** @type {Node[]} */
    const blanks = [];
    templates[index] = { node: build(structure, blanks), blanks };
  },
  10: (id) => nodes.set(id, inert.createDocumentFragment()),
  11: (holder, target) => merger.merge(holder, target),
  12: (id) => input?.overrule(nodes.get(id)),
  13: refuse,
  14: (module, name, id, value) => calls.push(async () => (await load(module))[name](nodes.get(id), value)),
  15: keep,
};

/**
 * Waits for what a patch needs first, and returns where its other operations start.
 * @param {any[]} message
 */
export async function prepare(message) {
  let at = 2;
  for (; message[at] === 16; at += 4) {
    const module = await load(message[at + 1]);
    if (module.merge) merger = module;
    await module[message[at + 2]]?.(message[at + 3]);
  }
  for (let i = at; (isFirefox || !document.body.moveBefore) && message[i]; i += 1 + operations[message[i]].length) {
    if (message[i] === 7 || message[i] === 11) mover ??= await load("move");
  }
  return at;
}

/**
 * Applies a patch. It returns the nodes that need repair, and the calls to make next.
 * @param {any[]} message
 * @param {number} at
 */
export function apply(message, at) {
  broken = [];
  autofocused.length = 0;
  calls = [];
  own.applied = message[0];
  for (const callback of beforePatch) callback();
  ignoringFocus(() => {
    while (at < message.length) {
      const operation = operations[message[at++]];
      const values = message.slice(at, at + operation.length);
      at += operation.length;
      try {
        operation(...values);
      } catch (problem) {
        if (typeof problem === "number") broken.push(problem);
        else {
          reportError(problem);
          broken.push(Math.abs(values[0]));
        }
      }
    }
  });
  // A browser honours autofocus only while a page loads.
  const focusing = autofocused.find((element) => direct(element).isConnected);
  if (focusing) calls.unshift(() => (input ? input.focus(focusing) : direct(focusing).focus()));
  return { broken, calls };
}
