// Puts a new page where a load would: its scroll position, its fragment and its focus.

import * as core from "../../core.js";

/** @type {AbortController | undefined} */
let restoring;

export const isAtEnd = () => scrollY + innerHeight >= core.document.documentElement.scrollHeight - 1;

/**
 * Scrolls to a position, and again as patches and pictures make the page long enough, until the user takes over.
 * @param {number[]} position
 */
export function restoreScroll([left, top]) {
  restoring?.abort();
  const own = new AbortController();
  const how = { signal: own.signal, capture: true };
  const stop = () => own.abort();
  let reached = "";
  // After a full load the browser tries as well, and gets as far as the end.
  const check = () => reached === `${[scrollX, scrollY]}` || (scrollY < top && isAtEnd()) || stop();
  const scroll = () => {
    if (own.signal.aborted) return;
    scrollTo({ left, top, behavior: "instant" });
    reached = `${[scrollX, scrollY]}`;
    if (Math.hypot(scrollX - left, scrollY - top) < 2) stop();
  };
  restoring = own;
  core.beforePatch.add(check);
  own.signal.onabort = () => core.beforePatch.delete(check);
  core.document.addEventListener("wirelet:patch", scroll, how);
  core.document.addEventListener("load", () => [check(), scroll()], how);
  for (const type of ["wheel", "keydown", "pointerdown"]) addEventListener(type, stop, how);
  scroll();
}

/** Only a navigation sets :target, and opens what the target is hidden in. One to the present URL loads nothing. */
function goToFragment() {
  const { state } = history;
  try {
    location.replace(location.href);
    history.replaceState(state, "");
  } catch {} // the browser has had too many changes of the history
}

/** @param {number[]} [position] Where the page was left, if it has been seen before. */
export function arrive(position) {
  restoreScroll([0, 0]);
  if (location.hash) goToFragment();
  if (position) restoreScroll(position);
  // The focus stays in a persistent component, unless it is on a link there.
  if (!core.direct(core.document.activeElement)?.matches("body,a")) return;
  // The numbered nodes include those in shadow roots.
  const candidates = /** @type {any[]} */ ([core.document.querySelector("[autofocus]"), ...core.nodes.values()]);
  const element = core.direct(
    core.document.querySelector(":target") ??
      candidates.find((node) => core.direct(node)?.autofocus && core.direct(node).isConnected) ??
      core.document.querySelector("h1") ??
      core.document.body,
  );
  element.focus({ preventScroll: true });
  if (
    !element.matches(":focus") &&
    !element.hasAttribute("tabindex") &&
    !element.matches("a[href],button,input,select,textarea")
  ) {
    element.setAttribute("tabindex", "-1");
    element.addEventListener("blur", () => element.removeAttribute("tabindex"), { once: true });
    element.focus({ preventScroll: true });
  }
}
