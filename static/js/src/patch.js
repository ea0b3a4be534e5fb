// Applies the operations of docs/protocol.md.

import { changeClass, parseTag, setAttribute } from "./attributes.js";
import { ignoringFocus, watch } from "./events.js";
import { hasNonce, input, load } from "./loader.js";
import { autofocused, childrenOf, nodes, number } from "./nodes.js";
import { refuse } from "./outbox.js";

const namespaces = ["1999/xhtml", "2000/svg", "1998/Math/MathML"];
const inert = document.createElement("template").content.ownerDocument;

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
  // A page that admits scripts by nonce would trust one that we made; one that was parsed here never runs.
  const element =
    (tag === "script" && hasNonce) || (!space && /[^\w.-]/.test(tag))
      ? parseTag(tag)
      : inert.createElementNS(`http://www.w3.org/${namespaces[space]}`, tag);
  for (const part of parts) {
    if (typeof part === "string") {
      setAttribute(element, part, "");
      blanks.push(/** @type {Attr} */ (element.getAttributeNode(part)));
    } else childrenOf(element).appendChild(build(part, blanks));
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
  const { moveBefore } = /** @type {ParentNode} */ (parent);
  if (moveBefore && node.isConnected && parent.isConnected) {
    moveBefore.call(parent, node, before);
    return;
  }
  const element = /** @type {Element} */ (node);
  const parts = node.isConnected && node.nodeType === 1 ? [element, ...element.querySelectorAll("*")] : [];
  const focused = /** @type {HTMLElement | undefined} */ (parts.find((part) => part.matches(":focus")));
  const scrolls = parts.map((part) => [part.scrollLeft, part.scrollTop]);
  parent.insertBefore(node, before);
  focused?.focus({ preventScroll: true });
  for (const [i, [left, top]] of scrolls.entries()) if (left || top) parts[i].scrollTo(left, top);
}

/**
 * Returns a node, if it is still where the server left it.
 * @param {number} id
 * @returns {any}
 */
function find(id) {
  const node = nodes.get(id);
  if (!node || !(node.parentNode || node.nodeType === 11)) throw node?.liveHome ?? id;
  return node;
}

/**
 * @param {Node} node
 * @param {number} anchor After the node with this id or, if negative, first in it.
 */
function placeAt(node, anchor) {
  const neighbour = find(Math.abs(anchor));
  // A shadow root counts as its host's first child, so what follows it comes first in the light DOM.
  const holder = anchor < 0 ? childrenOf(neighbour) : neighbour.nodeType === 11 && neighbour.host;
  const parent = holder || neighbour.parentNode;
  for (const child of node.childNodes) child.liveHome ??= parent.liveId;
  place(node, parent, holder ? holder.firstChild : neighbour.nextSibling);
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
      node = template.node.cloneNode(true);
    }
    // Numbered before it connects, so no custom element has yet added children, but in this
    // document: the elements in a shadow root that was attached in another never upgrade.
    first = number(fragment.appendChild(node), first);
  }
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
    const parent = node.parentNode;
    const home = /** @type {number} */ (node.liveHome);
    if (!parent) {
      // Whatever has taken this text's place is still showing.
      if (node.nodeType === 3 && nodes.has(home)) broken.push(home);
    } else if (!(Number(parent.liveId) < 0)) {
      parent.removeChild(node);
      input?.touch(parent);
    }
  }
}

/** @type {Module} */
let merger;

/** @type {Record<number, (...values: any[]) => unknown>} Each takes as many values as it has parameters. */
const operations = {
  1: (id, text) => splice(id, find(id).length, 0, find(id).length, text),
  2: (id, length, text) => splice(id, length, length, 0, text),
  3: splice,
  4(id, name, value) {
    const element = find(id);
    if (!input?.hold(element, name, value)) setAttribute(element, name, value);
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
  15(kept) {
    own.kept = kept;
  },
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
  const focusing = autofocused.find((element) => element.isConnected);
  if (focusing) calls.unshift(() => (input ? input.focus(focusing) : focusing.focus()));
  return { broken, calls };
}
