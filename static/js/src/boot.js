// Starts the client.

import { address, isPlainClick, withoutHash } from "./address.js";
import { document } from "./direct.js";
import { listen } from "./events.js";
import { include, load } from "./loader.js";
import { nodes } from "./nodes.js";
import { flush, showBusy } from "./outbox.js";
import { leave, retryNow, session, start } from "./session.js";
import { table } from "./table.js";

/**
 * Takes a plain click on a link to this site, so that a live page can be swapped in.
 * @param {MouseEvent} event
 */
function followLink(event) {
  const link = /** @type {HTMLAnchorElement | undefined} */ (
    event.composedPath().find((node) => node instanceof HTMLAnchorElement)
  );
  if (!link?.href) return;
  flush();
  if (
    session.page &&
    !session.embedded &&
    !event.defaultPrevented &&
    isPlainClick(event, link) &&
    !link.closest("[data-reload]") &&
    !(link.href.includes("#") && withoutHash(link.href) === withoutHash(location.href))
  ) {
    event.preventDefault();
    const { href } = link;
    showBusy(1);
    Promise.all([load("page"), load("nav")])
      .then(([page]) => page.visit(link, href))
      .catch(() => location.assign(href))
      .finally(() => showBusy(-1));
  }
}

/** Has the page agree with the entry of the history that the browser has gone to. */
function followHistory() {
  if (!session.page || session.embedded) return;
  load("nav").then(
    (nav) => nav.pop(),
    () => withoutHash(location.href) === address.shown || location.reload(),
  );
}

/** @param {Included} [modules] Those that are part of the script. */
export function boot(modules) {
  // A layout and its page may both have asked for the script.
  const running = Symbol.for("wirelet");
  if (running in window) return;
  /** @type {any} */ (window)[running] = { table, load, nodes };
  include(modules);
  // The page can be used while it is still loading, before its own listeners are known.
  for (const type of ["click", "dblclick", "blur"]) listen(type);
  addEventListener("click", followLink);
  addEventListener("popstate", followHistory);
  addEventListener("online", retryNow);
  addEventListener("pageshow", retryNow);
  addEventListener("pagehide", (event) => leave(!event.persisted));
  document.addEventListener("visibilitychange", () => document.hidden || retryNow());
  // A browser gives up on a scroll position once the page has loaded, but a patch may yet make it long enough.
  if (session.mark?.scroll[1]) load("page").then((page) => page.resume());
  // This is before deferred scripts run, so no widget of theirs has touched the DOM yet.
  if (document.readyState === "loading") document.addEventListener("readystatechange", () => start(), { once: true });
  else start();
}
