// Moves a node in a browser that has no moveBefore, or as Firefox's does forgets scroll positions. It gives back what the move took.

import { direct } from "../core.js";

/**
 * @param {any} node
 * @returns {any[]}
 */
function elementsOf(node) {
  const own = direct(node);
  return [
    ...(own.localName ? [own] : []),
    ...[...(own.shadowRoot?.children ?? []), ...(own.children ?? [])].flatMap(elementsOf),
  ];
}

export default () => ({
  /**
   * @param {Node} node
   * @param {Element} parent As direct gives it.
   * @param {Node | null} before
   */
  move(node, parent, before) {
    const parts = elementsOf(node);
    const focused = parts.findLast((part) => part.isSameNode(direct(part.getRootNode()).activeElement));
    const raised = parts.filter((part) => part.matches(":modal,:popover-open"));
    const scrolls = parts.map((part) => [part.scrollLeft, part.scrollTop]);
    const selection = /** @type {Selection} */ (getSelection());
    const { anchorNode, anchorOffset, focusNode, focusOffset } = selection;
    const selected = !focused?.matches("input,textarea") && direct(node).contains(anchorNode);
    parent[/** @type {any} */ (parent).moveBefore ? "moveBefore" : "insertBefore"](node, before);
    for (const part of raised.filter((part) => !part.matches(":modal,:popover-open"))) {
      if (part.popover) part.showPopover();
      else {
        part.open = false;
        part.showModal();
      }
    }
    focused?.focus({ preventScroll: true });
    if (selected && anchorNode && focusNode)
      selection.setBaseAndExtent(anchorNode, anchorOffset, focusNode, focusOffset);
    for (const [i, [left, top]] of scrolls.entries())
      if (left || top) parts[i].scrollTo({ left, top, behavior: "instant" });
  },
});
