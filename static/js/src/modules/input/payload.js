// Reads what an event carries.

import { controlsOf, isCheckable, isUnsent } from "./controls.js";

/**
 * What a plain post of a form would carry. Files travel as uploads, and only their names here.
 * @param {HTMLFormElement} form
 * @param {HTMLElement} submitter
 */
const fieldsOf = (form, submitter) =>
  [...new FormData(form, submitter)].map(([name, value]) => [
    name,
    typeof value === "string" ? value.replace(/\r?\n/g, "\r\n") : value.name,
  ]);

/**
 * @param {Control} control
 * @param {Listener} listener
 */
function boundValue(control, listener) {
  if (control.localName === "select") return [...control.selectedOptions].map((option) => option.value);
  if ((listener.toggle || control.localName === "input") && isCheckable(control)) return control.checked;
  // Null is text that the browser itself cannot read, such as "1e" for a number.
  return control.validity?.badInput ? null : [control.value ?? []].flat().map(String);
}

/**
 * @param {any} event
 * @param {string[] | undefined} paths
 */
const pick = (event, paths) =>
  paths && Object.fromEntries(paths.map((path) => [path, path.split(".").reduce((from, name) => from?.[name], event)]));

/**
 * Returns an event's value, and the controls whose edits that brings to the server.
 * @param {Element} element
 * @param {Listener} listener
 * @param {any} event
 * @returns {[unknown, Element[]]}
 */
export function read(element, listener, event) {
  const { target } = event;
  const form = /** @type {HTMLFormElement} */ (element);
  switch (listener.send) {
    case "form":
      return [fieldsOf(form, event.submitter), [...controlsOf(form)].filter(isUnsent)];
    case "bind":
      return [boundValue(/** @type {Control} */ (element), listener), [element]];
    case "value":
      return [`${target.value ?? ""}`, [target]];
    case "checked":
      return [!!target.checked, [target]];
  }
  const ticks = target === element && isCheckable(target) && /^(click|input|change)$/.test(event.type);
  // A path starts at the event, so it can also pick from a detail that as a whole is no JSON.
  const detail = event instanceof CustomEvent && !/\./.test(listener.pick);
  const value = listener.send && (detail ? event.detail : pick(event, listener.pick));
  // A custom element reports its edits by events of its own.
  const reports =
    (target === element && event instanceof CustomEvent) || /target\.(value|checked|inner|textC)/.test(listener.pick);
  return [value, ticks || reports ? [target] : []];
}
