// Puts a new page's nodes around the persistent components that are in the document, which never leave it.

import * as core from "../../core.js";
import { around } from "../shared/deep.js";

/** Node.DOCUMENT_POSITION_FOLLOWING */
const following = 4;

/**
 * @param {number} id
 * @returns {any}
 */
const take = (id) => core.nodes.get(id);

/**
 * Numbers a page that is part of the present session. It returns the function that shows it, unless it does not fit.
 * @param {Document} page
 * @param {Stay[]} stays
 * @param {Module} mover
 */
export function prepareGraft(page, stays, mover) {
  const count = core.roots.length;
  core.start(undefined, page);
  const roots = new Set(core.roots.splice(count));
  /** @type {Map<Node, Element>} By the node that keeps its place. */
  const hosts = new Map(stays.map(({ place, host }) => [take(place), take(host)]));
  const staying = [...hosts.values()];
  /** What leaves keeps a parent, since patches that are on their way may still name it. */
  const left = new DocumentFragment();
  /** @type {Node[]} These leave last, once the components in them have moved out. */
  const leaving = [];
  /** @type {Map<Node, Node>} The old element that is shown for a new one. */
  const shownAs = new Map(hosts);

  /**
   * Makes an element around a persistent component stand for the new page's.
   * @param {Element} old
   * @param {Element} next
   */
  function reuse(old, next) {
    const [was, wanted] = [old, next].map(core.direct);
    shownAs.set(next, old);
    for (const name of new Set([...was.getAttributeNames(), ...wanted.getAttributeNames()])) {
      if (was.getAttribute(name) !== wanted.getAttribute(name)) core.setAttribute(old, name, wanted.getAttribute(name));
    }
    [old.liveId, old.liveHome, next.liveId] = [next.liveId, next.liveHome, old.liveId];
    for (const node of [old, next]) {
      core.getInput()?.unwatch(node);
      if (node.liveId) core.nodes.set(node.liveId, node);
    }
    core.watch(old);
    if (fill(old, [...was.childNodes], [...wanted.childNodes])) was.scrollTo(0, 0);
    left.append(next);
  }

  /**
   * Replaces some nodes by others, and reports whether any element among those is new.
   * @param {Node} parent
   * @param {any[]} olds
   * @param {any[]} news
   * @param {Node} [previous] The node that they follow.
   */
  function fill(parent, olds, news, previous) {
    const own = core.direct(/** @type {Element} */ (parent));
    const free = new Set(olds);
    const shown = news.map((next) => {
      const [, host] = [...hosts].find(([place]) => core.direct(next).contains(place)) ?? [];
      /** @param {any} old */
      const fits = (old) =>
        old.localName === core.direct(next).localName &&
        old.contains(host) &&
        !old.shadowRoot &&
        !core.direct(next).shadowRoot;
      const node =
        hosts.get(next) ?? (host && [...free].find((old) => !staying.includes(old) && fits(core.direct(old)))) ?? next;
      free.delete(node);
      return node;
    });
    for (const old of free) {
      if (staying.some((host) => around(host).includes(old))) leaving.push(old);
      else left.append(old);
    }
    shown.forEach((node, i) => {
      const before = previous ? core.direct(previous).nextSibling : own.firstChild;
      const isInPlace =
        olds.includes(node) && (!previous || core.direct(previous).compareDocumentPosition(node) & following);
      if (node === news[i]) own.insertBefore(node, before);
      else if (!isInPlace) mover.move(node, own, before);
      if (staying.includes(node)) left.append(news[i]);
      else if (node !== news[i]) reuse(node, news[i]);
      previous = node;
    });
    return shown.some((node, i) => node === news[i] && node instanceof Element);
  }

  if (core.needRepair.size || !staying.every((host) => host?.isConnected)) return;
  return () => {
    for (const [id] of stays.flatMap((stay) => stay.slots)) {
      roots.delete(take(id));
      take(id).remove();
    }
    const { body, documentElement } = core.document;
    fill(documentElement, [body], [page.body], /** @type {Node} */ (body.previousSibling));
    for (const { place: id, host, slots } of stays) {
      const place = take(id);
      if (place.isConnected) mover.move(take(host), core.direct(place.parentNode), place);
      place.remove();
      // The server puts the host back after this, if a patch that is on its way takes it elsewhere.
      const mark = Object.assign(new Comment(), { liveId: id });
      core.nodes.set(id, mark);
      take(host).before(mark);
      take(host).liveHome = place.liveHome;
      for (const [id, first, last, isMain] of slots) {
        const [start, news] = [take(first), [...take(id).content.childNodes]];
        const olds = [];
        core.nodes.delete(id);
        if (!start) continue; // a patch has taken the slot away, or is about to bring it
        for (let node = start.nextSibling; node && node !== take(last); node = core.direct(node).nextSibling)
          olds.push(node);
        for (const node of news) node.liveHome = start.liveHome;
        fill(start.parentNode, olds, news, start);
        if (isMain)
          for (const pane of around(start.parentNode))
            core.direct(pane).scrollTo?.({ top: 0, left: 0, behavior: "instant" });
      }
    }
    left.append(...leaving.filter((node) => !staying.includes(/** @type {Element} */ (node))));
    core.roots.splice(0, count, ...[...roots].map((root) => /** @type {Element} */ (shownAs.get(root) ?? root)));
  };
}
