// Makes old nodes stand for new ones: each old node that fits takes the new
// one's number, attributes and text.

import * as core from "../../core.js";
import { rowOf } from "./finder.js";

/**
 * @typedef {object} Mode
 * @property {boolean} unknown The old nodes were never numbered, so there is no telling ours from others'.
 * @property {boolean} afresh The session is new, and has seen none of the user's edits.
 */

/** Attributes that are the browser's or the client's to keep, or that only a form's first HTML has. */
const kept =
  /^(open|method|enctype|data-(pending|dragging|entering|copied)|aria-(rowindex|rowcount|posinset|setsize))$/;

/** The attributes that act only as an element is made, as in internal/fragment/behaviour.go. */
const fixed = new Map([
  ["iframe", ["src", "srcdoc", "sandbox", "allow", "allowfullscreen"]],
  ["object", ["data"]],
  ["embed", ["src"]],
  ["meta", ["http-equiv", "content"]],
]);

/**
 * What of an attribute makes the page another. An effect may have left classes in another order, and
 * each session has its own names for cases: only which of them hold counts.
 * @param {string} name
 * @param {string | null} value
 */
const gist = (name, value) =>
  /^(class|data-live-cases)$/.test(name) ? `${value?.match(name === "class" ? /\S+/g : /\d/g)?.sort()}` : value;

/** Node.DOCUMENT_POSITION_FOLLOWING */
const following = 4;

