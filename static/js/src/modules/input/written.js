// Gives back the text of an event that did not go through: into its fields, or else on show.

import * as core from "../../core.js";
import { isCheckable } from "./controls.js";
import { heldBy, isSecret, put } from "./fields.js";

/**
 * What the user has entered in these controls.
 * @param {Iterable<Element>} controls
 * @returns {Written[]}
 */
export const writtenIn = (controls) =>
  /** @type {Control[]} */ ([...controls])
    .filter(
      (control) =>
        !/file|hidden/.test(control.type) &&
        (control.liveTyped || (control.matches("input,textarea") && control.value !== control.defaultValue)),
    )
    .map((control) => {
      const secret = isSecret(control);
      const isText = !(secret || isCheckable(control) || control.options);
      return { ...heldBy(control), control, secret, text: isText ? `${control.value ?? ""}` : "" };
    });

const style =
  ":where([data-live-unsent]){inset:1rem 1rem auto auto;max-width:min(24rem,80vw);max-height:50vh;padding:1em;" +
  "border:1px solid;border-radius:.5em;font:14px system-ui;white-space:pre-wrap;overflow-wrap:anywhere}" +
  ":where([data-live-unsent] p){margin:.8em 0;padding-left:.6em;border-left:3px solid;user-select:all}";

/** @param {(control: Control) => void} announce Tells the server what a control holds. */
export function createWritten(announce) {
  /** @type {string[]} */
  const shown = [];
  /** @type {HTMLElement | undefined} */
  let panel;

  function clearShown() {
    panel?.remove();
    shown.length = 0;
  }

  /** @param {string} text */
  function show(text) {
    if (!panel?.isConnected) {
      if (!panel) core.addStyle(style);
      panel = document.createElement("div");
      panel.role = "alert";
      panel.setAttribute("data-live-unsent", "");
      panel.popover = "manual"; // above any dialog
      const button = document.createElement("button");
      button.textContent = "Dismiss";
      button.onclick = clearShown;
      panel.append("What you wrote may not have been saved:", button);
      document.body.append(panel);
      panel.showPopover();
    }
    const block = document.createElement("p");
    block.textContent = text;
    panel.lastChild?.before(block);
    shown.push(text);
  }

  /**
   * @param {Written[]} written
   * @param {boolean} [reset] Whether the form was reset as its event left. If not, its fields may still hold the text.
   */
  function restore(written, reset) {
    const missing = written.filter(
      ({ control, text }) => reset || (text && !(control?.isConnected && `${control.value}`.startsWith(text))),
    );
    if (missing.every(({ control }) => control?.isConnected && !(control.liveTyped && control.value))) {
      for (const field of missing) {
        put(/** @type {Control} */ (field.control), field);
        announce(/** @type {Control} */ (field.control));
      }
    } else for (const { text } of missing) if (text) show(text);
  }

  return {
    clearShown,

    /** @type {Input["giveBack"]} It waits until the form has been reset, and controls show the server's values. */
    giveBack: ({ written, reset }) => written && queueMicrotask(() => restore(written, reset)),

    /** @type {Input["textsOf"]} */
    textsOf: (entries) =>
      [...shown, ...entries.flatMap((entry) => entry.written ?? []).map((field) => field.text)]
        .filter((text) => text)
        .map((text) => ({ written: [/** @type {Written} */ ({ text })] })),
  };
}
