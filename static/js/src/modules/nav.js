// Changes the URL within a page, and swaps in other live pages.

/** How long leaving waits for the server to acknowledge what the user has done. */
const patience = 3000;

/** @param {Core} core */
export default function (core) {
  const { session, withoutHash } = core;
  const newKey = Math.random;

  /** Names this page in the entries of the history that belong to it. */
  let pageKey = session.mark?.pageKey ?? newKey();
  /** Names the present entry. */
  let entryKey = session.mark?.entry ?? newKey();
  /** @type {Map<number, number[]>} For entries that were left by Back or Forward, and so could not be written to. */
  const scrolls = new Map();
  /** What the head's URLs are relative to. */
  const documentUrl = core.address.mounted;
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
    if (session.embedded || visiting || (reported && !reported.done)) return;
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

  /** Resolves once the server has what the user did, or has had long enough. */
  async function drained() {
    core.flush();
    const end = Date.now() + patience;
    while (core.outbox.length && Date.now() < end) await new Promise((resume) => setTimeout(resume, 10));
  }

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
    const response = await fetch(url, { headers: { Accept: "text/html" }, mode: "same-origin", signal });
    if (response.headers.get("Wirelet-Build") !== session.page?.build) {
      response.body?.cancel();
      return;
    }
    // Chromium drops comments unless told, and they are among the nodes that the server has numbered.
    // @ts-expect-error: TypeScript does not know the options yet.
    const page = Document.parseHTMLUnsafe(await response.text(), { sanitizer: { comments: true } });
    if (page.querySelector('script[src$="-client.js"]')) await core.load("input");
    const fits = `${assetsOf(page.head.children, response.url)}` === `${assetsOf(session.head ?? [], documentUrl)}`;
    // Scripts in the body would not run, and a nonce is good only in the response that it came with.
    if (fits && !page.body.querySelector("script,style[nonce]")) return { page, address: response.url };
  }

  /** @param {Document} page */
  function swap(page) {
    core.disconnect(true);
    const left = core.outbox.splice(0);
    for (const entry of left) core.finish(entry, false);
    for (const node of core.nodes.values()) core.input()?.unwatch(node);
    core.nodes.clear();
    core.roots.length = 0;
    reported = undefined;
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
   * @param {string} url
   * @param {boolean} [popped] Whether the browser has gone to its entry of the history already.
   */
  async function go(url, popped) {
    const own = new AbortController();
    setVisit(own);
    core.showBusy(1);
    await drained();
    const found = await fetchPage(url, own.signal).catch(() => {});
    if (visiting === own) {
      visiting = undefined;
      if (found) {
        const target = found.address + new URL(url).hash;
        const mark = popped ? history.state?.wirelet : undefined;
        // The next page may be another user's, so text goes there as it would through a full load.
        core.earlier.push(...core.recordOf(session.page, core.input()?.textsOf(core.outbox) ?? []));
        core.input()?.clearShown();
        if (!popped && target !== location.href) push(target);
        pageKey = mark?.pageKey ?? newKey();
        entryKey = mark?.entry ?? newKey();
        replace(target);
        swap(found.page);
        arrive(scrolls.get(entryKey) ?? mark?.scroll);
        replace();
        document.dispatchEvent(new Event("wirelet:navigate"));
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
    const here = withoutHash(url.href) === withoutHash(location.href);
    location.assign(url);
    if (here && url.hash) location.reload();
  }

  return {
    load,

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
      const samePlace = withoutHash(location.href) === core.address.shown;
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
      const url = new URL(address, location.href);
      if (url.origin !== location.origin || session.embedded) load(_, address);
      else if (mayLeave(url.href)) go(url.href);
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

    /**
     * @param {unknown} _
     * @param {string} ticket
     */
    async cookie(_, ticket) {
      const response = await core.request("cookie", { "Wirelet-Ticket": ticket }).catch(() => Response.error());
      if (!response.ok) core.tell("failed", "");
    },
  };
}
