// Keeps track of the elements whose bindings reach beyond them: to the window, the document or a module.

/**
 * @param {Core} core
 * @param {(element: Element, binding: Binding, event: Event) => void} hear
 */
export function createRemote({ load }, hear) {
  /** @type {Map<Node, Binding[]>} */
  const watched = new Map();

  /** @param {Event} event */
  function broadcast(event) {
    const from = event.currentTarget === window ? "window" : "document";
    for (const [element, bindings] of watched) {
      for (const binding of bindings) {
        if (binding.target === from && binding.types.includes(event.type))
          hear(/** @type {Element} */ (element), binding, event);
      }
    }
  }

  /** @param {Node} node */
  function unwatch(node) {
    const bindings = watched.get(node);
    if (!bindings) return;
    watched.delete(node);
    for (const { use } of bindings) {
      const stillUsed = () => watched.get(node)?.some((binding) => binding.use === use);
      if (use) load(use).then((module) => stillUsed() || module.detach?.(/** @type {Element} */ (node)));
    }
  }

  /**
   * @param {Element} element
   * @param {Binding[]} bindings
   */
  function watch(element, bindings) {
    if (watched.size && watched.get(element) !== bindings) unwatch(element);
    for (const { types, target, use } of bindings) {
      if (target || use) watched.set(element, bindings);
      if (target) for (const type of types) (target === "window" ? window : document).addEventListener(type, broadcast);
      if (use) load(use).then((module) => watched.has(element) && module.attach?.(element));
    }
  }

  return { watch, unwatch };
}
