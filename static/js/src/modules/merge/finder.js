// Finds, on the page as it is now, the listener or the field that an event of an earlier session was made with.
// It finds one only if nothing else could be meant, on the old page or the new.

import * as core from "../../core.js";

export function createFinder() {
  const input = /** @type {Input} */ (core.getInput());
  /** @type {Map<string, [Element, Listener][]>} */
  const byMark = new Map();
  /** @type {Map<string, Control[]>} */
  const byKey = new Map();

  /**
   * What tells a field from others. The listeners of its form include any mark, and so its row.
   * @param {Control} control
   */
  function keyOf(control) {
    const form = core.formOf(control) ?? control;
    const { type, name, value } = control;
    const choice = /checkbox|radio/.test(type) && value;
    return JSON.stringify([form.getAttribute("id"), form.getAttribute("data-on"), type, name, choice]);
  }

  /** @type {<T>(map: Map<string, T[]>, key: string, value: T) => void} */
  const add = (map, key, value) => map.get(key)?.push(value) ?? map.set(key, [value]);

  for (const node of core.nodes.values()) {
    const element = /** @type {Control} */ (node);
    if (node.nodeType !== 1 || !node.isConnected) continue;
    for (const listener of core.listenersOf(element))
      if (listener.resend) add(byMark, listener.resend, [element, listener]);
    if (element.matches("input,textarea,select,[name]")) add(byKey, keyOf(element), element);
  }

  /**
   * @param {string} mark
   * @param {number | undefined} likeness
   */
  const listeners = (mark, likeness) =>
    (byMark.get(mark) ?? []).filter((found) => input.likenessOf(...found) === likeness);

  return {
    /**
     * Notes, while the old page still stands, what of an event can be found again.
     * @param {Entry} entry
     */
    note(entry) {
      const { listener, element, likeness } = entry;
      if (listeners(listener?.resend, likeness).some(([other]) => other !== element)) entry.likeness = undefined;
      for (const field of entry.written ?? []) {
        const key = field.control && keyOf(field.control);
        if (key && byKey.get(key)?.every((other) => other === field.control)) field.key = key;
      }
    },

    /**
     * @param {string} mark
     * @param {number | undefined} likeness
     */
    listener(mark, likeness) {
      const found = listeners(mark, likeness);
      return found[1] ? undefined : found[0];
    },

    /**
     * Points each field of an event at the control that now stands for it, or at none.
     * @param {Written[]} [written]
     */
    findFields(written = []) {
      for (const field of written) {
        const found = byKey.get(`${field.key}`) ?? [];
        field.control = found[1] ? undefined : found[0];
      }
    },
  };
}
