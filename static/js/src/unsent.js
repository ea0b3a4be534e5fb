// Owns what the tab's pages have left behind: events that no server acknowledged, and the text in them.
// It waits in sessionStorage until a server says that the present user is the one who wrote it.

import { address } from "./address.js";
import { stored } from "./storage.js";

const key = "wirelet.unsent";

/** @type {Unsent[]} From earlier pages, oldest first. */
export const earlier = stored(key)?.pages ?? [];

/**
 * The record of the present page, if it needs one.
 * @param {User | undefined} user
 * @param {UnsentEvent[]} events
 * @returns {Unsent[]}
 */
export const recordOf = (user, events) =>
  user && events[0]
    ? [{ user: { owner: user.owner, since: user.since }, url: address.shown, time: Date.now(), events }]
    : [];

/**
 * Stores the earlier pages' records, and any more. It reports whether all of those are now stored.
 * @param {Unsent[]} more
 */
export function saveUnsent(...more) {
  const pages = [...earlier, ...more];
  stored(key, null); // so that an older record cannot pass for this one
  return !pages[0] || !!stored(key, { pages });
}