export function createMorph() {
  /** @type {Mode} */
  let mode;

  /** @param {Node} node */
  function likeness(node) {
    const element = core.direct(/** @type {Element} */ (node));
    if (element.nodeType !== 1) return element.nodeName;
    const tag = element.localName;
    // A script that is new waits under another type. Nothing else tells one unnamed field from the next.
    const more = tag === "script" ? ["src"] : ["type", ...(fixed.get(tag) ?? [])];
    if (element.matches(":is(input,textarea):not([id],[name])")) more.push("placeholder", "aria-label");
    const parts = ["id", "name", "is", "data-live-host", "data-live-shadow", ...more].map((name) =>
      element.getAttribute(name),
    );
    const code = tag === "script" && element.textContent;
    return JSON.stringify([element.namespaceURI, tag, rowOf(element.getAttribute("data-on")), code, ...parts]);
  }

  /**
   * Whether a node is the server's, or a translator's stand-in for one. Others are a widget's, and stay.
   * @param {Node} node
   */
  const isOurs = (node) => node.liveId !== undefined || node instanceof HTMLFontElement || mode.unknown;

  /** @param {Node} node */
  function forget(node) {
    if (core.nodes.get(/** @type {number} */ (node.liveId)) === node)
      core.nodes.delete(/** @type {number} */ (node.liveId));
    core.getInput()?.unwatch(node);
  }

  /** @param {Node} node */
  function discard(node) {
    forget(node);
    const shadow = core.direct(/** @type {Element} */ (node)).shadowRoot;
    if (shadow?.liveId) discard(shadow);
    core.direct(core.childrenOf(node)).childNodes.forEach(discard);
  }

  /**
   * @param {Node} old
   * @param {Node} next
   */
  function renumber(old, next) {
    forget(old);
    core.getInput()?.unwatch(next);
    old.liveId = next.liveId;
    old.liveHome = next.liveHome ?? core.parentOf(old)?.liveId;
    core.nodes.set(/** @type {number} */ (next.liveId), old);
  }

  /** @param {Node} parent */
  function changedIn(parent) {
    morph.changed = true;
    core.getInput()?.touch(parent);
  }

  /**
   * @param {Element} old
   * @param {Element} next
   */
  function attributes(old, next) {
    const [was, wanted] = [old, next].map(core.direct);
    // On a custom element or a widget's mount, most attributes are its own.
    const shared =
      (was.localName.includes("-") || wanted.hasAttribute("data-opaque")) && !was.hasAttribute("data-live-host");
    const guest = core.session.embedded && core.roots.includes(old); // and on these, its page's
    /** @param {string} name */
    const isOthers = (name) =>
      guest || kept.test(name) || (shared && !/^(data-on|checked|disabled|hidden)$/.test(name));
    for (const name of new Set([...wanted.getAttributeNames(), ...was.getAttributeNames()])) {
      const value = wanted.getAttribute(name);
      if (old.liveHeld?.[0] === name) old.liveHeld = undefined;
      if (name === "nonce" || was.getAttribute(name) === value || (value === null && isOthers(name))) continue;
      if (old.liveUnder?.has(name)) continue; // a dialog's open, which follows its case
      morph.changed ||= gist(name, value) !== gist(name, was.getAttribute(name));
      if (!core.getInput()?.hold(old, name, value)) core.setAttribute(old, name, value);
    }
  }

  /**
   * @param {Node} old
   * @param {Node} next
   */
  function pair(old, next) {
    renumber(old, next);
    if (!(old instanceof Element)) {
      if (old.nodeValue === next.nodeValue) return;
      old.nodeValue = next.nodeValue;
      changedIn(/** @type {Node} */ (old.parentNode));
      return;
    }
    const element = old;
    const wanted = core.direct(/** @type {Element} */ (next));
    // The new session has seen no edit. But a box with on.Check shows its render, and a waiting event brings its own.
    const waits = element.liveEdit?.element && !element.liveEdit.done;
    if (mode.afresh && element.liveTyped && !waits && !core.direct(element).matches('[data-on*="send=checked"]'))
      element.liveEdit = {};
    if (wanted.localName !== "script") attributes(element, /** @type {Element} */ (next));
    core.watch(element);
    if (wanted.shadowRoot) {
      const shadow = core.listenIn(element.shadowRoot ?? element.attachShadow({ mode: "open" }));
      renumber(shadow, wanted.shadowRoot);
      children(shadow, [...shadow.childNodes], [...wanted.shadowRoot.childNodes], null);
    }
    const [parent, from] = [core.childrenOf(old), core.direct(core.childrenOf(next))];
    // An element that the server leaves empty may be where a widget lives.
    if (!wanted.hasAttribute("data-opaque") && (from.firstChild || !mode.unknown)) {
      children(parent, [...core.direct(parent).childNodes], [...from.childNodes], null);
    }
  }

  /**
   * @param {Node} parent
   * @param {Node[]} olds
   * @param {Node[]} news
   * @param {Node | null} previous The node that they follow.
   */
  function children(parent, olds, news, previous) {
    const free = new Set(olds.filter(isOurs));
    /** @type {(Node | undefined)[]} */
    const matches = [];
    // Likeness in depth first, so that a message that has come or gone above a field does not take the field's place.
    for (const keyOf of [(/** @type {Node} */ node) => likeness(node) + fieldsIn(node), likeness]) {
      /** @type {Map<string, Node[]>} */
      const alike = new Map();
      for (const old of [...free].reverse()) {
        const key = keyOf(old);
        if (!alike.get(key)?.push(old)) alike.set(key, [old]);
      }
      news.forEach((next, i) => {
        matches[i] ??= alike.get(keyOf(next))?.pop();
        free.delete(/** @type {Node} */ (matches[i]));
      });
    }
    for (const old of free) {
      discard(old);
      core.direct(parent).removeChild(old);
      changedIn(parent);
    }
    const waiting = new Set(matches);
    news.forEach((next, i) => {
      const node = matches[i] ?? next;
      let cursor = previous ? core.direct(previous).nextSibling : core.direct(parent).firstChild;
      const before = cursor;
      while (cursor && !waiting.has(cursor)) cursor = core.direct(cursor).nextSibling;
      if (cursor !== node) {
        core.place(node, parent, before);
        changedIn(parent);
      }
      waiting.delete(node);
      if (node !== next) pair(node, next);
      previous = node;
    });
  }

  /** @param {Node} node */
  function fieldsIn(node) {
    const fields =
      core
        .direct(/** @type {Element} */ (node))
        .querySelectorAll?.("input,textarea,select,[data-live-host],[data-on*=resend]") ?? [];
    return Array.from(fields, likeness).join();
  }

  /**
   * Removes what a parser put after a root when it ended the root early. That reaches to the server's last comment.
   * @param {Element} host
   */
  function removeStrays(host) {
    const walker = core.document.createTreeWalker(window.document);
    walker.currentNode = host;
    while (walker.nextNode()) {
      const node = walker.currentNode;
      if (core.roots.includes(/** @type {Element} */ (node))) return;
      if (!(node instanceof Comment) || node.nodeValue !== "/") continue;
      const range = new Range();
      if (host.contains(node)) range.setStartBefore(node);
      else range.setStartAfter(host);
      range.setEndAfter(node);
      range.deleteContents();
      return;
    }
  }

  /**
   * The nodes of a root that has no host: from its start marker to its end marker.
   * @param {Element} start
   */
  function extentOf(start) {
    const end = [...core.document.querySelectorAll("[data-live-host=end]")].find(
      (marker) => start.compareDocumentPosition(marker) & following,
    );
    // A parser puts rows in a tbody of its own making, and leaves the marker before them outside it.
    if (end && end.parentNode !== start.parentNode) core.direct(end.parentNode)?.prepend(start);
    /** @type {Node[]} */
    const extent = [start];
    for (let node = start.nextSibling; node && extent.at(-1) !== end; node = core.direct(node).nextSibling)
      extent.push(node);
    return extent;
  }

  const morph = {
    /** Whether anything has had to change. */
    changed: false,

    /**
     * @param {Element} old The first node of a component.
     * @param {DocumentFragment} holder
     * @param {Mode} how
     */
    root(old, holder, how) {
      mode = how;
      if (old.getAttribute("data-live-host") === "start") {
        const extent = extentOf(old);
        children(/** @type {Node} */ (old.parentNode), extent, [...holder.childNodes], old.previousSibling);
        return;
      }
      if (mode.unknown) removeStrays(old);
      pair(old, /** @type {Node} */ (holder.firstChild));
    },
  };
  return morph;
}
