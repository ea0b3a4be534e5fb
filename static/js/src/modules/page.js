// Replaces the page: by another live one in the same document, or by a full load. It also fetches the cookies for the next.

import * as core from "../core.js";

/** How long leaving waits for the server to acknowledge what the user has done, and for a full load to begin. */
const patience = 3000;

/** Resolves once the server has what the user did, or has had long enough. */
async function drained() {
  core.flush();
  const end = Date.now() + patience;
  while (core.outbox.length && Date.now() < end) await new Promise((resume) => setTimeout(resume, 10));
}

export default function () {
  /** What the head's URLs are relative to. */
  const documentUrl = core.address.mounted;

  /**
   * What a document's head makes the browser run or apply.
   * @param {Iterable<Element>} head
   * @param {string} base
   */
  const assetsOf = (head, base) =>
    [...head]
      .filter((element) => element.matches("script,style,link[rel=stylesheet],base,meta[http-equiv]"))
      .map((element) => {
        const url = element.getAttribute("src") ?? element.getAttribute("href");
        if (url === null) return element.textContent + (element.getAttribute("content") ?? "");
        // The client is the same, since the build is.
        return /[0-9a-f]{12}-(client|plain)\.js$/.test(url) ? "" : new URL(url, base).href;
      });

  /**
   * Fetches a page, and returns it if it can take this one's place.
   * @param {string} url
   * @param {AbortSignal} signal
   */
  async function fetchPage(url, signal) {
    await drained();
    const response = await fetch(url, { headers: { Accept: "text/html" }, mode: "same-origin", signal });
    if (response.headers.get("Wirelet-Build") !== core.session.page?.build) {
      response.body?.cancel();
      return;
    }
    // Chromium drops comments unless told, and they are among the nodes that the server has numbered.
    // @ts-expect-error: TypeScript does not know the options yet.
    const page = Document.parseHTMLUnsafe(await response.text(), { sanitizer: { comments: true } });
    if (page.querySelector('script[src$="-client.js"]')) await core.load("input");
    const fits =
      `${assetsOf(page.head.children, response.url)}` === `${assetsOf(core.session.head ?? [], documentUrl)}`;
    // Scripts in the body would not run, and a nonce is good only in the response that it came with.
    if (fits && !page.body.querySelector("script,style[nonce]")) return { page, address: response.url };
  }

  /** @param {Document} page */
  function swap(page) {
    core.disconnect(true);
    const left = core.outbox.splice(0);
    for (const entry of left) core.finish(entry, false);
    for (const node of core.nodes.values()) core.getInput()?.unwatch(node);
    core.nodes.clear();
    core.roots.length = 0;
    document.title = page.title;
    for (const name of ["lang", "dir"]) {
      core.setAttribute(document.documentElement, name, page.documentElement.getAttribute(name));
    }
    core.mountAt();
    // Numbered while inert: no custom element has yet had the chance to add children.
    core.start(undefined, page);
    core.ignoringFocus(() => document.body.replaceWith(page.body));
    if (left.some((entry) => entry.element && !entry.number)) core.tell("lost", "");
  }

  /**
   * Starts the new page at its top or its fragment, and takes the focus there, as a full load would.
   * @param {number[]} [scroll] Where it was left, if it has been seen before.
   */
  function arrive(scroll) {
    let fragment = location.hash.slice(1);
    try {
      fragment = decodeURIComponent(fragment);
    } catch {}
    const target = document.getElementById(fragment);
    // The numbered nodes include those in shadow roots.
    const candidates = /** @type {HTMLElement[]} */ ([document.querySelector("[autofocus]"), ...core.nodes.values()]);
    const focusing =
      target ?? candidates.find((node) => node?.autofocus) ?? document.querySelector("h1") ?? document.body;
    const [left, top] = scroll ?? [0, 0];
    if (target && !scroll) target.scrollIntoView();
    else scrollTo({ left, top, behavior: "instant" });
    if (focusing.tabIndex < 0 && !focusing.hasAttribute("tabindex")) {
      focusing.tabIndex = -1;
      focusing.addEventListener("blur", () => focusing.removeAttribute("tabindex"), { once: true });
    }
    focusing.focus({ preventScroll: true });
  }

  /**
   * @param {unknown} _
   * @param {string} address
   */
  function load(_, address) {
    const url = new URL(address, location.href);
    if (!/^https?:$/.test(url.protocol)) return;
    core.setLeaving(true);
    core.showBusy(1);
    // If the user declines to leave, or the answer is a download, this page goes on.
    setTimeout(() => {
      core.setLeaving(false);
      core.showBusy(-1);
    }, patience);
    const here = core.withoutHash(url.href) === core.withoutHash(location.href);
    location.assign(url);
    if (here && url.hash) location.reload();
  }

  /**
   * @param {unknown} _
   * @param {string} ticket
   */
  async function cookie(_, ticket) {
    const response = await core.request("cookie", { "Wirelet-Ticket": ticket }).catch(() => Response.error());
    if (!response.ok) core.tell("failed", "");
  }

  /**
   * Fetches a page. If it can take this one's place, it returns the function that makes it do so.
   * @param {string} url
   * @param {AbortSignal} signal
   */
  async function prepare(url, signal) {
    const found = await fetchPage(url, signal);
    if (!found) return;
    /**
     * @param {(url: string) => number[] | undefined} enter Changes the history, and returns where the page was left.
     * @param {() => void} noteScroll
     */
    return (enter, noteScroll) => {
      // The next page may be another user's, so text goes there as it would through a full load.
      core.flush();
      core.earlier.push(...core.recordOf(core.session.page, core.getInput()?.textsOf(core.outbox) ?? []));
      core.getInput()?.clearShown();
      const scroll = enter(found.address + new URL(url).hash);
      swap(found.page);
      arrive(scroll);
      noteScroll();
      document.dispatchEvent(new Event("wirelet:navigate"));
    };
  }

  return { prepare, load, cookie };
}
