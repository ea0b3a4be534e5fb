// Reconciles the DOM as it stands with a whole render from the server, keeping
// every node that it can. It serves a page that is mounted afresh or reloaded, and a
// component whose DOM someone else has changed.

import * as core from "../core.js";
import { createMorph } from "./merge/morph.js";
import { createReplay } from "./merge/replay.js";
import { createTyping } from "./merge/typing.js";

/** How long an earlier page's text waits for its user to sign in again, in milliseconds. */
const patience = 24 * 3600000;

export default function () {
  const morph = createMorph();
  const typing = createTyping();
  const replay = createReplay();

  /** @type {{stranger?: boolean, ended?: boolean} | undefined} Set while a page is being mounted afresh. */
  let fresh;
  /** @type {Typed[] | undefined} Set while what earlier pages left waits for this one to be merged. */
  let restoring;

  /**
   * Forgets the old session. It reports whether the page can go on in place.
   * @param {Notice} notice
   */
  function restart(notice) {
    if (!core.session.embedded && `${notice.roots}` !== `${core.roots.map((root) => root.localName)}`) {
      core.reload(!notice.stranger, { merger: module });
      return false;
    }
    core.flush();
    replay.note();
    for (const entry of core.outbox) entry.sentAs = undefined;
    if (!fresh) morph.changed = false;
    fresh = { stranger: notice.stranger || fresh?.stranger, ended: notice.ended || fresh?.ended };
    core.nodes.clear();
    core.setMerging(notice.roots?.length ?? 0);
    return true;
  }

  /**
   * @param {number} holderId
   * @param {number} target
   */
  function merge(holderId, target) {
    const holder = /** @type {DocumentFragment} */ (core.nodes.get(holderId));
    const old = /** @type {Element | undefined} */ (target < 0 ? core.roots[-target - 1] : core.nodes.get(target));
    const unnumbered = core.tree.merging > 0 && !!old && core.roots.includes(old);
    core.nodes.delete(holderId);
    for (const callback of core.beforeMerge) callback();
    // With no target, the nodes stay in their holder, where patches find them and nobody sees them.
    if (old?.parentNode) morph.root(old, holder, { unknown: unnumbered && !fresh, afresh: !!fresh });
    if (unnumbered) core.setMerging(core.tree.merging - 1);
  }

  /** Sends the session, in order: typed text, chosen files, the events of earlier pages, and this page's own. */
  function catchUp() {
    const how = fresh;
    fresh = undefined;
    core.outbox.push(...core.delayed.splice(0));
    const waiting = core.outbox.splice(0);
    const [kept, lost] = how
      ? replay.sort(waiting, { ...how, changed: morph.changed })
      : [waiting, /** @type {UnsentEvent[]} */ ([])];
    // Events that have their numbers keep their places.
    if (kept[0]?.sentAs) core.outbox.push(...kept.splice(0));
    const typed = restoring;
    restoring = undefined;
    if (typed) {
      typing.restore(typed);
      const [again, left] = replay.unpack(takeEarlier());
      kept.unshift(...again);
      lost.unshift(...left);
    }
    if (how ? !how.stranger : typed?.[0]) typing.resend(kept);
    if (how) core.document.dispatchEvent(new CustomEvent("wirelet:remount", { detail: { sameUser: !how.stranger } }));
    core.outbox.push(...kept);
    replay.report(lost);
  }

  /** Takes the earlier pages that are this user's, and keeps those whose user may yet come back. */
  function takeEarlier() {
    const [load] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
    // With no Identity any cookie that changes makes a stranger. Such a one is shown the text of the page that was just
    // reloaded, as they would be if it were mounted afresh in place.
    /** @param {Unsent} page */
    const wasReloaded = (page) =>
      load?.type === "reload" && page.url === load.name.split("#")[0] && page.time > performance.timeOrigin - 10000;
    /** @param {Unsent} page */
    const isDue = (page) =>
      /same|ended/.test(`${page.relation}`) || (page.relation === "stranger" && wasReloaded(page));
    const pages = core.earlier.splice(0);
    core.earlier.push(
      ...pages.filter((page) => !isDue(page) && page.relation !== "other" && Date.now() - page.time < patience),
    );
    core.saveUnsent();
    return pages.filter(isDue);
  }

  // Ahead of any listener that makes an event, which would send the old session's along with it.
  core.document.addEventListener("wirelet:patch", () => !core.tree.merging && (fresh || restoring) && catchUp(), true);

  /**
   * Brings back what the tab's earlier pages left. The present transport must have been given no event yet.
   * @param {Typed[]} typed From the page before a reload.
   * @param {string[]} [relations] How the user of each earlier page stands to the present one.
   */
  function restore(typed, relations) {
    for (const [i, page] of core.earlier.entries()) page.relation = relations?.[i];
    restoring = [...(restoring ?? []), ...typed];
    if (!core.tree.merging && !fresh) catchUp();
  }

  const module = { restart, merge, restore, pack: replay.pack };
  return module;
}
