// Turns DOM events into events for the server, as data-on attributes say.
//
// One capturing listener for each type arms the elements on an event's path just
// before it reaches them. So rows cost no listeners until they are used, and
// order, stopPropagation and events that do not bubble work as they natively do.

import { hooks } from "./hooks.js";
import { enqueue, flush } from "./outbox.js";
import { state } from "./state.js";

/** @type {Set<string>} */
const types = new Set();
/** @type {Map<string, Binding[]>} */
const parsed = new Map();

/** @param {Element} element */
export function bindingsOf(element) {
  const listeners = element.getAttribute("data-on");
  if (!listeners) return [];
  let bindings = parsed.get(listeners);
  if (!bindings) {
    bindings = listeners.split(" ").map((text, index) => {
      const [names, ...options] = text.split(";");
      /** @type {Binding} */
      const binding = { types: names.split(",").map(decodeURIComponent), index };
      hooks.readOptions?.(binding, options);
      binding.types.forEach(listen);
      return binding;
    });
    if (parsed.size > 999) parsed.clear();
    parsed.set(listeners, bindings);
  }
  return bindings;
}

/** @param {string} type */
export function listen(type) {
  if (!type || types.has(type)) return;
  types.add(type);
  // Not on the window: Chromium sends mouseenter and its kin only if a node listens.
  listenIn(document);
  hooks.listen?.();
}

/**
 * Some events never leave a shadow root, so each has the listeners too.
 * @template {EventTarget} T
 * @param {T} root
 */
export function listenIn(root) {
  for (const type of types) root.addEventListener(type, arm, true);
  return root;
}

/**
 * Sees to an element that has appeared, or whose attributes have changed.
 * @param {Element} element
 */
export function watch(element) {
  const bindings = bindingsOf(element);
  hooks.watch?.(element, bindings);
}

/** @param {Event} event */
function arm(event) {
  const path = /** @type {Element[]} */ (event.composedPath());
  for (const node of path) if (node.hasAttribute?.("data-on")) node.addEventListener(event.type, deliver);
  hooks.arm?.(event, path);
}

/** @param {Event} event */
function deliver(event) {
  const element = /** @type {Element} */ (event.currentTarget);
  // A browser blurs an element that a patch removes or moves. The user did not.
  if (state.patching && event instanceof FocusEvent) return;
  for (const binding of bindingsOf(element)) {
    if (!binding.types.includes(event.type) || binding.target) continue;
    if (hooks.hear) hooks.hear(element, binding, event);
    else {
      enqueue(element, binding);
      flush();
    }
  }
}
