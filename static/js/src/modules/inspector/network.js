// Stands between the client and its socket: to slow it, to cut it, and to hear what passes.

/** The close code that leaves the session waiting. */
const stay = 4000;

/**
 * @param {Core} core
 * @param {{sent(message: string): void, received(): void}} listener
 */
export function createNetwork(core, listener) {
  const adopted = new WeakSet();
  /** @type {any} What the client holds in place of a socket while it is offline. It never opens. */
  let standIn;
  let offline = false;

  /** One direction of a socket. It keeps its order when the latency changes. */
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

  core.hooks.wrapSocket = (socket) => {
    if (!offline) return socket;
    socket.onopen = () => socket.close(stay);
    standIn = { close() {} };
    return standIn;
  };

  const network = {
    /** The round trip to add, in milliseconds. */
    latency: 0,

    /** Takes over the socket that has just been welcomed. The first was made before this module loaded. */
    adopt() {
      const { socket } = core.state;
      if (!socket || adopted.has(socket)) return;
      adopted.add(socket);
      const { send, close, onmessage, onclose } = socket;
      const [up, down] = [lane(), lane()];
      socket.send = (message) => {
        listener.sent(`${message}`);
        up(() => socket.readyState === socket.OPEN && send.call(socket, message));
      };
      socket.close = (code) => (code === stay ? close.call(socket, code) : up(() => close.call(socket, code)));
      socket.onmessage = (event) =>
        down(() => {
          onmessage?.call(socket, event);
          listener.received();
        });
      socket.onclose = (event) => down(() => onclose?.call(socket, event));
      if (offline) socket.close(stay);
    },

    get offline() {
      return offline;
    },

    set offline(value) {
      offline = value;
      if (offline) core.state.socket?.close(stay);
      else standIn?.onclose();
      standIn = undefined;
    },
  };
  return network;
}
