// Keeps events until the server has acknowledged them, so that each arrives once and in order.

import { hooks } from "./hooks.js";
import { tell } from "./notice.js";
import { formOf, html, state } from "./state.js";

const maxEntries = 10000;

/** @type {Entry[]} Oldest first. */
export const outbox = [];

/** @type {Entry[]} Not yet in the outbox: debounced, throttled or just made. */
export const delayed = [];

/** How many entries at the head of the outbox the present socket has been given. */
let written = 0;

/** @param {number} change In how many things other than events keep the page busy. */
export function showBusy(change = 0) {
  state.busy += change;
  html.toggleAttribute("data-busy", outbox.length + delayed.length + state.busy + state.merging > 0);
}

/**
 * @param {Entry} entry
 * @param {number} change
 */
function mark(entry, change) {
  for (const element of entry.marked) {
    element.livePending = (element.livePending ?? 0) + change;
    element.toggleAttribute("data-pending", element.livePending > 0);
  }
}

/**
 * Ends an entry, which the caller takes out of its list.
 * @param {Entry} entry
 * @param {boolean} seenByServer
 */
export function finish(entry, seenByServer) {
  entry.done = true;
  mark(entry, -1);
  hooks.acknowledge?.(entry, seenByServer);
}

/**
 * Makes an event, which leaves at the next flush. With no element it is about
 * the whole page, and its payload is a channel and a value.
 * @param {Element} [element]
 * @param {Binding} [binding]
 * @param {string} [payload]
 */
export function enqueue(element, binding, payload) {
  /** @type {Entry} */
  const entry = {
    element,
    binding,
    listeners: element?.getAttribute("data-on"),
    node: state.merging ? 0 : Math.abs(element?.liveId ?? 0),
    patch: state.applied,
    payload,
    marked: [element, formOf(element)].filter((marked) => !!marked),
  };
  mark(entry, 1);
  delayed.push(entry);
  showBusy();
  return entry;
}

/** Sends every delayed event now. Whatever is sent takes these along, so that order holds. */
export function flush() {
  for (const entry of delayed.splice(0)) {
    if (outbox.length < maxEntries) outbox.push(entry);
    else drop(entry, "overflow");
  }
  transmit();
}

/**
 * @param {Entry} entry
 * @param {string} reason
 */
function drop(entry, reason) {
  finish(entry, false);
  tell(reason, "", entry.element);
}

/** @param {boolean} [again] Whether the socket is new, and has been given nothing. */
export function transmit(again) {
  if (again) written = 0;
  while (state.socket && !state.merging && written < outbox.length) {
    const entry = outbox[written];
    const { element, payload } = entry;
    if (element && !entry.node && element.getAttribute("data-on") === entry.listeners) {
      entry.node = element.liveId;
      entry.patch = state.applied;
    }
    const number = entry.number ?? state.events + 1;
    const text = `[1,${entry.patch},${number},${entry.node ?? 0},${entry.binding?.index ?? 0}${payload ? `,${payload}` : ""}]`;
    const tooLarge = !entry.number && text.length * 3 > state.limit && new Blob([text]).size > state.limit;
    if (tooLarge || (element && !(Number(entry.node) > 0))) {
      outbox.splice(written, 1);
      drop(entry, tooLarge ? "too-large" : "lost");
      continue;
    }
    entry.number = number;
    state.events = Math.max(state.events, number);
    state.confirmed = Math.max(state.confirmed, entry.patch);
    state.socket.send(text);
    written++;
  }
  showBusy();
}

/** Tells the server which patches it need no longer keep, along with their closures. */
export function confirm() {
  const patch = (outbox[written] ?? delayed[0])?.patch ?? state.applied;
  if (state.socket && patch > state.confirmed) {
    state.confirmed = patch;
    state.socket.send(`[0,${patch}]`);
  }
}

/**
 * Ends the events that the server has run.
 * @param {number} number
 */
export function acknowledgeTo(number) {
  let count = 0;
  while (/** @type {number} */ (outbox[count]?.number) <= number) finish(outbox[count++], true);
  outbox.splice(0, count);
  written = Math.max(written - count, 0);
  hooks.settle?.();
  showBusy();
}

/**
 * Deals with an event that had no effect, or not the whole of it.
 * @param {number} number
 * @param {string} reason
 * @param {string} text
 */
export function refuse(number, reason, text) {
  const entry = outbox.find((other) => other.number === number);
  if (entry && !hooks.recover?.(entry, reason)) tell(reason, text, entry.element);
}
