// Owns the page's entries in the history, and changes the URL within a page.

import * as core from "../core.js";

/** Browsers refuse a page that writes to the history too often: WebKit, 100 times in ten seconds. */
const busyCalls = 40;
const busyPause = 400;

export default function () {
  const newKey = Math.random;

  /** Names this page in the entries of the history that belong to it. */
  let pageKey = core.session.mark?.pageKey ?? newKey();
  /** Names the present entry. */
  let entryKey = core.session.mark?.entry ?? newKey();
  /** Whether entries of other pages may belong to this document. */
  let shared = !!core.session.mark;
  /** The page of each URL, for an entry whose state a script has replaced. */
  const pages = new Map([[core.address.shown, pageKey]]);
  /** @type {AbortController | undefined} */
  let visiting;
  /** @type {Entry | undefined} The last URL that the server was sent. */
  let reported;
  /** @type {[url: string, adds?: boolean] | undefined} What the browser has yet to take. */
  let waiting;
  /** Back or Forward has led to another page's entry, and that page is not shown yet. */
  let away = false;
  let recentCalls = 0;
  let timer = 0;

  /** @param {AbortController} [next] Takes the place of the visit that is under way. */
  function setVisit(next) {
    visiting?.abort();
    visiting = next;
  }

  /**
   * Writes to the history, and reports whether the browser has let it.
   * @param {string} [url]
   * @param {boolean} [adds] Whether it is a new entry.
   */
  function record(url = location.href, adds = false) {
    const others = !adds && typeof history.state === "object" && history.state;
    const entry = adds ? newKey() : entryKey;
    recentCalls++;
    setTimeout(() => recentCalls--, 10000);
    try {
      history[adds ? "pushState" : "replaceState"](
        { ...others, wirelet: { pageKey, entry, scroll: [scrollX, scrollY] } },
        "",
        url,
      );
    } catch {}
    if (url !== location.href) return false;
    entryKey = entry;
    away = false;
    core.noteShown();
    pages.set(core.address.shown, pageKey);
    return true;
  }

  function write() {
    if (!waiting) return;
    if (waiting[0] === location.href || ((!waiting[1] || record()) && record(...waiting))) waiting = undefined;
    else writeSoon();
  }

  function writeSoon() {
    if (timer) return;
    timer = setTimeout(() => {
      timer = 0;
      write();
    }, busyPause);
  }

  /**
   * Of the changes that come faster than the browser takes them, the last one lands.
   * @param {string} url
   * @param {boolean} adds
   */
  function change(url, adds) {
    if (adds && !waiting?.[1]) write();
    waiting = [url, adds || waiting?.[1]];
    if (recentCalls < busyCalls) write();
    else writeSoon();
  }

  /** @param {Location | HTMLAnchorElement} url */
  function report({ pathname, search }) {
    reported = core.sendOnChannel("url", pathname + search);
  }

  /**
   * Follows a change that the server has made. If the user has moved on meanwhile, the server is about to follow them.
   * While a link is on its way the entry is still this page's, and Back will return to what it says.
   * @param {string} address
   * @param {boolean} adds
   */
  function follow(address, adds) {
    if (core.session.embedded || core.session.page?.link || away || (reported && !reported.done)) return;
    const url = new URL(address, waiting?.[0] ?? location.href);
    if (!url.search) url.search = ""; // drops a bare question mark
    if (!adds) url.hash ||= location.hash;
    change(url.href, adds);
  }

  return {
    setVisit,
    record,
    write,

    /**
     * Makes the present entry another page's.
     * @param {Mark} [mark] If the page has been there before.
     */
    begin(mark) {
      pageKey = mark?.pageKey ?? newKey();
      entryKey = mark?.entry ?? newKey();
      reported = waiting = undefined;
      away = false;
      shared = true;
    },

    /**
     * A click on a link within the page.
     * @param {Element} element
     */
    fire(element) {
      const link = /** @type {HTMLAnchorElement} */ (element);
      setVisit();
      if (link.href === (waiting?.[0] ?? location.href)) return;
      change(link.href, true);
      report(link);
    },

    /** Back or Forward. */
    pop() {
      const mark = history.state?.wirelet;
      const { shown } = core.address;
      const url = core.withoutHash(location.href);
      // An entry that a script has added is this page's, unless it may be another's and has another path.
      const added = history.state && (!shared || new URL(shown).pathname === location.pathname);
      const key = mark?.pageKey ?? (url === shown ? pageKey : (pages.get(url) ?? (added && pageKey)));
      waiting = undefined;
      away = key !== pageKey;
      if (away) return core.load("page").then((page) => page.pop(!visiting && entryKey));
      setVisit();
      entryKey = mark?.entry ?? entryKey;
      core.noteShown();
      if (url !== shown) report(location);
    },

    /** @type {(_: unknown, address: string) => void} */
    push: (_, address) => follow(address, true),
    /** @type {(_: unknown, address: string) => void} */
    replace: (_, address) => follow(address, false),
  };
}
