// Reads where an element is drawn.

import { direct } from "../../core.js";

/**
 * It has no width if the element is hidden.
 * @param {Element} element
 */
export const boxOf = (element) => direct(element).getBoundingClientRect();

/** @param {Element} element */
export const isReversed = (element) => getComputedStyle(element).direction === "rtl";
