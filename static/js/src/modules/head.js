// Keeps the title and the other tags that components give the document's head.

import * as core from "../core.js";

/**
 * It is the same for tags that say the same thing, as in internal/head.
 * @param {Element} tag
 */
const keyOf = (tag) =>
  [tag.localName, ["name", "property", "rel", "type"].map((name) => tag.getAttribute(name)).find(Boolean)].join();

export default function () {
  const { head } = core.document;
  /** @type {Element[]} The page's own, for which components have others. */
  let displaced = [];

  core.document.addEventListener("wirelet:navigate", () => {
    displaced = [];
  });

  return {
    /** @type {(_: unknown, title: string) => void} Until the server has caught up with a link, it speaks of the last page. */
    title(_, title) {
      if (!core.session.page?.link) core.document.title = title;
    },

    /** @type {(_: unknown, markup: string) => void} */
    tags(_, markup) {
      const template = core.document.createElement("template");
      template.innerHTML = markup;
      const wanted = [...template.content.children];
      const keys = wanted.map(keyOf);
      for (const old of [...displaced.splice(0), ...head.children]) {
        const same = wanted.findIndex((tag) => tag.isEqualNode(old));
        if (same >= 0) wanted.splice(same, 1);
        else if (old.hasAttribute("data-live-head")) old.remove();
        else if (keys.includes(keyOf(old))) {
          displaced.push(old);
          old.remove();
        } else if (!old.isConnected) head.append(old);
      }
      head.append(...wanted);
    },
  };
}
