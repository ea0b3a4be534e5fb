// The transport that carries messages over plain HTTP: long polls down, numbered POSTs up. It repeats
// nothing. Any failure is a cut, and the session resumes over the next transport as it does after a socket's.

import * as core from "../core.js";

/** How many characters one POST carries, unless a single message has more. */
const batchLength = 10000;

/** @returns {OpenTransport} */
export default function () {
  /** Names the channel and its next poll. The next channel is opened with the last, by which the server notices a loop. */
  let ticket = "";

  return (url, receiver) => {
    /** @type {string[]} */
    const waiting = [];
    let count = 0;
    let closed = false;
    let busy = false;
    /** @type {WebSocket | undefined} */
    let trial;

    /** @type {(name: string, body?: string) => Promise<string>} */
    const ask = (name, body) =>
      core
        .request(
          name,
          { "Wirelet-Ticket": ticket },
          {
            method: body && "POST",
            body,
            credentials: "include",
            keepalive: /** @type {number} */ (body?.length) < 2 * batchLength, // a browser lets 64 KB outlive a page
            signal: AbortSignal.timeout(60000),
          },
          url,
        )
        .then((response) => (response.status === 202 ? response.text() : Promise.reject()));

    /** @param {boolean} [last] One POST is on its way at a time, but for the last. After that, the ticket may be another channel's. */
    function post(last) {
      if (!waiting[0] || (busy && !last)) return;
      busy = true;
      let length = 0;
      const fitting = waiting.filter((message) => {
        length += message.length;
        return last || length < batchLength;
      });
      const batch = waiting.splice(0, fitting.length || 1);
      ask("send", [count++, ...batch].join("\n")).then(() => {
        busy = closed;
        post();
      }, receiver.closed);
    }

    /** @param {string} name */
    function poll(name) {
      if (closed) return;
      ask(name).then((text) => {
        if (closed) return;
        const [next, rest, ...messages] = text.split("\n");
        ticket = next;
        if (!count) receiver.opened();
        for (const message of messages) receiver.message(message);
        // A hidden tab's timers are slowed, so there is none unless the server asks for a rest.
        if (rest) setTimeout(poll, Number(rest), "poll");
        else poll("poll");
      }, receiver.closed);
    }

    /** The server greets this socket and closes it. A running handler would not outlast a change of transport. */
    function trySocket() {
      trial?.close();
      trial = new WebSocket(url.replace("http", "ws"), "wirelet.trial");
      trial.onmessage = () => (core.isWelcomed() && core.outbox[0]) || receiver.socketWorks();
    }

    /** @param {string} message */
    function send(message) {
      waiting.push(message);
      post(closed);
    }

    const timer = setInterval(trySocket, 60000);
    trySocket();
    poll("open");
    return {
      receiver,
      send,
      close(forGood) {
        closed = true;
        clearInterval(timer);
        trial?.close();
        if (count) send(forGood ? "leave" : "stay");
      },
    };
  };
}
