// Asks the user before what they have not saved is left behind: with its page, or with its dialog.

import * as core from "../../core.js";
import { around } from "../shared/deep.js";

/** @param {Element} form */
export const hasUnseenEdit = (form) =>
  [...core.outbox, ...core.delayed].some((entry) => entry.listener?.send === "bind" && entry.marked.includes(form));

/**
 * Returns the function that has a form's dialogs ask too.
 * @param {Set<Element>} forms
 */
export function createGuard(forms) {
  /** The user has agreed to leave, so a fallback to a full load does not ask again. */
  let agreed = false;
  /** @type {HTMLDialogElement | undefined} The user has just declined to close it. A browser lets a page refuse only once. */
  let declined;
  /** @type {EventTarget | undefined} The user has agreed to close it, by the key that is going down. */
  let closing;

  /**
   * What to ask, if anything is unsaved.
   * @param {unknown} [dialog] Only what is in this counts.
   */
  const question = (dialog) =>
    [...forms]
      .filter(
        (form) =>
          (core.attributeOf(form, "data-dirty") !== null || hasUnseenEdit(form)) &&
          (!dialog || around(form).includes(dialog)),
      )
      .map((form) => core.attributeOf(form, "data-guard"))
      .find((text) => text);

  /**
   * Cancels an event unless the user agrees, and reports whether they were asked and did.
   * @param {Event} event
   * @param {unknown} [dialog]
   */
  function ask(event, dialog) {
    const text = !event.defaultPrevented && event.cancelable && question(dialog);
    if (!text) return false;
    if (confirm(text)) return true;
    event.preventDefault();
    return false;
  }

  core.document.addEventListener("wirelet:leave", (event) => {
    agreed = ask(event);
  });
  addEventListener("beforeunload", (event) => {
    // With no socket, it is the client that leaves: for a new build, which keeps the text, or for another user.
    if (question() && !agreed && !(core.session.leaving && !core.isWelcomed())) event.preventDefault();
  });
  addEventListener("input", () => {
    agreed = false;
  });
  addEventListener("keydown", (event) => {
    closing = undefined;
    if (event.key !== "Escape" || event.isComposing || !declined?.matches(":focus-within")) return;
    if (!declined.querySelector(":modal,:popover-open") && ask(event, declined)) closing = declined;
  });

  /** @param {any} event Escape, a click beside the dialog, or a button's command. */
  function dismiss(event) {
    const dialog = event.currentTarget;
    if (event.target !== dialog || dialog === closing || (event.command ?? "close") !== "close") return;
    ask(event, dialog);
    declined = event.defaultPrevented ? dialog : undefined;
    if (declined) event.stopImmediatePropagation();
  }

  /** @param {any} event */
  function submit(event) {
    const form = event.currentTarget;
    // The browser posts the form itself, so what is in it is not left behind.
    if (event.submitter?.formMethod !== "dialog") agreed = !!event.submitter?.matches("[formaction],[formmethod]");
    else ask(event, core.direct(form).closest("dialog") ?? form);
  }

  /** @param {Element} form */
  return (form) => {
    if (!core.attributeOf(form, "data-guard")) return;
    core.direct(form).addEventListener("submit", submit);
    for (const dialog of around(form).filter((element) => element instanceof HTMLDialogElement)) {
      for (const type of ["cancel", "command"]) dialog.addEventListener(type, dismiss, true);
    }
  };
}
