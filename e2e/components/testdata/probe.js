// Notes its hooks in window.log, and lets a test call the server as window.servers[name].

window.log = [];
window.servers = {};

export default function (host, server) {
  const span = () => (host.shadowRoot ?? host).querySelector("span");
  const name = span().id;
  window.servers[name] = server;
  return {
    connected: () => window.log.push(`connected ${span().textContent}`),
    updated: () => window.log.push(`updated ${span().textContent}`),
    disconnected: () => window.log.push(`disconnected ${name}`),
    note: (text) => window.log.push(text),
    double: async (n) => n * 2,
    nothing() {},
    enormous: () => "x".repeat(2e6),
    fail(text) {
      throw new RangeError(text);
    },
  };
}
