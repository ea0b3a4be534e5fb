// Compares and updates what a document has around its body.

import * as core from "../../core.js";
import { isCode } from "../shared/script.js";

/** @param {Element} element */
const isClient = (element) => /[0-9a-f]{12}-(client|plain)\.js$/.test(`${element.getAttribute("src")}`);

/**
 * Whether what an element does cannot be undone, or would show while it is being changed.
 * @param {Element} element
 */
const isAsset = (element) =>
  element.localName === "script"
    ? isCode(element)
    : element.matches("style,link[rel~=stylesheet],base,meta[http-equiv],meta[name=referrer]");

/**
 * What an element says, as text that is equal for elements that do the same.
 * @param {Element} element
 * @param {string} base
 */
function meaningOf(element, base) {
  if (isClient(element)) return ""; // it is the same, since the build is
  // A page's own scripts switch stylesheets on and off.
  const ignored = element.hasAttribute("onload") ? /^(nonce|disabled|media)$/ : /^(nonce|disabled)$/;
  const attributes = [...element.attributes]
    .filter(({ name }) => !ignored.test(name))
    .map(({ name, value }) => [
      name,
      /^(src|href)$/.test(name) && URL.canParse(value, base) ? new URL(value, base) : value,
    ]);
  return JSON.stringify([element.localName, attributes.sort(), element.textContent]);
}

export function createHead() {
  /** The head as it was served. It changes with each page. */
  const served = /** @type {Element[]} */ (core.session.head);
  const loaded = performance.getEntriesByType("navigation")[0]?.name ?? core.address.mounted;
  const meanings = new Map(served.map((element) => [element, meaningOf(element, loaded)]));
  let html = core.session.html;
  // Then its attributes may not be the server's, and the script will not run again.
  let scripted = served
    .slice(0, Math.max(served.findIndex(isClient), 0))
    .some(
      (element) =>
        element.matches("script[src]:not([defer],[type=module])") || /documentElement|html/.test(element.textContent),
    );

  /**
   * Changes the attributes of the html element that the server renders otherwise now.
   * @param {Element} next
   */
  function updateHTML(next) {
    const own = core.document.documentElement;
    for (const name of new Set([...html.getAttributeNames(), ...next.getAttributeNames()])) {
      const value = next.getAttribute(name);
      const mayBeScripts = scripted && html.hasAttribute(name) && !/^(lang|dir)$/.test(name);
      if (name === "class") {
        if (!scripted) own.classList.remove(...[...html.classList].filter((token) => !next.classList.contains(token)));
        own.classList.add(...[...next.classList].filter((token) => !html.classList.contains(token)));
        if (!own.className && value === null) own.removeAttribute(name);
      } else if (value !== html.getAttribute(name) && !mayBeScripts) core.setAttribute(own, name, value);
    }
    html = /** @type {Element} */ (next.cloneNode());
    scripted = false;
  }

  return {
    /**
     * Whether a page runs and applies just what this one does.
     * @param {Document} page
     * @param {string} address
     */
    fits: (page, address) =>
      `${[...page.head.children].filter(isAsset).map((element) => meaningOf(element, address))}` ===
      `${served.filter(isAsset).map((element) => meanings.get(element))}`,

    /**
     * Takes the head and the html element of a page that fits. What scripts have added stays.
     * @param {Document} page
     */
    update(page) {
      updateHTML(page.documentElement);
      const { title } = page;
      const olds = served.splice(0);
      for (const tag of core.document.head.querySelectorAll("[data-live-head]")) if (!olds.includes(tag)) tag.remove();
      for (const next of [...page.head.children]) {
        const meaning = meaningOf(next, location.href);
        const at = olds.findIndex((old) => meanings.get(old) === meaning);
        const element = at < 0 ? next : olds.splice(at, 1)[0];
        if ((!element.isConnected && !isAsset(element)) || at < 0) {
          if (served[0]) served.at(-1)?.after(element);
          else core.document.head.prepend(element);
        }
        meanings.set(element, meaning);
        served.push(element);
      }
      for (const old of olds) {
        old.remove();
        meanings.delete(old);
      }
      if (core.document.title !== title) core.document.title = title;
    },
  };
}
