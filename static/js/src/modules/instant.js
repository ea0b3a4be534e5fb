// Shows what pending events will do, laid over the server's last render, and takes that away as each is answered.
// Patches go on underneath: what they change of something covered waits until it is uncovered.

import * as core from "../core.js";
import { createArrows } from "./instant/arrows.js";
import { cover } from "./instant/cover.js";
import { createDragging } from "./instant/drag.js";
import { reportModal, showModal } from "./instant/modal.js";
import { createMotion } from "./instant/motion.js";
import { createRows } from "./instant/rows.js";
import { caseOf, holds } from "./instant/values.js";
import { capture, swallow } from "./shared/events.js";
import { boxOf } from "./shared/layout.js";
import { nearest } from "./shared/nearest.js";

/**
 * What a pending event shows.
 * @typedef {object} Effect
 * @property {number} marks How many reasons it has to look pending.
 * @property {string[]} [writing] The case that it writes.
 * @property {[Element, Covering][]} [looks]
 */

export default function () {
  const input = /** @type {Input} */ (core.getInput());
  /** @type {Map<string, Set<Element>>} By option, the elements with a listener that has it. */
  const listening = new Map(["when", "modal", "sort", "arrows", "target"].map((option) => [option, new Set()]));
  /** @type {Map<Entry, Effect>} Oldest first. */
  const effects = new Map();
  let due = false;

  /**
   * The listeners that have an option.
   * @param {string} option
   * @returns {any[]} Each with its element first.
   */
  const having = (option) =>
    [...(listening.get(option) ?? [])].flatMap((element) =>
      core
        .listenersOf(element)
        .flatMap((listener) => (option in listener && core.direct(element).isConnected ? [[element, listener]] : [])),
    );

  const writes = () => [...effects].flatMap(([{ done }, { writing }]) => (done || !writing ? [] : [writing]));

  const motion = createMotion();
  const rows = createRows(() => having("sort"));
  const dragging = createDragging(rows, show, motion.unpause);
  const arrows = createArrows(() => having("arrows"), show);
  const observer = new MutationObserver(show);

  /** @param {boolean} [bare] Whether to show the server's render alone, for a merge to compare. */
  function paint(bare) {
    /** @type {Map<Element, Covering>} */
    const wanted = new Map();
    /** @type {(element: Element, over?: Covering, under?: Covering) => unknown} */
    const lay = (element, over, under) => wanted.set(element, { ...under, ...wanted.get(element), ...over });
    const dialogs = having("modal");
    for (const [dialog, listener] of dialogs) {
      observer.observe(dialog, { attributeFilter: ["open"] });
      if (!bare) reportModal(dialog, listener);
      lay(dialog, { open: core.attributeOf(dialog, "open") });
    }
    const pending = bare ? [] : writes();
    const shown = bare ? [] : [...effects];
    for (const [element, listener] of pending[0] ? having("when") : []) {
      const cases = core.listenersOf(element).map((each) => caseOf(element, each)[0]);
      if (listener.modal || !pending.some(([variable]) => cases.includes(variable))) continue;
      const [attributes, own] = JSON.parse(listener.when);
      lay(element, holds(caseOf(element, listener), pending) === !listener.unless && attributes, own);
    }
    for (const [, { looks }] of shown) for (const look of looks ?? []) lay(...look);
    if (!bare) for (const look of arrows()) lay(...look);
    core.ignoringFocus(() => {
      motion.leave(bare);
      rows.arrange(
        [
          ...shown.flatMap(([{ element, listener, payload }]) =>
            listener?.sort === undefined ? [] : /** @type {any} */ ([[element, ...JSON.parse(`${payload}`)]]),
          ),
          ...dragging(bare),
        ],
        lay,
      );
      cover(wanted);
    });
    // Last, since it moves the focus to what shows by then. A dialog that closes gives the focus back before the next takes it.
    for (const open of bare ? [] : [false, true])
      for (const [dialog, listener] of dialogs)
        if (holds(caseOf(dialog, listener), pending) === open) showModal(dialog, open);
  }

  /** Paints between patches. */
  function show() {
    due = false;
    motion.measure();
    paint();
    motion.glide();
  }

  function showSoon() {
    if (!due) queueMicrotask(() => due && show());
    due = true;
  }

  /**
   * @param {Entry} entry
   * @param {number} change
   */
  function mark(entry, change) {
    const { element, listener } = entry;
    if (!element || !listener || (change < 0 && !effects.has(entry))) return;
    const effect = effects.get(entry) ?? { marks: 0, ...effectOf(element, listener) };
    effect.marks += change;
    if (!(effect.writing || effect.looks?.[0] || "sort" in listener)) return;
    if (effect.marks > 0) effects.set(entry, effect);
    else effects.delete(entry);
    showSoon();
  }

  /**
   * @param {Element} element
   * @param {Listener} listener
   */
  function effectOf(element, listener) {
    const writing = caseOf(element, listener);
    /** @type {[Element, Covering][]} */
    const looks = [];
    // A selector that matches nothing must not keep the event from the server.
    try {
      for (const [selector, attributes] of JSON.parse(`[${listener.meanwhile ?? ""}]`))
        looks.push([nearest(element, selector), attributes]);
    } catch (problem) {
      reportError(problem);
    }
    return { writing: writing[0] ? writing : undefined, looks };
  }

  /** @param {Event} event */
  function hearOutside(event) {
    for (const [element, listener] of having("target")) {
      if (listener.target !== "outside" || !listener.eventTypes.includes(event.type)) continue;
      const writing = caseOf(element, listener);
      const isShown = boxOf(element).width || getComputedStyle(element).display === "contents";
      if (isShown && !event.composedPath().includes(element) && !(writing[2] && holds(writing, writes())))
        input.hear(element, listener, event);
    }
  }

  /** @type {Element} */
  let clicked = core.document.body;
  // The first half of a double click may have hidden its row, and the second is not meant for the next.
  capture("click", (event) => {
    if (event.detail === 2 && effects.size && !boxOf(clicked).width) swallow(event);
    clicked = event.composedPath()[0];
  });
  core.onMark.add(mark);
  core.beforePatch.add(motion.measure);
  core.beforeMerge.add(() => paint(true));
  // The elements module comes between these two, and may scroll.
  capture("wirelet:patch", () => {
    due = false;
    paint();
  });
  core.document.addEventListener("wirelet:patch", motion.glide);
  // The new session has other names for its cases.
  capture("wirelet:remount", () => {
    for (const [{ element, listener }, effect] of effects)
      if (effect.writing && element && listener) effect.writing = caseOf(element, listener);
    showSoon();
  });

  /** @param {Event} event A finger that drags must not scroll. */
  const holdStill = (event) => dragging()[0] && event.preventDefault();

  /**
   * @param {Element} element
   * @param {Listener[]} listeners
   */
  function attach(element, listeners = core.listenersOf(element)) {
    for (const [option, elements] of listening) {
      if (listeners.some((listener) => option in listener)) elements.add(element);
      else elements.delete(element);
    }
    for (const { target, eventTypes, sort } of listeners) {
      if (target === "outside") for (const type of eventTypes) capture(type, hearOutside);
      // A browser asks only a listener that was there before the touch began.
      if (sort !== undefined) core.direct(element).addEventListener("touchmove", holdStill);
    }
    if (listeners.some((listener) => listener.modal || (listener.when && effects.size))) showSoon();
  }

  // The page may have been in use for a while, if a cut kept this module from it.
  for (const node of core.nodes.values()) if (node instanceof Element) attach(node);
  for (const entry of [...core.outbox, ...core.delayed]) mark(entry, 1);

  return { attach, detach: (/** @type {Element} */ element) => attach(element, []) };
}
