// Keeps an acknowledged event looking pending until the loads that it set off have answered.

import * as core from "../core.js";

/** How long at most. The server lets go as soon, but may be out of reach by then. */
const patience = 3000;

export default function () {
  /** @type {Map<Entry, {timer: number, session: string | undefined}>} */
  const held = new Map();

  /** @param {Entry} entry */
  function end(entry) {
    clearTimeout(held.get(entry)?.timer);
    held.delete(entry);
    core.mark(entry, -1);
    core.showBusy(-1);
  }

  /**
   * Runs before the patch that acknowledges these events, and again if a cut has that patch sent twice.
   * @param {Entry["sentAs"][]} numbers
   */
  function hold(numbers) {
    for (const entry of core.outbox) {
      if (!numbers.includes(entry.sentAs) || held.has(entry)) continue;
      held.set(entry, { timer: setTimeout(end, patience, entry), session: core.session.page?.session });
      core.mark(entry, 1);
      core.showBusy(1);
    }
  }

  /**
   * @param {unknown} _
   * @param {Entry["sentAs"][]} numbers
   */
  function release(_, numbers) {
    for (const entry of held.keys()) if (numbers.includes(entry.sentAs)) end(entry);
  }

  /** Another session has loaded all that it shows, and knows nothing of these events. */
  function releaseOrphans() {
    for (const [entry, { session }] of held) if (session !== core.session.page?.session) end(entry);
  }

  for (const type of ["wirelet:patch", "wirelet:navigate"]) core.document.addEventListener(type, releaseOrphans, true);

  return { hold, release };
}
