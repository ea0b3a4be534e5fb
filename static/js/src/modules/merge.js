// Reconciles the DOM as it stands with a whole render from the server, keeping
// every node that it can. It serves a page that is mounted afresh, and a
// component whose DOM someone else has changed.

import { createMorph } from "./merge/morph.js";
import { createTyping } from "./merge/typing.js";

/** @param {Core} core */
export default function (core) {
  const { nodes, outbox, patches, roots, session, tree } = core;
  const morph = createMorph(core);
  const typing = createTyping(core);

  /** @type {{replayable: Entry[], resend: boolean} | undefined} Set while a page is being mounted afresh. */
  let fresh;
  /** @type {(() => void)[]} */
  const whenMerged = [];

  /** @param {Entry[]} entries */
  function lose(entries) {
    for (const entry of entries) core.finish(entry, false);
    const lost = entries.find((entry) => entry.element && !entry.listener?.quiet && !typing.isEdit(entry.listener));
    if (lost) core.tell("lost", "", lost.element);
  }

  /**
   * Forgets the old session. It reports whether the page can go on in place.
   * @param {Notice} notice
   */
  function restart(notice) {
    if (!session.embedded && `${notice.roots}` !== `${roots.map((root) => root.localName)}`) {
      core.reload(!notice.stranger);
      return false;
    }
    core.flush();
    const entries = [...(fresh?.replayable ?? []), ...outbox.splice(0)];
    // An event that was sent may have run, and what came after it may depend on it.
    const replay = !notice.stranger && !entries.some((entry) => entry.number);
    if (!replay) lose(entries.splice(0));
    fresh = { replayable: entries, resend: !notice.stranger };
    nodes.clear();
    morph.changed = false;
    core.setMerging(notice.roots?.length ?? 0);
    return true;
  }

  /**
   * @param {number} holderId
   * @param {number} target
   */
  function merge(holderId, target) {
    const holder = /** @type {DocumentFragment} */ (nodes.get(holderId));
    const old = /** @type {Element | undefined} */ (target < 0 ? roots[-target - 1] : nodes.get(target));
    const unnumbered = tree.merging > 0 && !!old && roots.includes(old);
    nodes.delete(holderId);
    // With no target, the nodes stay in their holder, where patches find them and nobody sees them.
    if (old?.parentNode) morph.root(old, holder, { unknown: unnumbered && !fresh, afresh: !!fresh });
    if (unnumbered) core.setMerging(tree.merging - 1);
  }

  document.addEventListener("wirelet:patch", () => {
    if (tree.merging) return;
    if (fresh) {
      const { replayable, resend } = fresh;
      const kept = [...replayable, ...outbox.splice(0)];
      fresh = undefined;
      // An event that was never sent can run only if the new page is the one that its user saw.
      if (morph.changed) lose(kept.splice(0));
      if (resend) typing.resend(kept);
      for (const entry of kept) outbox.push(Object.assign(entry, { node: 0, patch: patches.applied }));
      document.dispatchEvent(new CustomEvent("wirelet:remount", { detail: { sameUser: resend } }));
    }
    for (const step of whenMerged.splice(0)) step();
  });

  /** @param {Typed[]} typed */
  function restore(typed) {
    if (tree.merging) whenMerged.push(() => typing.restore(typed));
    else typing.restore(typed);
  }

  return { restart, merge, restore };
}
