// Reads and writes what a control holds, and knows which controls hold secrets.

import { attributeOf, direct, document, formOf, nodes } from "../../core.js";
import { isCheckable } from "./controls.js";

/** @type {Set<string | null>} A render may show a password by putting another field of that name in its place. */
const passwordNames = new Set();

/**
 * Remembers a password field, since it may yet be switched to show its text.
 * @param {Element} element
 */
export function notePassword(element) {
  if (!/password/i.test(`${attributeOf(element, "type")}`)) return;
  element.liveSecret = true;
  passwordNames.add(attributeOf(element, "name"));
}

/**
 * Whether what a control holds must never be shown elsewhere, or stored.
 * @param {Control} control
 */
export const isSecret = (control) =>
  control.liveSecret ||
  (control.name && passwordNames.has(control.name)) ||
  /password|file|hidden|\bcc-|one-time-code/i.test(`${control.type} ${attributeOf(control, "autocomplete")}`);

/**
 * @param {Control} control
 * @returns {Held}
 */
export function heldBy(control) {
  const { type, name, value, checked, selectedOptions } = control;
  return {
    type,
    name,
    values: selectedOptions ? [...selectedOptions].map((option) => option.value) : [value],
    checked,
  };
}

/**
 * Has a control hold something again, as if its user had just entered it.
 * @param {Control} control
 * @param {Held} held
 */
export function put(control, { values, checked }) {
  if (isCheckable(control)) control.checked = checked;
  else if (control.localName === "select") {
    for (const option of control.options) option.selected = values.includes(option.value);
  } else control.value = values[0];
  control.liveTyped = true;
  control.liveEdit = {};
}

/** The page's controls: the document's, and then those of each shadow root. */
export const allControls = () =>
  [document, ...[...nodes.values()].filter((node) => node instanceof ShadowRoot)].flatMap(
    (root) => /** @type {Control[]} */ ([...root.querySelectorAll("input,textarea,select")]),
  );

/** What the user has entered, but for secrets. */
export const typed = () =>
  allControls().flatMap((control, index) =>
    control.liveTyped && !isSecret(control)
      ? [{ index, form: direct(formOf(control))?.getAttribute("data-on"), ...heldBy(control) }]
      : [],
  );
