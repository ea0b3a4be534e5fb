// Turns DOM events into events for the server, as data-on attributes say.
//
// One capturing listener for each type arms the elements on an event's path just
// before it reaches them. So rows cost no listeners until they are used, and
// order, stopPropagation and events that do not bubble work as they natively do.

import { attributeOf, direct, document } from "./direct.js";
import { input } from "./loader.js";
import { enqueue, flush } from "./outbox.js";

/** @type {Set<string>} */
const types = new Set();
/** @type {Map<string, Listener[]>} */
const parsed = new Map();
let changing = false;

/**
 * Changes the DOM. A browser blurs an element that is removed or moved, and no listener hears of that.
 * @param {() => void} change
 */
export function ignoringFocus(change) {
  changing = true;
  change();
  changing = false;
}

/** @param {Element} element */
export function listenersOf(element) {
  const attribute = attributeOf(element, "data-on");
  if (!attribute) return [];
  let listeners = parsed.get(attribute);
  if (!listeners) {
    listeners = attribute.split(" ").map((text, index) => {
      const [names, ...options] = text.split(";");
      /** @type {Listener} */
      const listener = { eventTypes: names.split(",").map(decodeURIComponent), index };
      input?.readOptions(listener, options);
      listener.eventTypes.forEach(listen);
      return listener;
    });
    if (parsed.size > 999) parsed.clear();
    parsed.set(attribute, listeners);
  }
  return listeners;
}

/**
 * Whether a listener only brings a control's value to the server.
 * @param {Listener | undefined} listener
 */
export const isEdit = (listener) =>
  listener?.send === "bind" || (listener?.send === "value" && listener.eventTypes[0] === "input");

/** @param {string} type */
export function listen(type) {
  if (!type || types.has(type)) return;
  types.add(type);
  // Not on the window: Chromium sends mouseenter and its kin only if a node listens.
  listenIn(document);
  input?.listen();
}

/**
 * Some events never leave a shadow root, so each root listens too.
 * @template {EventTarget} T
 * @param {T} root
 */
export function listenIn(root) {
  for (const type of types) root.addEventListener(type, arm, true);
  return root;
}

/**
 * Reads the listeners of an element that has appeared, or whose attributes have changed.
 * @param {Element} element
 */
export function watch(element) {
  const listeners = listenersOf(element);
  input?.watch(element, listeners);
}

/** @param {Event} event */
function arm(event) {
  const path = /** @type {Element[]} */ (event.composedPath());
  for (const node of path) {
    if (node instanceof Element && attributeOf(node, "data-on")) direct(node).addEventListener(event.type, deliver);
  }
  input?.arm(event, path);
}

/** @param {Event} event */
function deliver(event) {
  const element = /** @type {Element} */ (event.currentTarget);
  if (changing && event instanceof FocusEvent) return;
  for (const listener of listenersOf(element)) {
    if (!listener.eventTypes.includes(event.type) || listener.target) continue;
    if (input) input.hear(element, listener, event);
    else {
      enqueue(element, listener);
      flush();
    }
  }
}
