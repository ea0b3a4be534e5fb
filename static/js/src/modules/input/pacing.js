// Debounces and throttles events.

import { delayed, finish, flush, outbox } from "../../core.js";

export function createPacing() {
  /** @type {WeakMap<Element, number[]>} Each listener's timer. */
  const timers = new WeakMap();

  /**
   * Sends the newest event now or later, as its listener says.
   * @param {Entry} entry
   * @param {Element} element
   * @param {Listener} listener
   */
  return (entry, element, { index, debounce, throttle, send }) => {
    /** @param {Entry | undefined} other */
    const isOwn = (other) => other?.element === element && other.listener?.index === index && !other.sentAs;
    // A newer event makes a delayed one pointless, and a newer value one that has not left yet.
    if (send === "bind" && delayed.length === 1 && isOwn(outbox.at(-1)))
      finish(/** @type {Entry} */ (outbox.pop()), false);
    const older = delayed.findIndex(isOwn);
    if (delayed[older] !== entry) finish(delayed.splice(older, 1)[0], false);

    const own = timers.get(element) ?? [];
    timers.set(element, own);
    const release = () => {
      own[index] = 0;
      if (!delayed.some(isOwn)) return;
      flush();
      if (throttle) own[index] = setTimeout(release, throttle);
    };
    if (debounce) {
      clearTimeout(own[index]);
      own[index] = setTimeout(release, debounce);
    } else if (!own[index]) release();
  };
}
