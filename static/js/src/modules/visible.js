// Tells elements when they enter and leave the viewport.

import { direct } from "../core.js";

export default function () {
  /** @type {WeakSet<Element>} */
  const visible = new WeakSet();
  const observer = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      if (isIntersecting === visible.has(target)) continue;
      if (isIntersecting) visible.add(target);
      else visible.delete(target);
      direct(target).dispatchEvent(new CustomEvent("wirelet:visible", { detail: isIntersecting }));
    }
  });
  return {
    /** @param {Element} element */
    attach: (element) => observer.observe(element),
    /** @param {Element} element */
    detach(element) {
      observer.unobserve(element);
      visible.delete(element);
    },
  };
}
