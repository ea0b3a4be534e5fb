// Draws over the page: a flash on what a patch changed, and a frame around a component.

import * as core from "../../core.js";
import { h } from "./markup.js";

const mostFlashes = 200;

/** @param {Node} node */
function boxOf(node) {
  const box = node instanceof Element && core.direct(node).getBoundingClientRect();
  if (box && (box.width || box.height)) return box;
  const range = new Range();
  range.selectNodeContents(core.direct(/** @type {Element} */ (node)).shadowRoot ?? node);
  return range.getBoundingClientRect();
}

/** @param {Element} layer */
export function createMarks(layer) {
  // What reaches the callback was not a patch's doing: a patch's records are taken as it ends.
  const observer = new MutationObserver(() => {});
  let flashing = false;
  /** @type {Element | undefined} */
  let frame;

  /**
   * @param {Node} node
   * @param {string} kind
   */
  function mark(node, kind) {
    const { left, top, width, height } = boxOf(node);
    if (!core.direct(node).isConnected || !width || !height) return;
    const element = h("div", { class: kind });
    Object.assign(element.style, { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` });
    return layer.appendChild(element);
  }

  function observe() {
    const everything = { subtree: true, childList: true, attributes: true, characterData: true };
    observer.observe(core.document.body, everything);
    for (const node of core.nodes.values()) if (node instanceof ShadowRoot) observer.observe(node, everything);
  }

  core.document.addEventListener("wirelet:patch", () => {
    if (!flashing) return;
    const changed = observer
      .takeRecords()
      .filter((record) => record.attributeName !== "data-pending")
      .flatMap((record) => (record.addedNodes.length ? [...record.addedNodes] : [record.target]));
    for (const node of [...new Set(changed)].slice(0, mostFlashes)) {
      const flash = mark(node, "flash");
      flash?.addEventListener("animationend", () => flash.remove());
    }
    observe();
  });

  return {
    /** @param {boolean} on */
    flash(on) {
      flashing = on;
      if (on) observe();
      else observer.disconnect();
    },

    /** @param {number} id A node's number, or zero for none. */
    frame(id) {
      frame?.remove();
      const node = core.nodes.get(id);
      frame = node && mark(node, "frame");
    },
  };
}
