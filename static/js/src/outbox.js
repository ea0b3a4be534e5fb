// Keeps events until the server has acknowledged them, so that each arrives once and in order.

import { send } from "./connection.js";
import { attributeOf, direct } from "./direct.js";
import { isEdit } from "./events.js";
import { formOf } from "./forms.js";
import { input } from "./loader.js";
import { tree } from "./nodes.js";
import { html, tell } from "./notice.js";
import { patches } from "./patch.js";

const maxEntries = 10000;

/** @type {Entry[]} Oldest first. */
export const outbox = [];

/** @type {Entry[]} Not yet in the outbox: debounced, throttled or just made. */
export const delayed = [];

/** How many entries at the head of the outbox the present transport has been given. */
let written = 0;
/** The number of the last event sent. */
let lastNumber = 0;
/** The last patch that the server knows to be applied. */
let confirmed = 0;
/** The largest message that the server takes. It is zero until the server has welcomed the present transport. */
let limit = 0;
/** How many things other than events keep the page busy. */
let busy = 0;
/** The page will not be live again, so no event waits for it. */
let closed = false;

export const isWelcomed = () => limit > 0;

/** How many patches are applied and not confirmed. */
export const unconfirmed = () => patches.applied - confirmed;

/** Starts to count events from one again, for a new session. */
export function resetOutbox() {
  lastNumber = confirmed = 0;
  closed = false;
}

/** Gives up every event, now and from now on. */
export function closeOutbox() {
  closed = true;
  delayed.unshift(...outbox.splice(0));
  flush();
}

/**
 * Whether the user has to be told if an event is lost. What they have typed stays in its control anyway.
 * @param {Entry} entry
 */
export const needsReport = ({ element, listener }) => element && !listener?.quiet && !isEdit(listener);

/** @param {number} largest The largest message that the server takes. */
export function resumeSending(largest) {
  limit = largest;
  written = confirmed = 0;
}

export function pauseSending() {
  limit = 0;
}

/** @param {number} change In how many things other than events keep the page busy. */
export function showBusy(change = 0) {
  busy += change;
  html.toggleAttribute("data-busy", outbox.length + delayed.length + busy + tree.merging > 0);
}

/** @type {Set<(entry: Entry, change: number) => void>} Called as an event gains or loses a reason to look pending. */
export const onMark = new Set();

/**
 * @param {Entry} entry
 * @param {number} change
 */
export function mark(entry, change) {
  for (const callback of onMark) callback(entry, change);
  for (const element of entry.marked) {
    element.livePending = (element.livePending ?? 0) + change;
    direct(element).toggleAttribute("data-pending", element.livePending > 0);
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
  input?.acknowledge(entry, seenByServer);
}

/**
 * Makes an event, which leaves at the next flush.
 * @param {Element} [element]
 * @param {Listener} [listener]
 * @param {string} [payload]
 */
export function enqueue(element, listener, payload) {
  /** @type {Entry} */
  const entry = {
    element,
    listener,
    dataOn: element && attributeOf(element, "data-on"),
    node: tree.merging ? 0 : Math.abs(element?.liveId ?? 0),
    patch: patches.applied,
    payload,
    marked: [element, formOf(element)].filter((marked) => !!marked),
  };
  mark(entry, 1);
  delayed.push(entry);
  showBusy();
  return entry;
}

/**
 * Sends an event about the whole page.
 * @param {string} channel
 * @param {unknown} value
 */
export function sendOnChannel(channel, value) {
  const entry = enqueue(undefined, undefined, JSON.stringify([channel, value]));
  flush();
  return entry;
}

/** Sends every delayed event now. Whatever is sent takes these along, so that order holds. */
export function flush() {
  for (const entry of delayed.splice(0)) {
    if (!closed && outbox.length < maxEntries) outbox.push(entry);
    else drop(entry, closed ? "lost" : "overflow");
  }
  transmit();
}

/**
 * @param {Entry} entry
 * @param {string} reason
 */
function drop(entry, reason) {
  finish(entry, false);
  input?.giveBack(entry);
  if (!closed || needsReport(entry)) tell(reason, "", entry.element);
}

/** Gives the transport the events that it has not had. */
export function transmit() {
  while (limit && !tree.merging && written < outbox.length) {
    const entry = outbox[written];
    const { element, payload, random } = entry;
    if (element && !entry.node && attributeOf(element, "data-on") === entry.dataOn) {
      entry.node = element.liveId;
      entry.patch = patches.applied;
    }
    const number = entry.sentAs ?? lastNumber + 1;
    const parts = [random ? 3 : 1, entry.patch, number, entry.node ?? 0, entry.listener?.index ?? 0, random, payload];
    const text = `[${parts.filter((part) => part !== undefined)}]`;
    const tooLarge = !entry.sentAs && text.length * 3 > limit && new Blob([text]).size > limit;
    if (tooLarge || (element && !(Number(entry.node) > 0))) {
      outbox.splice(written, 1);
      drop(entry, tooLarge ? "too-large" : "lost");
      continue;
    }
    entry.sentAs = number;
    lastNumber = Math.max(lastNumber, number);
    confirmed = Math.max(confirmed, entry.patch);
    send(text);
    written++;
  }
  showBusy();
}

/** Tells the server which patches it need no longer keep, along with their closures. */
export function confirm() {
  const patch = (outbox[written] ?? delayed[0])?.patch ?? patches.applied;
  if (limit && patch > confirmed) {
    confirmed = patch;
    send(`[0,${patch}]`);
  }
}

/** @param {number} id A node that is not as the server left it. */
export function askForRepair(id) {
  if (limit) send(`[2,${confirmed},${id}]`);
}

/**
 * Ends the events that the server has run.
 * @param {number} number
 */
export function acknowledgeTo(number) {
  let count = 0;
  while (/** @type {number} */ (outbox[count]?.sentAs) <= number) finish(outbox[count++], true);
  outbox.splice(0, count);
  written = Math.max(written - count, 0);
  input?.settle();
  showBusy();
}

/**
 * Deals with an event that had no effect, or not the whole of it.
 * @param {number} number
 * @param {string} reason
 * @param {string} text
 */
export function refuse(number, reason, text) {
  const entry = outbox.find((other) => other.sentAs === number);
  if (entry && !input?.recover(entry, reason)) tell(reason === "gone" ? "dropped" : reason, text, entry.element);
}
