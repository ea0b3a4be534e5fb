// Lets CSS animate an element with data-animate as it comes, goes and moves.

import * as core from "../../core.js";
import { allIn } from "../shared/deep.js";
import { capture } from "../shared/events.js";
import { isGone } from "../shared/gone.js";
import { boxOf } from "../shared/layout.js";

/** How long a press holds everything still, in milliseconds, should its end go unheard. */
const longestPress = 1000;

export function createMotion() {
  /** @type {Map<unknown, DOMRect>} Where each was before the present change, by its name. */
  let boxes = new Map();
  /** @type {Set<Element>} They are the server's no more, and stay until their animations end. */
  const leaving = new Set();
  /** @type {Element[]} Those whose animations have just ended. Many may go at once. */
  const left = [];
  /** @type {Element[]} */
  let measured = [];
  /** @type {Animation[]} Paused, so that what is pressed is still there when the press ends. */
  const paused = [];
  let pressed = 0;

  /** @returns {HTMLElement[]} */
  const animated = () => (matchMedia("(prefers-reduced-motion)").matches ? [] : allIn(core.document, "[data-animate]"));

  /** @param {Element} element An element that takes another's name takes its place too. */
  function nameOf(element) {
    if (!leaving.has(element))
      element.liveName = core.attributeOf(element, "data-live-key") ?? core.attributeOf(element, "id") ?? element;
    return element.liveName;
  }

  /**
   * Sets an attribute, and resolves once the animations that this starts have ended.
   * @param {Element} element
   * @param {string} attribute
   */
  function animate(element, attribute) {
    const own = core.direct(element);
    own.setAttribute(attribute, "");
    const ending = own.getAnimations().filter((each) => each.effect?.getComputedTiming().endTime !== Infinity);
    return Promise.allSettled(ending.map((animation) => animation.finished));
  }

  function measure() {
    for (const element of measured) element.liveStays = false;
    measured = animated();
    boxes = new Map(measured.map((element) => [nameOf(element), boxOf(element)]));
    for (const element of measured) element.liveStays = true;
  }

  /** @param {Element} element */
  function remove(element) {
    leaving.delete(element);
    core.direct(element).remove();
  }

  function removeLeft() {
    measure();
    left.splice(0).forEach(remove);
    glide();
  }

  /** @param {boolean} [atOnce] */
  function leave(atOnce) {
    const names = new Set(measured[0] && animated().flatMap((each) => (isGone(each) ? [] : nameOf(each))));
    for (const element of measured) {
      const own = core.direct(element);
      if (!isGone(element) || isGone(core.parentOf(element))) continue; // or it goes with its parent
      // A modal dialog would keep the page inert.
      if (atOnce || names.has(element.liveName) || own.matches(":modal,:has(:modal)")) remove(element);
      else if (!leaving.has(element)) {
        leaving.add(element);
        own.setAttribute("inert", "");
        for (const part of [element, ...own.querySelectorAll("*")])
          for (const name of ["id", "name", "required", "data-on", "data-live-key"])
            core.direct(part).removeAttribute(name);
        animate(element, "data-leaving").then(() => left.push(element) === 1 && queueMicrotask(removeLeft));
      }
    }
  }

  function glide() {
    for (const element of animated()) {
      const own = core.direct(element);
      const [before, now] = [boxes.get(nameOf(element)), boxOf(element)];
      if (!now.width || own.matches("[data-dragged],[data-leaving]")) continue;
      if (!before?.width) animate(element, "data-entering").then(() => own.removeAttribute("data-entering"));
      else if (Math.hypot(before.x - now.x, before.y - now.y) > 1) {
        const { transitionDuration, transitionTimingFunction } = getComputedStyle(element);
        // It adds to a move that is under way, so a page that keeps changing never starts one over.
        own.animate(
          { translate: [`${before.x - now.x}px ${before.y - now.y}px`, "0 0"] },
          {
            duration: Number.parseFloat(transitionDuration) * 1000,
            easing: transitionTimingFunction.split(/,(?![^(]*\))/)[0],
            composite: "add",
          },
        );
      }
    }
    if (pressed) pause();
  }

  function pause() {
    for (const animation of animated().flatMap((element) => core.direct(element).getAnimations())) {
      if (animation.playState !== "running") continue;
      animation.pause();
      paused.push(animation);
    }
  }

  function unpause() {
    clearTimeout(pressed);
    pressed = 0;
    for (const animation of paused.splice(0)) if (animation.playState === "paused") animation.play();
  }

  capture("pointerdown", () => {
    clearTimeout(pressed);
    pressed = setTimeout(unpause, longestPress);
    pause();
  });
  for (const type of ["pointerup", "pointercancel"]) capture(type, unpause);

  return { measure, leave, glide, unpause };
}
