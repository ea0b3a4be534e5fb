// Has a virtual list scroll as if all its rows were there: keeps what is being read still, and tells the server what is on the screen.

import * as core from "../core.js";
import { boxOf } from "./shared/layout.js";
import { convert, describe, heightOf, paneOf, partsOf, stretch } from "./virtual/parts.js";

/** @typedef {import("./virtual/parts.js").Part} Part */

/** The least time between two reports, in milliseconds. */
const pause = 150;

/** The ends of a list, as in component/virtual/screen.go. */
const [atStart, atEnd] = [1, 2];

/**
 * Follows one list until the signal ends that. See "Virtual lists" in docs/protocol.md.
 * @param {HTMLElement} head Its first gap.
 * @param {AbortSignal} signal
 */
function follow(head, signal) {
  const facts = () => `${head.getAttribute("data-live-list")}`.split(" ").map(Number);
  let [name, follows, , , total, start] = facts();
  /** Of the last row that the server has asked to show. */
  let serial = 0;
  const startEdge = follows ? atEnd : start ? 0 : atStart;
  /** @type {number[] | undefined} Where the user left the list: the first row, the edge, and a clue for the server. */
  let left = history.state?.[`wirelet1.${name}`];
  if (left?.[1] && left[1] === startEdge) left = undefined;
  let clue = left?.slice(2) ?? [];

  // What was on the screen when it was last looked at.
  /** The index of the first row, with the part of it that is above the screen. */
  let first = left?.[0] ?? start;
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
  let sent = "";
  let saved = first;
  let timer = 0;

  /** Reports whether the list is drawn. */
  function measure() {
    const top = pane ? boxOf(pane).top + core.direct(pane).clientTop : 0;
    height = pane ? core.direct(pane).clientHeight : innerHeight;
    parts = partsOf(head, total).filter((part) => {
      const box = boxOf(part.element);
      part.top = box.top - top;
      part.bottom = Math.max(...part.elements.map((each) => boxOf(each).bottom || box.bottom)) - top;
      return box.height;
    });
    return parts[0];
  }

  function look() {
    if (!rowHeight || !measure()) return;
    position = positionNow();
    const part = parts.findLast(({ top }) => top <= 0.5) ?? parts[0];
    const into = Math.max(-part.top, 0);
    const { bottom } = parts[parts.length - 1];
    first =
      part.index +
      (part.isGap ? convert(part, rowHeight, into, true) : Math.min(into / (part.bottom - part.top), 0.999));
    visible = parts.filter((other) => !other.isGap && other.bottom > -1 && other.top < height);
    slack = bottom < height + 4 && (follows || !visible[0]) ? height - bottom : undefined;
    edge = follows && slack !== undefined ? atEnd : parts[0].top > -1 ? atStart : 0;
  }

  /** How far what was on the screen has moved down. */
  function drift() {
    if (!measure()) return 0;
    const last = parts[parts.length - 1];
    if (slack !== undefined) return last.bottom - height + slack;
    if (edge) return 0;
    // The middle of the first three, since a row may have moved by itself.
    const moves = visible
      .flatMap(({ element, top }) => parts.filter((part) => part.element === element).map((part) => part.top - top))
      .slice(0, 3)
      .sort((a, b) => a - b);
    if (moves.length) return moves[(moves.length - 1) >> 1];
    const part = parts.find(({ index, rows }) => index + rows > first) ?? last;
    const into = Math.min(Math.max(first - part.index, 0), part.rows);
    return part.top + (part.isGap ? convert(part, rowHeight, into, false) : into * (part.bottom - part.top));
  }

  /** Follows a change to the rows, or to their heights. */
  function arrange() {
    const [, , nextSerial, target, nextTotal] = facts();
    const jumps = nextSerial && nextSerial !== serial;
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
    size(gaps[gaps.length - 1], 1e5);
    pane = paneOf(head);
    size(gaps[gaps.length - 1]);
    const scroller = core.direct(pane) ?? window;
    scroller.addEventListener("scroll", scrolled, { signal });
    if (jumps && left) [first, edge, visible, slack] = [target + (left[0] % 1), 0, [], undefined];
    // Scrolling by script would stop a flick, so the first gap takes up what it can.
    const moved = drift();
    if (Math.abs(moved) < heightOf(gaps[0].rows, total, rowHeight) / 8 && first > gaps[0].rows) size(gaps[0], -moved);
    const top = drift();
    if (Math.abs(top) > 0.5) scroller.scrollBy({ top, behavior: "instant" });
    if (jumps && !left)
      core
        .direct(rows.find((row) => row.index === target)?.element)
        ?.scrollIntoView({ block: "nearest", behavior: "instant" });
    if (jumps) left = undefined;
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
    const detail = [Math.floor(left && clue[0] ? left[0] : first), count, edge, focused?.index ?? -1];
    // At an end the server knows which rows are meant. Elsewhere a new window may need a second look.
    const news = `${[edge ? detail.slice(1) : [detail, head.getAttribute("data-live-gap")], serial, core.session.page?.session]}`;
    if (news !== sent && (event?.type === "focusin" || !(timer || head.livePending))) {
      sent = news;
      head.dispatchEvent(new CustomEvent("wirelet:scroll", { detail: [...detail, ...clue] }));
      clue = [];
    } else if (news === sent && (edge === atEnd || saved === first)) return;
    if (timer) return;
    const from = first;
    core.showBusy(1);
    timer = setTimeout(() => {
      timer = 0;
      if (!signal.aborted) {
        if (from === first || edge === atEnd) save();
        scrolled();
      }
      core.showBusy(-1);
    }, pause);
  }

  /** Notes in the entry of the history where the user has come to rest. */
  function save() {
    const { state } = history;
    saved = first;
    if (core.session.embedded || typeof state !== "object" || core.withoutHash(location.href) !== core.address.shown)
      return;
    try {
      history.replaceState({ ...state, [`wirelet1.${name}`]: [first, edge, ...facts().slice(4)] }, "");
    } catch {} // the browser has had too many changes of the history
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
  signal.onabort = () => {
    core.beforePatch.delete(look);
    observer.disconnect();
  };
  patched();
}

export default function () {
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
