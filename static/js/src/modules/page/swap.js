// Takes the client from one page to the next: within its session, to a session that takes over its connection, or to a new one.

import * as core from "../../core.js";
import { prepareGraft } from "./graft.js";

/** Whether the server has yet to say that it has caught up with the last link. */
export const isBehind = () => core.session.page?.link || core.session.awaited;

/**
 * Tells the server that the page of a link is shown, or that it never will be.
 * @param {boolean} shown
 * @param {number} number
 */
export function tell(shown, number) {
  if (core.isWelcomed()) core.send(`[${shown ? 5 : 6},${core.patches.applied},${number}]`);
}

/**
 * Readies a page. It returns the function that shows it, unless it needs a full load after all.
 * @param {Document} page
 * @param {Stamp} stamp
 * @param {Module} [mover] For a page of the same session.
 */
export function prepareSwap(page, stamp, mover) {
  if (!mover) return () => leaveSession(page, stamp);
  for (const template of page.querySelectorAll("[data-live-page]")) template.remove();
  const graft = !core.tree.merging && prepareGraft(page, stamp.stays ?? [], mover);
  return graft && (() => stayInSession(graft, stamp));
}

/**
 * @param {Document} page
 * @param {Stamp} stamp
 */
function leaveSession(page, { follows }) {
  // The next page may be another user's, so text goes there as it would through a full load.
  core.earlier.push(...core.recordOf(core.session.page, core.getInput()?.textsOf(core.outbox) ?? []));
  core.getInput()?.clearShown();
  // Only a new connection can say whose such text is, or go on while a handler of the old page runs.
  const handsOver = !!follows && core.isWelcomed() && !core.tree.merging && !core.outbox[0] && !core.earlier[0];
  if (handsOver) tell(true, follows);
  else core.disconnect(true);
  const left = core.outbox.splice(0);
  for (const entry of left) core.finish(entry, false);
  for (const node of core.nodes.values()) {
    core.getInput()?.unwatch(node);
    // Its number is about to be another node's, and a field sends a change as it is removed.
    core.direct(/** @type {Element} */ (node)).removeAttribute?.("data-on");
  }
  core.nodes.clear();
  core.roots.length = 0;
  // Numbered while inert: no custom element has yet had the chance to add children.
  core.start(undefined, page, handsOver);
  core.ignoringFocus(() => core.document.body.replaceWith(page.body));
  if (left.some((entry) => entry.element && !entry.sentAs)) core.tell("lost", "");
}

/**
 * @param {() => void} graft
 * @param {Stamp} stamp
 */
function stayInSession(graft, { link, flash, held, styles }) {
  const own = /** @type {Stamp} */ (core.session.page);
  Object.assign(own, { link, flash, styles });
  // A hello that has been sent names the last page.
  if (core.isWelcomed()) tell(true, /** @type {number} */ (link));
  else core.retry(0);
  // What the last page has kept must not reach this one, should it have to be mounted afresh.
  const hold = () => (own.link === link ? core.keep(held) : core.document.removeEventListener("wirelet:patch", hold));
  core.document.addEventListener("wirelet:patch", hold);
  hold();
  core.ignoringFocus(graft);
  for (const node of core.nodes.values()) if (!core.direct(node).isConnected) core.getInput()?.unwatch(node);
  // An event that could not even be sent is lost with its element.
  for (const entry of core.outbox)
    if (!entry.sentAs && !core.direct(entry.element)?.isConnected) entry.node = entry.element && -1;
}
