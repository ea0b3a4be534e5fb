// Decides when a control takes the server's value. The server's value is in the
// markup: the value and checked attributes, a textarea's text, selected options.
// A control shows it only once the server has seen the user's latest edit.

import { attributeOf, direct, formOf, setAttribute } from "../../core.js";

/**
 * Whether a control has an edit that no event carries yet. An empty Edit stands for one.
 * @param {Element} control
 */
export const isUnsent = (control) => !!control.liveEdit && !control.liveEdit.element;

/** @type {Set<Control>} The controls to look at once a message has been applied. */
const touched = new Set();
/** @type {Set<Node | undefined>} */
const overruled = new Set();

/** @param {Element} element */
const seen = (element) => !element.liveEdit || element.liveEdit.done;

/** @param {Element} element */
const isCustom = (element) => /-/.test(direct(element).localName);

/** @param {Control} control */
export const isCheckable = (control) =>
  isCustom(control) ? "checked" in control : control.type === "checkbox" || control.type === "radio";

/**
 * A control with the radio buttons that change along with it.
 * @param {Control} control
 */
const groupOf = (control) =>
  control.type === "radio" && control.name
    ? /** @type {Control[]} */ ([
        ...direct(/** @type {Document} */ (control.getRootNode())).querySelectorAll("input[type=radio]"),
      ]).filter((other) => other.name === control.name && other.form === control.form)
    : [control];

/**
 * Notes that the user has edited a control.
 * @param {Control} control
 */
export function edit(control) {
  // A click comes before its input event, and may already carry the edit.
  if (!isCheckable(control) || control.liveEdit?.element !== control || seen(control)) control.liveEdit = {};
  for (const other of groupOf(control)) {
    other.liveTyped = other === control;
    // Once a script has set it, a radio button no longer follows its attribute by itself.
    if (other !== control) other.checked = false;
  }
  const form = formOf(control);
  if (form) form.liveSubmit = undefined;
}

/**
 * Notes that a form's controls show the server's values again.
 * @param {HTMLFormElement} form
 */
export function resetEdits(form) {
  for (const control of controlsOf(form)) {
    control.liveEdit = control.liveSent = undefined;
    control.liveTyped = false;
    release(control);
  }
}

/**
 * A form's controls, with the custom elements in it that only act like ones.
 * @param {HTMLFormElement} form
 */
export const controlsOf = (form) => new Set([...direct(form).elements, ...direct(form).querySelectorAll("[name]")]);

/**
 * Notes that a patch has changed a node, which may be a control or part of one.
 * @param {Node} node
 */
export function touch(node) {
  const element = direct(/** @type {Element} */ (node));
  if (!/^(textarea|select|option|optgroup)$/.test(element.localName)) return;
  const select = element.closest("select");
  // A select that the server gives no choice keeps the user's.
  if (!select?.liveTyped || select.querySelector("[selected]")) stale(select ?? element);
}

/** @param {Element} element */
const isRange = (element) => element instanceof HTMLInputElement && element.type === "range";

/**
 * Notes an element that has appeared. A patch gave a range its attributes one by one, and each had a say in its value.
 * @param {Element} element
 */
export function appear(element) {
  if (isRange(element) && !element.isConnected) stale(element);
}

/** @param {Element} element */
function stale(element) {
  element.liveStale = true;
  touched.add(/** @type {Control} */ (element));
}

/**
 * Notes a change of attribute, and reports whether it has to wait. Some controls
 * would show it at once, over what the user has typed since.
 * @param {Element} element
 * @param {string} name
 * @param {string | null} value
 */
export function hold(element, name, value) {
  // These decide what a select with no choice shows.
  if (/^(disabled|multiple|size)$/.test(name)) touch(element);
  // The browser has fitted the value to the old bounds, or the old type.
  const refits = /^(min|max|step)$/.test(name) && isRange(element) && attributeOf(element, "data-on")?.includes("bind");
  if (
    refits ||
    (/^(min|max|step|type|multiple)$/.test(name) &&
      element.localName === "input" &&
      !element.liveEdit &&
      !element.liveSecret)
  )
    stale(element);
  const select = name === "selected" && direct(element).closest("select");
  const control = /** @type {Control} */ (select || element);
  const isInput = element.localName === "input" || isCustom(element);
  if (!select && !(isInput && /^(value|checked)$/.test(name))) return false;
  stale(control);
  // An older change may still wait for another radio button of the group.
  if (element.liveHeld?.[0] === name) element.liveHeld = undefined;
  // What a checkbox stands for is not what it shows, and a widget that nobody listens to never reports its edits.
  const shows = select || (element.hasAttribute("data-on") && isCheckable(control) === (name === "checked"));
  if (seen(control) || !shows) return false;
  element.liveHeld = [name, value];
  return true;
}

