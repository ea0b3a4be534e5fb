// Brings what the user has typed to a session that has not seen it.

import * as core from "../../core.js";
import { rowOf } from "./finder.js";

export function createTyping() {
  /** @param {Entry[]} waiting Events that will bring their own controls' values. */
  function resend(waiting) {
    const covered = new Set(waiting.flatMap((entry) => entry.controls ?? []));
    for (const node of core.nodes.values()) {
      const control = /** @type {Element} */ (node);
      if (control.liveTyped && !covered.has(control)) core.getInput()?.announce(control);
    }
    core.flush();
  }

  /** @param {Typed[]} typed From before a reload. The session has yet to be told of it. */
  function restore(typed) {
    const controls = core.getInput()?.allControls() ?? [];
    for (const held of typed) {
      const { index, form, type, name, values } = held;
      const checkable = type === "checkbox" || type === "radio";
      /** @param {Control | undefined} other */
      const fits = (other) =>
        other?.type === type &&
        other.name === name &&
        (!rowOf(form) || rowOf(core.direct(core.formOf(other))?.getAttribute("data-on")) === rowOf(form)) &&
        (!checkable || other.value === values[0]);
      // The new build may have moved the field, but text must never land in another one.
      const alike = controls.filter(fits);
      const control = alike.length === 1 ? alike[0] : controls[index];
      if (!fits(control) || control.liveTyped) continue;
      core.getInput()?.put(control, held);
    }
  }

  return { resend, restore };
}
