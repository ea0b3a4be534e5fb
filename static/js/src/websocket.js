// The transport that carries messages over a websocket.

/** The close code that leaves the session waiting. */
const stay = 4000;

/** @type {OpenTransport} */
export function openWebSocket(url, receiver) {
  const socket = new WebSocket(url.replace("http", "ws"), "wirelet.1");
  socket.onopen = receiver.opened;
  socket.onmessage = (event) => receiver.message(event.data);
  socket.onclose = () => receiver.closed();
  return {
    receiver,
    send: (message) => socket.readyState === 1 && socket.send(message),
    close: (forGood) => socket.close(forGood ? 1000 : stay),
  };
}
