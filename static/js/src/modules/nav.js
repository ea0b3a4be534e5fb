// Changes the URL within a page, and goes to other live pages.

import * as core from "../core.js";

export default function () {
  const newKey = Math.random;

  /** Names this page in the entries of the history that belong to it. */
  let pageKey = core.session.mark?.pageKey ?? newKey();
  /** Names the present entry. */
  let entryKey = core.session.mark?.entry ?? newKey();
  /** @type {Map<number, number[]>} For entries that were left by Back or Forward, and so could not be written to. */
  const scrolls = new Map();
  /** @type {AbortController | undefined} */
  let visiting;
  let followTimer = 0;

  /** @param {AbortController} [next] Takes the place of the visit that is under way. */
  function setVisit(next) {
    visiting?.abort();
    visiting = next;
  }

  /** By the time of popstate, a browser may have scrolled for the entry that it went to. */
  let lastScroll = [scrollX, scrollY];
  addEventListener("scroll", () => {
    lastScroll = [scrollX, scrollY];
  });

  /**
   * @param {"pushState" | "replaceState"} how
   * @param {string} [url]
   */
  function record(how, url) {
    const others = how === "replaceState" && typeof history.state === "object" ? history.state : null;
    history[how]({ ...others, wirelet: { pageKey, entry: entryKey, scroll: [scrollX, scrollY] } }, "", url);
    core.noteShown();
  }

  /** @param {string} url */
  function push(url) {
    replace();
    scrolls.delete(entryKey);
    entryKey = newKey();
    record("pushState", url);
  }

  /** @param {string} [url] */
  const replace = (url) => record("replaceState", url);

  /** @type {Entry | undefined} The last URL that the server was sent. */
  let reported;
  function report() {
    core.noteShown();
    reported = core.sendOnChannel("url", location.pathname + location.search);
  }

  /**
   * Follows a change that the server has made. If the user has moved on meanwhile, the server is about to follow them.
   * @param {(url: string) => void} how
   * @param {string} address
   */
  function follow(how, address) {
    if (core.session.embedded || visiting || (reported && !reported.done)) return;
    const url = new URL(address, location.href);
    if (!url.search) url.search = ""; // drops a bare question mark
    if (how === replace) url.hash ||= location.hash;
    if (url.href === location.href) return;
    try {
      how(url.href);
    } catch {
      // Safari allows only so many changes a minute. The last one still has to land.
      clearTimeout(followTimer);
      followTimer = setTimeout(follow, 1000, how, address);
    }
  }

  /**
   * @param {string} url
   * @param {boolean} [popped] Whether the browser has gone to its entry of the history already.
   */
  async function go(url, popped) {
    const own = new AbortController();
    setVisit(own);
    core.showBusy(1);
    const show = await core
      .load("page")
      .then((module) => module.prepare(url, own.signal))
      .catch(() => {});
    if (visiting === own) {
      visiting = reported = undefined;
      if (show) {
        show((/** @type {string} */ target) => {
          const mark = popped ? history.state?.wirelet : undefined;
          if (!popped && target !== location.href) push(target);
          pageKey = mark?.pageKey ?? newKey();
          entryKey = mark?.entry ?? newKey();
          replace(target);
          return scrolls.get(entryKey) ?? mark?.scroll;
        }, replace);
      } else if (popped) location.reload();
      else location.assign(url);
    }
    core.showBusy(-1);
  }

  /**
   * Asks the page whether it may be left, as a full load would.
   * @param {string} url
   */
  const mayLeave = (url) =>
    document.dispatchEvent(new CustomEvent("wirelet:leave", { cancelable: true, detail: { url } }));

  return {
    /**
     * A click on a link within the page.
     * @param {Element} link
     */
    fire(link) {
      const { href } = /** @type {HTMLAnchorElement} */ (link);
      setVisit();
      if (href === location.href) return;
      push(href);
      report();
    },

    /** Back or Forward. */
    pop() {
      const mark = history.state?.wirelet;
      const samePlace = core.withoutHash(location.href) === core.address.shown;
      const samePage = mark ? mark.pageKey === pageKey : samePlace;
      if (samePage) {
        setVisit();
        entryKey = mark?.entry ?? entryKey;
        if (!samePlace) report();
      } else if (mark || !history.state) {
        if (!visiting) scrolls.set(entryKey, lastScroll);
        if (mayLeave(location.href)) go(location.href, true);
        else record("pushState", core.address.shown);
      }
    },

    /**
     * @param {unknown} _
     * @param {string} address
     */
    visit(_, address) {
      const { origin, href } = new URL(address, location.href);
      if (origin !== location.origin || core.session.embedded)
        return core.load("page").then((module) => module.load(_, href));
      if (mayLeave(href)) go(href);
    },

    /** @type {(_: unknown, address: string) => void} */
    push: (_, address) => follow(push, address),
    /** @type {(_: unknown, address: string) => void} */
    replace: (_, address) => follow(replace, address),

    /**
     * @param {unknown} _
     * @param {string} title
     */
    title(_, title) {
      document.title = title;
    },
  };
}
