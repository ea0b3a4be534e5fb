// Stands between the client and its transport: to slow it, to cut it, and to hear what passes.

import * as core from "../../core.js";

/** @param {{sent(message: string): void, received(): void}} listener */
export function createNetwork(listener) {
  let offline = false;

  /** One direction of the link. It keeps its order when the latency changes. */
  function lane() {
    /** @type {{due: number, pass: () => void}[]} */
    const queue = [];
    const drain = () => {
      while (queue[0]?.due <= performance.now()) queue.shift()?.pass();
      if (queue.length) setTimeout(drain, queue[0].due - performance.now());
    };
    return (/** @type {() => void} */ pass) => {
      if (queue.push({ due: performance.now() + network.latency / 2, pass }) === 1) drain();
    };
  }

  const [up, down] = [lane(), lane()];

  /** @type {Tap & {latency: number}} */
  const network = {
    /** The round trip to add, in milliseconds. */
    latency: 0,

    attach(transport) {
      const { send, close, receiver } = transport;
      const { message, closed } = receiver;
      transport.send = (text) => {
        if (text[0] !== "[") return send(text); // the hello, which says what has been received by now
        listener.sent(text);
        up(() => send(text));
      };
      // What was sent before the session ends still arrives.
      transport.close = (forGood) => (forGood ? up(() => close(true)) : close(false));
      receiver.message = (text) =>
        down(() => {
          message(text);
          listener.received();
        });
      receiver.closed = () => down(closed);
    },

    get offline() {
      return offline;
    },

    set offline(value) {
      if (value === offline) return;
      offline = value;
      if (!offline) core.retryNow();
      else if (core.isWelcomed()) core.retry();
    },
  };
  core.setTap(network);
  return network;
}
