// Keeps track of the elements whose listeners reach beyond them: to the window, the document or a module.

import { document, load, showBusy } from "../../core.js";
import { appear } from "./controls.js";
import { notePassword } from "./fields.js";

/** @param {(element: Element, listener: Listener, event: Event) => void} hear */
export function createRemote(hear) {
  /** @type {Map<Node, Listener[]>} */
  const watched = new Map();

  /** @param {Event} event */
  function broadcast(event) {
    const from = event.currentTarget === window ? "window" : "document";
    for (const [element, listeners] of watched) {
      for (const listener of listeners) {
        if (listener.target === from && listener.eventTypes.includes(event.type))
          hear(/** @type {Element} */ (element), listener, event);
      }
    }
  }

  /** @param {Node} node */
  function unwatch(node) {
    const listeners = watched.get(node);
    if (!listeners) return;
    watched.delete(node);
    for (const { use } of listeners) {
      const stillUsed = () => watched.get(node)?.some((listener) => listener.use === use);
      if (use) load(use).then((module) => stillUsed() || module.detach?.(/** @type {Element} */ (node)));
    }
  }

  /**
   * @param {Element} element
   * @param {Listener[]} listeners
   */
  function watch(element, listeners) {
    notePassword(element);
    appear(element);
    if (watched.size && watched.get(element) !== listeners) unwatch(element);
    for (const { eventTypes, target, use } of listeners) {
      if (target || use) watched.set(element, listeners);
      if (target)
        for (const type of eventTypes) (target === "window" ? window : document).addEventListener(type, broadcast);
      if (!use) continue;
      showBusy(1); // until then, the element does not do all that it should
      load(use)
        .then((module) => {
          if (watched.has(element)) module.attach?.(element); // which may go on to wait for the app's own code
        })
        .finally(() => showBusy(-1));
    }
  }

  return { watch, unwatch };
}
