// Runs before each document's own scripts, and tells scripted.go about navigations.

{
  // A page is not told when a navigation is called off, or turns out to be a download. So leaving lapses.
  const lapse = 5000;
  let arrival = Math.random();
  let leftAt = -lapse;
  const arrive = (event) => {
    if (event.isTrusted) arrival = Math.random();
  };
  addEventListener("popstate", arrive, true);
  addEventListener("pageshow", (event) => {
    if (!event.persisted) return;
    arrive(event);
    leftAt = -lapse;
  });
  addEventListener("beforeunload", (event) => {
    if (event.isTrusted) leftAt = performance.now();
  });
  Object.defineProperty(window, Symbol.for("wirelet.engines.navigation"), {
    value: () => ({ arrival, leaving: performance.now() - leftAt < lapse }),
  });
}
