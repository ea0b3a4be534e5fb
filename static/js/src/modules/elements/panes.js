// Has an element with data-keep-scroll keep what is being read in its place, or follow its end.

import * as core from "../../core.js";
import { allIn, around } from "../shared/deep.js";
import { boxOf } from "../shared/layout.js";

/**
 * The innermost elements that reach between two heights.
 * @param {Element} parent
 * @param {number} top
 * @param {number} bottom
 * @returns {Element[]}
 */
function visibleIn(parent, top, bottom) {
  const own = core.direct(parent);
  return [...(own.shadowRoot?.children ?? []), ...own.children].flatMap((child) => {
    const box = boxOf(child);
    // An element with no box of its own may still have children that do.
    if (box.height && (box.bottom <= top || box.top >= bottom)) return [];
    const inner = visibleIn(child, top, bottom);
    return inner[0] || !box.height ? inner : [child];
  });
}

/** @param {Element} pane */
function scrollerOf(pane) {
  const root = /** @type {Element} */ (core.document.scrollingElement);
  const found = around(pane).find((element) => /auto|scroll/.test(getComputedStyle(element).overflowY));
  // A body's overflow is the window's, unless it has a height to overflow.
  const element = found && (found !== core.document.body || found.scrollHeight > found.clientHeight + 1) ? found : root;
  return { scroller: core.direct(element), top: () => (element === root ? 0 : boxOf(element).top) };
}

/** @returns {Follower} */
export function followPanes() {
  /** @type {WeakSet<Element>} */
  const seen = new WeakSet();
  /** @type {(() => void)[]} */
  let adjustments = [];

  /** @param {Element} scroller */
  function following(scroller) {
    let reached = -1;
    return () => {
      // A second time is for a picture that has loaded since. By then the user may have scrolled away.
      if (scroller.scrollTop < reached) return;
      scroller.scrollTo({ top: scroller.scrollHeight, behavior: "instant" });
      reached = scroller.scrollTop;
    };
  }

  /** @param {Element} pane */
  function keeping(pane) {
    const { scroller, top } = scrollerOf(pane);
    const { scrollHeight, scrollTop, clientHeight } = scroller;
    if (core.attributeOf(pane, "data-keep-scroll") === "end" && scrollHeight - scrollTop - clientHeight < 4) {
      return following(scroller);
    }
    const shown = visibleIn(pane, top(), top() + clientHeight);
    const heights = shown.map((element) => boxOf(element).top - top());
    return () => {
      // The middle one, since a heading may stay above the new rows, and a row may move or go.
      const shifts = shown
        .splice(0)
        .flatMap((element, i) => (boxOf(element).height ? boxOf(element).top - top() - heights[i] : []))
        .sort((a, b) => a - b);
      const shift = shifts[shifts.length >> 1];
      if (shift) scroller.scrollBy({ top: shift, behavior: "instant" });
    };
  }

  function patched() {
    for (const pane of allIn(core.document, "[data-keep-scroll=end]")) {
      if (seen.has(pane)) continue;
      seen.add(pane);
      const { scroller } = scrollerOf(pane);
      if (!scroller.scrollTop) adjustments.push(following(scroller));
    }
    for (const adjust of adjustments) adjust();
  }

  core.document.addEventListener("load", patched, true);

  return {
    begin() {
      adjustments = [];
      patched();
    },
    patching() {
      adjustments = allIn(core.document, "[data-keep-scroll]").map(keeping);
    },
    patched,
  };
}
