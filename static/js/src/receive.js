// Deals with a patch as it arrives: applies it, confirms it, and asks for what it could not change.

import { noteConnected } from "./connection.js";
import { document } from "./direct.js";
import { tree } from "./nodes.js";
import { acknowledgeTo, askForRepair, confirm, showBusy, transmit, unconfirmed } from "./outbox.js";
import { apply, patches, prepare } from "./patch.js";

/** @type {Set<number>} The nodes that need repair. */
export const needRepair = new Set();

/** How many patches in a row have needed repair. */
let failedPatches = 0;
let confirmTimer = 0;

export function askForRepairs() {
  needRepair.forEach(askForRepair);
  // A root that was never numbered is asked for until it has come.
  if (!tree.merging) needRepair.clear();
}

/**
 * @param {any[]} message
 * @param {number} size
 * @param {() => boolean} isCurrent Whether the transport and the session that it came from are still the page's.
 */
export async function receivePatch(message, size, isCurrent) {
  const [patch, acknowledged] = message;
  if (!isCurrent()) return;
  if (!(patch > patches.applied)) {
    if (acknowledged) acknowledgeTo(acknowledged);
    confirm();
    return;
  }
  const at = await prepare(message);
  if (!isCurrent()) return;
  const wasMerging = tree.merging;
  const result = apply(message, at);
  showBusy(1);
  acknowledgeTo(acknowledged);
  document.dispatchEvent(new Event("wirelet:patch"));
  if (wasMerging && !tree.merging) {
    needRepair.clear();
    transmit();
    noteConnected();
  }
  // A repair can fail too, and must not be asked for without end.
  failedPatches = result.broken.length && failedPatches + 1;
  if (!tree.merging && failedPatches < 20) {
    for (const id of result.broken) needRepair.add(id);
    askForRepairs();
  }
  // Each event confirms a patch. With no events, confirm after 8 patches, after a large one, or after a second.
  clearTimeout(confirmTimer);
  if (unconfirmed() >= 8 || size > 16000) confirm();
  confirmTimer = setTimeout(confirm, 1000);
  for (const call of result.calls) {
    try {
      await call();
    } catch (problem) {
      reportError(problem);
    }
  }
  showBusy(-1);
}
