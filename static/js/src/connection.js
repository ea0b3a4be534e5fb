// Owns the page's one transport: opens it, notices when it goes silent, and opens another.
// It knows nothing of what the messages say.

import { address } from "./address.js";
import { showStatus } from "./notice.js";
import { openWebSocket } from "./websocket.js";

/** @type {Transport | undefined} */
let transport;
/** @type {Peer} */
let peer;
/** @type {Tap | undefined} */
let tap;
let open = openWebSocket;
/** Whether the present transport has opened. */
let opened = false;
let attempts = 0;
let longestSilence = 30000;
let retryTimer = 0;
let silenceTimer = 0;
/** Messages are dealt with one at a time, since one may wait for a module. */
let queue = Promise.resolve();

/** @param {Tap} between Stands between the client and its transports from now on. */
export function setTap(between) {
  tap = between;
  if (transport) tap.attach(transport);
}

/** Whether a transport is open, or opening. */
export const hasTransport = () => !!transport;

/** @param {string} message */
export function send(message) {
  transport?.send(message);
}

/** @param {Peer} [next] Hears this connection and those after it. A new peer starts with no failed attempts. */
export function connect(next) {
  if (next) {
    peer = next;
    attempts = 0;
  }
  close(false);
  if (tap?.offline) return;
  let heard = false;
  const isCurrent = () => transport === own;
  /** @param {() => unknown} step */
  const inOrder = (step) => {
    queue = queue.then(async () => {
      try {
        if (isCurrent()) await step();
      } catch (problem) {
        console.warn(problem);
        if (isCurrent()) retry();
      }
    });
  };
  const own = open(address.mounted, {
    opened() {
      if (!isCurrent()) return;
      opened = true;
      own.send(peer.hello());
    },
    message(text) {
      heard = true;
      if (isCurrent()) expectMessage();
      inOrder(() => peer.receive(text, isCurrent));
    },
    closed: () =>
      inOrder(() => {
        retry();
        if (!heard) peer.refused();
      }),
    socketWorks() {
      open = openWebSocket;
      retry(0);
    },
  });
  setTimeout(() => isCurrent() && !opened && peer.refused(), 4000);
  transport = own;
  tap?.attach(own);
  expectMessage();
}

/** @param {OpenTransport} other Takes the socket's place, unless that has opened meanwhile. */
export function fallBackTo(other) {
  if (opened || open === other) return;
  open = other;
  retry(0);
}

/** @param {number} [within] In milliseconds, from now on. Past it, the link is taken for dead. */
export function expectMessage(within = longestSilence) {
  longestSilence = within;
  clearTimeout(silenceTimer);
  silenceTimer = setTimeout(retry, within);
}

/** Notes that the page is live again. */
export function noteConnected() {
  attempts = 0;
  showStatus("connected");
}

/** @param {boolean} forGood Whether the session is to end. */
export function close(forGood) {
  clearTimeout(retryTimer);
  clearTimeout(silenceTimer);
  transport?.close(forGood);
  transport = undefined;
  opened = false;
  peer?.closed();
}

/** @param {number} [wait] In milliseconds. By default it grows with each failed attempt. */
export function retry(wait) {
  close(false);
  if (wait !== 0) showStatus("disconnected");
  retryTimer = setTimeout(connect, wait ?? Math.min(100 * 2 ** attempts++, 10000) * (0.5 + Math.random()));
}
