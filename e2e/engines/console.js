// Runs before each document's own scripts, and stands in for the console that WebKit's driver does not give.

{
  const key = Symbol.for("wirelet.engines.console");
  const entries = [];
  const sendBeacon = navigator.sendBeacon.bind(navigator);
  let shown = true;

  /** The next evaluation takes the entries. Those that it could not reach go to proxy.go. */
  const flush = () => entries.length && sendBeacon(`${location.origin}/.console`, JSON.stringify(entries.splice(0)));

  const add = (level, text) => {
    const outer = window.frameElement && parent[key];
    if (outer) return outer.add(level, text);
    entries.push({ level, text });
    if (!shown || window !== top) flush();
  };
  Object.defineProperty(window, key, { value: { add, take: () => entries.splice(0) } });

  addEventListener("pageshow", () => {
    shown = true;
  });
  addEventListener("pagehide", (event) => {
    if (!event.isTrusted) return;
    shown = false;
    flush();
  });

  const describe = (value) => {
    if (value instanceof Error) return `${value}\n${value.stack}`;
    return Object(value) === value ? Object.prototype.toString.call(value) : String(value);
  };
  for (const method of ["debug", "log", "info", "warn", "error"]) {
    console[method] = (...values) => void add(method === "warn" ? "warning" : method, values.map(describe).join(" "));
  }
  console.assert = (holds, ...values) => void (holds || add("assert", values.map(describe).join(" ")));

  addEventListener("error", (event) => add("error", `Uncaught ${describe(event.error ?? event.message)}`));
  addEventListener("unhandledrejection", (event) => add("error", `Uncaught (in promise) ${describe(event.reason)}`));
  addEventListener("securitypolicyviolation", (event) => {
    if (event.disposition !== "enforce") return;
    add("error", `The Content Security Policy's ${event.effectiveDirective} blocked ${event.blockedURI}`);
  });
}
