// Works out which rendered cases will hold once pending writes have run. It never sees a value: see internal/engine/effect.go.

import { attributeOf } from "../../core.js";

/**
 * The names of a listener's observable and of its value, and then "1" or "0" if the server says whether that is the present one.
 * A toggle names no value.
 * @param {Element} element
 * @param {Listener} listener
 */
export const caseOf = (element, listener) =>
  attributeOf(element, "data-live-cases")?.split(" ")[listener.index]?.split(".") ?? [];

/**
 * @param {string[]} rendered
 * @param {string[][]} writes Oldest first.
 */
export const holds = ([variable, value, held], writes) =>
  writes.reduce((before, [written, to]) => (written !== variable ? before : to ? to === value : !before), held === "1");
