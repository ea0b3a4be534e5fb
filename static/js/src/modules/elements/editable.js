// Keeps patches away from what the user has written in a contenteditable element.
//
// From the first edit on, the server's numbers name a copy of the children that it gave, and patches go there.
// The element takes the copy when the server has changed it, and has seen the latest edit.

import * as core from "../../core.js";
import { allIn } from "../shared/deep.js";

/**
 * Copies the server's nodes.
 * @param {Node} node
 * @param {[Node, Node][]} pairs Gets each descendant, with its copy.
 */
function copyOf(node, pairs) {
  const own = core.direct(/** @type {Element} */ (node));
  const copy = core.inert.importNode(node, own.hasAttribute?.("data-opaque"));
  copy.liveId = node.liveId;
  copy.liveHome = node.liveHome;
  for (const child of own.childNodes) {
    if (child.liveId) pairs.push([child, core.direct(copy).appendChild(copyOf(child, pairs))]);
  }
  return /** @type {Element} */ (copy);
}

/**
 * Changes an element's children, and leaves the caret after as many characters as it was.
 * @param {Element} element
 * @param {() => void} change
 */
function keepingCaret(element, change) {
  const selection = /** @type {Selection} */ (getSelection());
  const range = new Range();
  range.selectNodeContents(element);
  if (element.contains(selection.focusNode))
    range.setEnd(/** @type {Node} */ (selection.focusNode), selection.focusOffset);
  let offset = `${range}` === element.textContent ? Infinity : `${range}`.length;
  change();
  const walker = core.document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  selection.collapse(element, element.childNodes.length);
  while (walker.nextNode()) {
    const text = /** @type {Text} */ (walker.currentNode);
    if (offset <= text.length) return selection.collapse(text, offset);
    offset -= text.length;
  }
}

/** @returns {Follower} */
export function followEditables() {
  /** @type {Map<HTMLElement, [Element, [Node, Node][]]>} A copy of each element that has not been edited. */
  const copies = new Map();
  /** @type {Map<HTMLElement, string>} Each edited element, with the server's markup that it last took or agreed with. */
  const edited = new Map();
  let timer = 0;

  function settle() {
    clearTimeout(timer);
    for (const [element, markup] of edited) {
      const own = core.direct(element);
      const copy = core.direct(/** @type {Element} */ (element.liveCopy));
      const focused = own.matches(":focus");
      if (own.isContentEditable && own.isConnected) {
        if (copy.innerHTML === own.innerHTML) edited.set(element, copy.innerHTML);
        if (copy.innerHTML === markup || copy.innerHTML === own.innerHTML) continue;
        if (!element.liveEdit?.done && (focused || element.livePending)) {
          // Neither an acknowledgement nor a blur need come with a patch.
          clearTimeout(timer);
          timer = setTimeout(patched, 50);
          continue;
        }
      }
      const take = () => own.replaceChildren(...copy.childNodes);
      if (focused && own.isContentEditable) keepingCaret(element, take);
      else take();
      element.liveCopy = element.liveEdit = undefined;
      edited.delete(element);
    }
  }

  function patched() {
    settle();
    const earlier = new Map(copies);
    copies.clear();
    for (const element of allIn(core.document, "[contenteditable]:not([data-opaque])")) {
      if (!element.liveId || element.liveCopy) continue;
      /** @type {[Node, Node][]} */
      const pairs = [];
      copies.set(element, (element.liveEdit && earlier.get(element)) || [copyOf(element, pairs), pairs]);
    }
  }

  return {
    begin: patched,
    patched,
    patching() {
      for (const [element, [copy, pairs]] of copies) {
        if (!element.liveEdit) continue;
        element.liveCopy = copy;
        edited.set(element, core.direct(copy).innerHTML);
        for (const [node, twin] of pairs) {
          if (core.nodes.get(/** @type {number} */ (node.liveId)) === node)
            core.nodes.set(/** @type {number} */ (node.liveId), twin);
        }
      }
    },
  };
}
