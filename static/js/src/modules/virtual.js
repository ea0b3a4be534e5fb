// Has a virtual list scroll as if all its rows were there: keeps what is being read still, and tells the server what is on the screen.

import * as core from "../core.js";
import { boxOf } from "./shared/layout.js";
import { describe, heightOf, lastOf, paneOf, partsOf, rowsInto, stretch } from "./virtual/parts.js";

/** @typedef {import("./virtual/parts.js").Part} Part */

/** The least time between two reports, in milliseconds. */
const pause = 150;

/** The ends of a list, as in component/virtual/screen.go. */
const atStart = 1;
const atEnd = 2;

/**
 * Follows one list until the signal ends that. See "Virtual lists" in docs/reference/protocol.md.
 * @param {HTMLElement} head Its first gap.
 * @param {AbortSignal} signal
 */
function follow(head, signal) {
  const facts = () => `${head.getAttribute("data-live-list")}`.split(" ").map(Number);
  /** serial is that of the last row that the server has asked to show. It is negative for the answer to a clue. */
  let [name, follows, serial, , total, start] = facts();
  const record = `wirelet1.${name}`;
  const startEdge = follows ? atEnd : start ? 0 : atStart;
  /** @type {number[] | undefined} Where the user left the list: the first row, the edge, and a clue for the server. */
  let left = history.state?.[record];
  if (!left) serial = 0;
  if (left?.[1] && left[1] === startEdge) left = undefined;
  let clue = left?.slice(2) ?? [];

  // What was on the screen when it was last looked at.
  /** The index of the first row, with the part of it that is above the screen. */
  let first = start;
  let edge = left ? 0 : startEdge;
  /** @type {Part[]} */
  let visible = [];
  /** @type {number | undefined} How far above the screen's bottom the list ended, if it has to stay there. */
  let slack = edge === atEnd ? 1e7 : undefined;

  /** @type {Part[]} Those that are drawn. */
  let parts = [];
  /** @type {Element | undefined} */
  let pane;
  const positionNow = () => core.direct(pane)?.scrollTop ?? scrollY;
  let position = 0;
  let height = 0;
  let rowHeight = 0;
  /** The part of a pixel that the browser would not scroll by. It counts towards the next drift, or the rows would creep. */
  let owed = 0;
  let sent = "";
  /** Where the user is. Unlike an index, it stays the same as rows come and go. */
  const spot = () => `${edge || [visible[0]?.element.liveId, (visible[0]?.top ?? first) | 0]}`;
  let saved = spot();
  let timer = 0;

  /** Reports whether the list is drawn. */
  function measure() {
    const top = pane ? boxOf(pane).top + core.direct(pane).clientTop : 0;
    height = pane ? core.direct(pane).clientHeight : innerHeight;
    parts = partsOf(head, total).filter((part) => {
      const drawn = part.elements.filter((each) => boxOf(each).height);
      const [element] = drawn;
      return (
        element &&
        Object.assign(part, { element, top: boxOf(element).top - top, bottom: boxOf(lastOf(drawn)).bottom - top })
      );
    });
    return parts[0];
  }

  function look() {
    if (!rowHeight || !measure()) return;
    // Only a scroll upwards leaves the end. The browser scrolls down by itself when rows above its own anchor grow.
    const stays = edge === atEnd && position <= positionNow();
    position = positionNow();
    const part = parts.findLast(({ top }) => top <= 0.5) ?? parts[0];
    const into = Math.max(-part.top, 0);
    const { bottom } = lastOf(parts);
    first =
      part.index + (part.isGap ? rowsInto(part, rowHeight, into) : Math.min(into / (part.bottom - part.top), 0.999));
    visible = parts.filter((other) => !other.isGap && other.bottom > -1 && other.top < height);
    // An end that grows has moved on by the time that a key's scroll reaches it.
    const near = follows && !visible[0] ? height : 4;
    slack = stays || (bottom < height + near && (follows || !visible[0])) ? Math.max(height - bottom, 0) : undefined;
    edge = follows && slack !== undefined ? atEnd : parts[0].top > -1 ? atStart : 0;
  }

  /** How far what was on the screen has moved down. */
  function drift() {
    if (!measure()) return 0;
    const last = lastOf(parts);
    if (slack !== undefined) return last.bottom - height + slack + owed;
    if (edge) return 0;
    // The middle of the first three, since a row may have moved by itself.
    const moves = visible
      .flatMap(({ element, top }) => parts.filter((part) => part.element === element).map((part) => part.top - top))
      .slice(0, 3)
      .sort((a, b) => a - b);
    if (moves.length) return moves[(moves.length - 1) >> 1] + owed;
    const part = parts.find(({ index, rows }) => index + rows > first) ?? last;
    // Among placeholders nothing is being read, and a smooth scroll may be passing by.
    return part.isGap ? 0 : part.top + (first - part.index) * (part.bottom - part.top);
  }

  /** Follows a change to the rows, or to their heights. */
  function arrange() {
    const [, , nextSerial, target, nextTotal] = facts();
    const jump = nextSerial === serial ? 0 : nextSerial;
    total = nextTotal;
    measure();
    const rows = parts.filter((part) => !part.isGap);
    const gaps = partsOf(head, total).filter((part) => part.isGap);
    const average = rows.reduce((sum, { top, bottom }) => sum + bottom - top, 0) / rows.length;
    if (Math.abs(average - rowHeight) > rowHeight / 4) rowHeight = average;
    /** @type {(gap: Part, more?: number) => void} */
    const size = (gap, more = 0) =>
      stretch(gap.element, heightOf(gap.rows, total, rowHeight) + more, rowHeight, rows[0]?.element ?? head);
    for (const gap of gaps) size(gap);
    if (!rows[0]) return;
    size(lastOf(gaps), 1e5);
    pane = paneOf(head);
    size(lastOf(gaps));
    const scroller = core.direct(pane) ?? window;
    scroller.addEventListener("scroll", scrolled, { signal });
    if (jump < 0 && left) [first, edge, visible, slack] = [target + (left[0] % 1), 0, [], undefined];
    // Scrolling by script would stop a flick, so the first gap takes up what it can.
    const moved = drift();
    if (Math.abs(moved) < heightOf(gaps[0].rows, total, rowHeight) / 8 && first > gaps[0].rows) size(gaps[0], -moved);
    const top = Math.round(drift());
    if (top) scroller.scrollBy({ top, behavior: "instant" });
    owed = drift() % 1;
    if (jump > 0)
      core
        .direct(rows.find((row) => row.index === target)?.element)
        ?.scrollIntoView({ block: "nearest", behavior: "instant" });
    serial = nextSerial;
    scrolled();
  }

  /** @param {Event} [event] */
  function scrolled(event) {
    look();
    if (!rowHeight) return;
    const { activeElement } = core.direct(/** @type {Document} */ (head.getRootNode()));
    const focused = parts.find(({ elements }) => elements.some((each) => core.direct(each).contains(activeElement)));
    const count = Math.ceil(Math.max(visible.length, height / rowHeight));
    const detail = [(left && clue[0] ? left[0] : first) | 0, count, edge, focused?.index ?? -1];
    const from = spot();
    const news = `${[edge || (visible[0]?.element.liveId ?? first), count, focused?.element.liveId, serial, core.session.page?.session]}`;
    // Among placeholders it waits for the scroll to end, since new rows would move that scroll's goal.
    const ready = !(timer || head.livePending) && (visible[0] || clue[0] || saved === from);
    if (news !== sent && (event?.type === "focusin" || ready)) {
      sent = news;
      head.dispatchEvent(new CustomEvent("wirelet:scroll", { detail: [...detail, ...clue] }));
      clue = [];
    } else if (news === sent && saved === from) return;
    if (timer) return;
    core.showBusy(1);
    const paused = () => {
      timer = 0;
      if (!signal.aborted) {
        if (from === spot()) save();
        scrolled();
      }
      core.showBusy(-1);
    };
    // A smooth scroll moves only with a frame, so on a stalled machine the time alone does not show that it has ended.
    timer = setTimeout(() => requestAnimationFrame(paused), pause);
  }

  /** Notes in the entry of the history where the user is. */
  function save() {
    const { state } = history;
    if (saved === spot()) return;
    saved = spot();
    if (core.session.embedded || typeof state !== "object" || core.withoutHash(location.href) !== core.address.shown)
      return;
    try {
      history.replaceState({ ...state, [record]: [first, edge, ...facts().slice(4)] }, "");
    } catch {} // the browser has had too many changes of the history
  }

  /** Back within the page. The browser would return to a pixel, which is another row's by now. */
  function popped() {
    left = history.state?.[record];
    clue = left?.slice(2) ?? [];
    sent = "";
    scrolled();
  }

  function resized() {
    if (position !== positionNow()) look(); // the scroll event has yet to come
    arrange();
  }

  const observer = new ResizeObserver(resized);
  function patched() {
    arrange();
    observer.disconnect();
    const all = partsOf(head, total);
    describe(all, total);
    for (const { elements, isGap } of all) if (!isGap) for (const each of elements) observer.observe(each);
    if (pane) observer.observe(pane);
  }

  core.beforePatch.add(look);
  core.document.addEventListener("wirelet:patch", patched, { signal });
  core.direct(core.parentOf(head))?.addEventListener("focusin", scrolled, { signal });
  addEventListener("resize", resized, { signal });
  addEventListener("click", save, { signal }); // it may be on a link
  addEventListener("popstate", popped, { signal });
  signal.onabort = () => {
    core.beforePatch.delete(look);
    observer.disconnect();
  };
  patched();
}

export default function () {
  // A list keeps its place by itself. The browser's own adjustments would stop a smooth scroll short of its goal.
  core.addStyle("[data-live-gap]~*{overflow-anchor:none}");
  /** @type {Map<Element, AbortController>} By each list's first gap. */
  const lists = new Map();
  return {
    /** @param {HTMLElement} head */
    attach(head) {
      if (lists.has(head)) return;
      const own = new AbortController();
      lists.set(head, own);
      // There is no frame until the stylesheets have come, which say what scrolls.
      requestAnimationFrame(() => own.signal.aborted || follow(head, own.signal));
    },
    /** @param {Element} head */
    detach(head) {
      lists.get(head)?.abort();
      lists.delete(head);
    },
  };
}
