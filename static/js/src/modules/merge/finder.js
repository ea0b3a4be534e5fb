// Finds, on the page as it is now, the listener or the field that an event of an earlier session was made with.
// It finds one only if nothing else could be meant, on the old page or the new.

import * as core from "../../core.js";

/**
 * What of a data-on attribute names a row: the signature of a listener that has keys around it.
 * @param {string | null | undefined} listeners
 */
export const rowOf = (listeners) => listeners?.match(/;resend=[\w-]+(?= |$)/)?.[0];

export function createFinder() {
  const input = /** @type {Input} */ (core.getInput());
  /** @type {Map<string, [Element, Listener][]>} */
  const bySignature = new Map();
  /** @type {Map<string, Control[]>} */
  const byKey = new Map();

  /**
   * What tells a field from others. The listeners of its form include any signature, and so its row.
   * @param {Control} control
   */
  function keyOf(control) {
    const form = core.direct(core.formOf(control) ?? control);
    const { type, name, value } = control;
    const choice = /checkbox|radio/.test(type) && value;
    return JSON.stringify([form.getAttribute("id"), form.getAttribute("data-on"), type, name, choice]);
  }

  /** @type {<T>(map: Map<string, T[]>, key: string, value: T) => void} */
  const add = (map, key, value) => map.get(key)?.push(value) ?? map.set(key, [value]);

  for (const node of core.nodes.values()) {
    const element = /** @type {Control} */ (node);
    if (!(node instanceof Element && core.direct(node).isConnected)) continue;
    for (const listener of core.listenersOf(element))
      if (listener.resend) add(bySignature, listener.resend, [element, listener]);
    if (core.direct(element).matches("input,textarea,select,[name]:not(form)")) add(byKey, keyOf(element), element);
  }

  /**
   * @param {string} signature
   * @param {number | undefined} likeness
   */
  const listeners = (signature, likeness) =>
    (bySignature.get(signature) ?? []).filter((found) => input.likenessOf(...found) === likeness);

  /** @param {Control} control */
  function onlyKeyOf(control) {
    const key = keyOf(control);
    return byKey.get(key)?.every((other) => other === control) ? key : undefined;
  }

  /** @param {string | undefined} key */
  function control(key) {
    const found = byKey.get(`${key}`) ?? [];
    return found[1] ? undefined : found[0];
  }

  return {
    control,

    /**
     * Notes, while the old page still stands, what of an event can be found again.
     * @param {Entry} entry
     */
    note(entry) {
      const { listener, element, likeness } = entry;
      if (listeners(listener?.resend, likeness).some(([other]) => other !== element)) entry.likeness = undefined;
      for (const field of entry.written ?? []) field.key = field.control && onlyKeyOf(field.control);
      const key = listener && core.isEdit(listener) && onlyKeyOf(/** @type {Control} */ (element));
      if (key) entry.edit = [key, listener.index];
    },

    /**
     * @param {string} signature
     * @param {number | undefined} likeness
     */
    listener(signature, likeness) {
      const found = listeners(signature, likeness);
      return found[1] ? undefined : found[0];
    },

    /**
     * Points each field of an event at the control that now stands for it, or at none.
     * @param {Written[]} [written]
     */
    findFields(written = []) {
      for (const field of written) field.control = control(field.key);
    },
  };
}
