// Dialogs, popovers and details, as patches bring them and take them away.

import * as core from "../../core.js";
import { allIn } from "../shared/deep.js";

/**
 * Returns the focus to what opened a dialog or a popover that a patch removes, as closing it would.
 * @returns {Follower}
 */
export function followDialogs() {
  /** @type {WeakMap<EventTarget, any>} */
  const openers = new WeakMap();
  /** @type {EventTarget[]} The element that lost the focus last, and those around it. */
  let left = [];
  /** @type {Element[]} Those in use as the patch began. */
  let used = [];

  /** @param {Event} event */
  function leave(event) {
    left = event.composedPath();
  }

  /** @param {Event} event */
  function enter({ currentTarget: dialog }) {
    if (dialog && !left.includes(dialog)) openers.set(dialog, left[0]);
  }

  function begin() {
    for (const dialog of allIn(core.document, "dialog,[popover]").map(core.direct)) {
      dialog.addEventListener("focusin", enter, true);
      // The document does not hear of a move within one shadow root.
      core.direct(dialog.getRootNode()).addEventListener("focusout", leave, true);
    }
  }

  core.document.addEventListener("focusout", leave, true);

  return {
    begin,
    patching() {
      used = allIn(core.document, ":modal,:is(dialog,[popover]):focus-within");
    },
    patched() {
      begin();
      for (const dialog of used.splice(0)) {
        const opener = core.direct(openers.get(dialog));
        if (core.direct(dialog).isConnected || core.document.activeElement !== core.document.body) continue;
        (opener?.isConnected ? opener : core.direct(core.document.getElementById(opener?.id)))?.focus({
          preventScroll: true,
        });
      }
    },
  };
}

/**
 * An open details element shuts as it joins a group that has one, even if that one is about to go.
 * @returns {Follower}
 */
export function followDetails() {
  /** @type {HTMLDetailsElement[]} */
  const opened = [];
  return {
    inserted: (fragment) => opened.push(...allIn(fragment, "details[name][open]")),
    patched() {
      for (const details of opened.splice(0).reverse()) details.open = true;
    },
  };
}
