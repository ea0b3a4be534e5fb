// Keeps a dialog and the value of dom.Modal in step, both ways.

import * as core from "../../core.js";

/**
 * Writes the value, if something else has opened or closed the dialog.
 * The close event would come too late for that: by then the user may have opened it again.
 * @param {HTMLDialogElement} dialog
 * @param {Listener} listener The two after it write false and true.
 */
export function reportModal(dialog, listener) {
  if (dialog.liveOpen !== !dialog.open) return;
  core.enqueue(dialog, core.listenersOf(dialog)[listener.index + (dialog.open ? 2 : 1)]);
  core.flush();
}

/**
 * @param {HTMLDialogElement} dialog
 * @param {boolean} open
 */
export function showModal(dialog, open) {
  if (!open) dialog.close();
  else if (!dialog.matches(":modal")) {
    dialog.open = false; // the server's HTML has it open, but not as a modal
    dialog.showModal();
  }
  dialog.liveOpen = dialog.open;
}
