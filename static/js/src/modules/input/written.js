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
        (control.liveEdit ||
          (core.direct(control).matches("input,textarea") && control.value !== control.defaultValue)),
    )
    .map((control) => {
      const secret = isSecret(control);
      const isText = !(secret || isCheckable(control) || control.options);
      return { ...heldBy(control), control, secret, text: isText ? `${control.value ?? ""}` : "" };
    });

const style =
  ":where([data-live-unsent]){display:grid;gap:.7em;inset:1rem 1rem auto auto;max-width:20rem;max-height:50vh;padding:1em;" +
  "font:14px system-ui;white-space:pre-wrap;overflow-wrap:anywhere}" +
  ":where([data-live-unsent] p){margin:0;font-weight:700;user-select:all}";

/** @param {(control: Control) => void} announce Tells the server what a control holds. */
export function createWritten(announce) {
  /** @type {string[]} */
  const shown = [];
  /** @type {HTMLElement | undefined} */
  let panel;

  let timer = 0;

  function clearShown() {
    clearInterval(timer);
    panel?.remove();
    shown.length = 0;
  }

  /** Beside a modal dialog the panel would be inert, and inside one it goes when that does. */
  function place() {
    let focused = core.document.activeElement;
    while (focused?.shadowRoot instanceof ShadowRoot && focused.shadowRoot.activeElement)
      focused = focused.shadowRoot.activeElement;
    // Of several, the one on top has the focus.
    const parent =
      core.direct(focused)?.closest(":modal") ?? core.document.querySelector(":modal") ?? core.document.body;
    if (panel && panel.parentNode !== parent) parent.appendChild(panel).showPopover();
  }

  /** @param {string} text */
  function show(text) {
    if (!(panel && shown[0])) {
      if (!panel) core.addStyle(style);
      panel = Object.assign(core.document.createElement("div"), { role: "alert", popover: "manual" });
      panel.setAttribute("data-live-unsent", "");
      panel.append(
        "This may not have been saved:",
        Object.assign(core.document.createElement("button"), { textContent: "Dismiss", onclick: clearShown }),
      );
      place();
      timer = setInterval(place, 200);
    }
    panel.lastChild?.before(Object.assign(core.document.createElement("p"), { textContent: text }));
    shown.push(text);
  }

  /**
   * @param {Written[]} written
   * @param {boolean} [reset] Whether the form was reset as its event left. If not, its fields may still hold the text.
   */
  function restore(written, reset) {
    /** @param {Written} field */
    const isThere = ({ control, text }) => (text ? control?.checkVisibility() : control?.isConnected);
    const missing = written.filter(
      (field) => reset || (field.text && !(isThere(field) && `${field.control?.value}`.startsWith(field.text))),
    );
    if (!missing.every((field) => isThere(field) && !(field.control?.liveTyped && field.control.value))) {
      for (const { text } of missing) if (text) show(text);
      return;
    }
    for (const field of missing) {
      put(/** @type {Control} */ (field.control), field);
      announce(/** @type {Control} */ (field.control));
    }
    // An event that is still on its way may empty or remove the fields. What the user has edited by then is their affair.
    const edits = written.map((field) => field.control?.liveEdit);
    const last = core.outbox.findLast(core.needsReport);
    const again = () => restore(written.filter((field, i) => field.control?.liveEdit === edits[i]));
    if (last && written[0]) last.afterwards = [...(last.afterwards ?? []), again];
  }

  return {
    clearShown,

    /** @type {Input["giveBack"]} It waits until the form has been reset, and controls show the server's values. */
    giveBack: ({ written, reset }) => written && queueMicrotask(() => restore(written, reset)),

    /** @type {Input["textsOf"]} A change that was sent as the user left its field for a link is all but sure to run. */
    textsOf: (entries) =>
      [
        ...shown,
        ...entries
          .flatMap((entry) => (entry.sentAs && entry.listener?.send === "value" ? [] : (entry.written ?? [])))
          .map((field) => field.text),
      ]
        .filter((text) => text)
        .map((text) => ({ written: [/** @type {Written} */ ({ text })] })),
  };
}
