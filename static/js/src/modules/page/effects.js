// What the user sees of a link besides its page: that it is slow, and the transition that the app's CSS asks for.

import * as core from "../../core.js";

/** How long a link may take before its progress shows, in milliseconds. */
const quiet = 400;

/** @type {HTMLElement | undefined} */
let bar;
let waiting = 0;
let timer = 0;

/** @param {number} change In how many links are on their way. */
export function showProgress(change) {
  core.showBusy(change);
  waiting += change;
  if (!bar) {
    core.addStyle(
      ":where([data-live-progress]){position:fixed;z-index:2147483647;inset:0;width:100%;height:6px;pointer-events:none}",
    );
    bar = Object.assign(core.document.createElement("progress"), { ariaLabel: "Loading" });
    bar.setAttribute("data-live-progress", "");
  }
  if (waiting) timer ||= setTimeout(() => core.document.body.append(/** @type {Node} */ (bar)), quiet);
  else {
    clearTimeout(timer);
    timer = 0;
    bar.remove();
  }
}

/**
 * What the view-transition rules that apply say, in order.
 * @param {any} rule Or a stylesheet.
 * @returns {string[]}
 */
function navigationsOf(rule) {
  try {
    if (rule.disabled || (rule.media && !matchMedia(rule.media.mediaText).matches)) return [];
    return rule.navigation ? [rule.navigation] : [...((rule.styleSheet ?? rule).cssRules ?? [])].flatMap(navigationsOf);
  } catch {
    return []; // another origin's rules cannot be read
  }
}

/**
 * Changes the page, in a view transition if a full load would have one.
 * @param {() => void} change
 */
export function withTransition(change) {
  if ([...core.document.styleSheets].flatMap(navigationsOf).pop() !== "auto") return change();
  const transition = core.document.startViewTransition(change);
  /** @param {MouseEvent} event While it runs, the browser gives every click to the html element. */
  function passOn(event) {
    if (event.target !== core.document.documentElement) return;
    event.stopImmediatePropagation();
    transition.skipTransition();
    let target = core.document.elementFromPoint(event.x, event.y);
    target = core.direct(target)?.shadowRoot?.elementFromPoint(event.x, event.y) ?? target;
    end();
    core.direct(/** @type {HTMLElement} */ (target))?.focus();
    core.direct(target)?.dispatchEvent(new MouseEvent("click", event));
  }
  const end = () => removeEventListener("click", passOn, true);
  addEventListener("click", passOn, true);
  transition.ready.catch(() => {});
  transition.finished.then(end, end);
  return transition.updateCallbackDone;
}
