// Lays attributes over an element's own, and keeps the server's for when they are taken away.

import * as core from "../../core.js";
import { isGone } from "../shared/gone.js";

/** @type {Set<Element>} */
const covered = new Set();

/**
 * Has these elements show these attributes, and every other show the server's. It writes only what differs.
 * @param {Map<Element, Covering>} wanted
 */
export function cover(wanted) {
  const input = /** @type {Input} */ (core.getInput());
  for (const element of wanted.keys()) covered.add(element);
  for (const element of covered) {
    // What is leaving stays as the user last saw it.
    if (isGone(element)) {
      covered.delete(element);
      continue;
    }
    const own = core.direct(/** @type {Control} */ (element));
    const over = wanted.get(element) ?? {};
    /** @param {string} name */
    const read = (name) =>
      name[0] !== "." ? own.getAttribute(name) : own.classList.contains(name.slice(1)) ? "" : null;
    element.liveUnder ??= new Map();
    for (const name in over) if (!element.liveUnder.has(name)) element.liveUnder.set(name, read(name));
    for (const [name, rendered] of element.liveUnder) {
      const value = name in over ? over[name] : rendered;
      if (!(name in over)) element.liveUnder.delete(name);
      // A control may hold something else than its attribute says, so it always takes the server's value again.
      if (read(name) === value && (name in over || name !== "value")) continue;
      if (name[0] === ".") own.classList.toggle(name.slice(1));
      else if (!input.hold(element, name, value)) core.setAttribute(element, name, value);
      if (name === "value") input.touch(element); // a textarea shows this in place of its text
    }
    if (!wanted.has(element)) covered.delete(element);
  }
  input.settle();
}