/** @param {Element} control */
function release(control) {
  for (const element of [control, ...direct(control).querySelectorAll("option")]) {
    if (element.liveHeld) setAttribute(element, ...element.liveHeld);
    element.liveHeld = undefined;
  }
}

/**
 * Notes that the server's value is not what a bound control's text means.
 * @param {Node | undefined} node
 */
export function overrule(node) {
  overruled.add(node);
}

/**
 * Notes that the server has seen an event, or never will.
 * @param {Entry} entry
 * @param {boolean} seenByServer
 */
export function acknowledge(entry, seenByServer) {
  for (const step of entry.afterwards ?? []) queueMicrotask(step);
  for (const control of /** @type {Control[]} */ (entry.controls ?? [])) {
    if (control.liveEdit !== entry) continue;
    const bound = entry.listener?.send === "bind";
    if (!seenByServer) control.liveEdit = {};
    else if (control.localName === "select" || isCheckable(control)) {
      // It shows the render even if that has not changed, so that a refused tick goes back.
      const hasRender = isCheckable(control) || bound || control.querySelector("[selected]");
      if (entry.element === control && hasRender) stale(control);
    } else if (bound) control.liveStale = overruled.has(control);
    touched.add(control);
  }
}

/** @param {Control} control */
function show(control) {
  /** @type {(target: any, name: string, value: unknown) => void} */
  const write = (target, name, value) => {
    if (`${target[name]}` === `${value}`) return;
    const { selectionStart: start, selectionEnd: end } = target;
    const atEnd = start === target[name]?.length;
    target[name] = value;
    if (typeof start === "number" && !atEnd) target.setSelectionRange(start, end);
    control.liveTyped = false;
    control.liveSent = undefined;
  };
  control.liveStale = false;
  if (control.localName === "select") {
    const options = [...control.options];
    // WebKit would not always choose the first by itself.
    const first =
      !(control.multiple || control.size > 1 || options.some((option) => option.defaultSelected)) &&
      options.find((option) => !option.matches(":disabled"));
    for (const option of options) write(option, "selected", option.defaultSelected || option === first);
  } else if (isCheckable(control)) write(control, "checked", control.hasAttribute("checked"));
  else if (control.type !== "file" && (!isCustom(control) || control.liveEdit)) {
    const text =
      control.localName === "textarea" && !control.liveUnder?.has("value")
        ? control.defaultValue
        : (control.getAttribute("value") ?? "");
    write(control, "value", Array.isArray(control.value) ? (text.match(/\S+/g) ?? []) : text);
  }
}

/** Has each control that a message was about show the server's value, if it may. */
export function settle() {
  for (const control of touched) {
    const group = groupOf(control);
    // A radio button that the user has since left no longer counts.
    if (!group.every((other) => seen(other) || (isUnsent(other) && !other.checked && other !== control))) continue;
    group.forEach(release);
    if (group.some((other) => other.liveStale)) group.forEach(show);
  }
  touched.clear();
  overruled.clear();
}

/**
 * Undoes what a browser has put back into controls after Back or a reload. It
 * sends no event for that, and the server may have moved on since.
 * @param {Iterable<any>} nodes
 */
export function revert(nodes) {
  for (const node of nodes)
    if (!node.liveEdit && direct(node).matches?.(":is(input,textarea,select)[data-on*=send]")) stale(node);
  settle();
}

/**
 * Focuses an element, ready to type on at the end of its text.
 * @param {HTMLElement} element
 */
export function focus(element) {
  const field = direct(/** @type {Control} */ (element));
  field.focus();
  if (typeof field.selectionStart === "number") field.selectionStart = field.value.length;
}
