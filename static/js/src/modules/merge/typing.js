// Brings what the user has typed to a session that has not seen it.

/** @param {Core} core */
export function createTyping(core) {
  /** @param {Listener | undefined} listener */
  const isEdit = (listener) =>
    listener?.send === "bind" || (listener?.send === "value" && listener.types[0] === "input");

  /**
   * Sends a control's value to its listeners. No other handler runs, since the user has not acted.
   * @param {Element} control
   */
  function announce(control) {
    for (const listener of core.listenersOf(control)) {
      if (isEdit(listener)) core.input()?.fire(control, listener, { type: "input", target: control });
    }
  }

  /** @param {Entry[]} waiting Events that will bring their own controls' values. */
  function resend(waiting) {
    const covered = new Set(waiting.flatMap((entry) => entry.controls ?? []));
    for (const node of core.nodes.values()) {
      const control = /** @type {Element} */ (node);
      if (control.liveTyped && !covered.has(control)) announce(control);
    }
    core.flush();
  }

  /** @param {Typed[]} typed From before a reload. */
  function restore(typed) {
    const controls = /** @type {Control[]} */ ([...document.querySelectorAll("input,textarea,select")]);
    for (const { index, type, name, values, checked } of typed) {
      const checkable = type === "checkbox" || type === "radio";
      /** @param {Control | undefined} other */
      const fits = (other) => other?.type === type && other.name === name && (!checkable || other.value === values[0]);
      // The new build may have moved the field, but text must never land in another one.
      const alike = controls.filter(fits);
      const control = alike.length === 1 ? alike[0] : controls[index];
      if (!fits(control) || control.liveTyped) continue;
      if (checkable) control.checked = checked;
      else if (control.localName === "select") {
        for (const option of control.options) option.selected = values.includes(option.value);
      } else control.value = values[0];
      control.liveTyped = true;
      control.liveEdit = {};
      announce(control);
    }
  }

  return { isEdit, resend, restore };
}
