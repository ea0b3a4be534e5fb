// Replaces the page: by another live one in the same document, or by a full load. It also fetches the cookies for the next.

import * as core from "../core.js";
import { arrive, isAtEnd, restoreScroll } from "./page/arrive.js";
import { showProgress, withTransition } from "./page/effects.js";
import { fetchPage } from "./page/fetch.js";
import { createHead } from "./page/head.js";
import { elementsIn, parsePage } from "./page/parse.js";
import { isBehind, prepareSwap, tell } from "./page/swap.js";
import { setCookie } from "./shared/cookie.js";
import { isCode } from "./shared/script.js";
import { chooseAgain } from "./shared/source.js";

/** How long leaving waits for the server to acknowledge what the user has done, and for a full load to begin. */
const patience = 3000;

/** Resolves once the server has what the user did, or has had long enough. */
async function drained() {
  core.flush();
  const end = Date.now() + patience;
  while ((core.outbox.length || isBehind()) && Date.now() < end) await new Promise((resume) => setTimeout(resume, 10));
}

/**
 * Asks the page whether it may be left, as a full load would.
 * @param {string} url
 */
const mayLeave = (url) =>
  core.document.dispatchEvent(new CustomEvent("wirelet:leave", { cancelable: true, detail: { url } }));

/**
 * Loads a page in full.
 * @param {string} address
 * @param {{popped?: boolean, link?: HTMLAnchorElement}} [how]
 */
function assign(address, { popped, link } = {}) {
  const here = core.withoutHash(address) === core.withoutHash(location.href);
  if (popped && !here) location.replace(address);
  else if (!popped && link?.matches("[ping],[referrerpolicy],[rel~=noreferrer]")) {
    Object.assign(/** @type {HTMLElement} */ (link.cloneNode()), { href: address, onclick: null }).click();
  } else if (!popped) location.assign(address);
  if (here && (popped || address.includes("#"))) location.reload();
}

export default function () {
  let links = 0;
  /** @type {ReturnType<typeof createHead> | undefined} */
  let head;
  /** @type {Map<number, number[]>} For entries that were left by Back or Forward, and so could not be written to. */
  const scrolls = new Map();

  /** By the time of popstate, a browser may have scrolled for the entry that it went to. Its scroll event comes later. */
  let lastScroll = [scrollX, scrollY];
  addEventListener("scroll", () => {
    lastScroll = [scrollX, scrollY];
  });

  /**
   * The document of an answer, if it can take this one's place and do all that it would after a load.
   * @param {import("./page/fetch.js").Answer} answer
   * @returns {Promise<[Document, Stamp, Module] | undefined>} With its stamp and, if it needs that, the module that moves nodes.
   */
  async function fitting({ address, headers, text }) {
    const own = core.session.page;
    const page = text && headers?.get("Wirelet-Build") === own?.build && parsePage(text);
    if (!page) return;
    head ??= createHead();
    const stamp = JSON.parse(
      [...page.querySelectorAll("[data-live-page]")].pop()?.getAttribute("data-live-page") ?? "{}",
    );
    /** @param {Element} element */
    const acts = (element) =>
      core.direct(element).matches("script") ? isCode(element) : core.direct(element).matches("meta[http-equiv],base");
    if (
      stamp.policy !== own?.policy ||
      page.compatMode !== core.document.compatMode ||
      [page, core.document].some((each) => each.querySelector("meta[http-equiv=refresh i],body[onload]")) ||
      !head.fits(page, address) ||
      elementsIn(page.body).some(acts)
    )
      return;
    if (page.querySelector('script[src$="-client.js"]')) await core.load("input");
    return [page, stamp, stamp.link && (await core.load("move"))];
  }

  /**
   * @param {string} url
   * @param {{popped?: boolean, link?: HTMLAnchorElement}} how
   */
  async function go(url, how) {
    const { popped, link } = how;
    const own = new AbortController();
    const { signal } = own;
    const number = ++links;
    showProgress(1);
    try {
      const nav = await core.load("nav");
      nav.setVisit(own);
      await drained();
      const referrerPolicy = /** @type {ReferrerPolicy} */ (
        link?.relList.contains("noreferrer") ? "no-referrer" : link?.referrerPolicy
      );
      const session = isBehind() ? "" : core.session.page?.session;
      const answer = link?.ping
        ? { address: url }
        : await fetchPage(url, `${number} ${session}`, { signal, referrerPolicy });
      const [page, stamp, mover] = (await fitting(answer).catch(() => undefined)) ?? [];
      const change = () => {
        if (signal.aborted) return tell(false, number);
        nav.setVisit();
        const { address } = answer;
        if (!address && !popped) return;
        const mark = popped ? history.state?.wirelet : undefined;
        if (!popped) {
          nav.write();
          nav.record();
        }
        const media = page
          ? elementsIn(page.body).filter((element) => core.direct(element).matches(":is(video,audio):has(>source)"))
          : [];
        core.flush();
        const swap =
          page && stamp && (!stamp.link || session === core.session.page?.session) && prepareSwap(page, stamp, mover);
        // If the browser refuses the history one more change, a full load still gets there.
        if (!swap || !(address === location.href || nav.record(address, !popped))) {
          // The server answers the coming load with what it has just sent, so that the page's handler runs once.
          setCookie("link", answer.headers?.get("Wirelet-Kept"), 10);
          return assign(address || url, how);
        }
        nav.begin(mark);
        if (stamp.flash) setCookie("flash", "-", 0);
        head?.update(page);
        core.mountAt();
        swap();
        media.forEach(chooseAgain); // in WebKit a clip gives up on its sources before it joins this document
        arrive(scrolls.get(mark?.entry) ?? mark?.scroll);
        scrolls.delete(mark?.entry);
        nav.record();
        core.document.dispatchEvent(new Event("wirelet:navigate"));
      };
      await (page && !signal.aborted ? withTransition(change) : change());
    } catch (problem) {
      reportError(problem);
      assign(url, how);
    } finally {
      showProgress(-1);
    }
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
    assign(url.href);
  }

  return {
    load,

    /** The page has a persistent component, so a link is likely. */
    ready() {
      for (const name of ["nav", "move"]) core.load(name).catch(() => {});
    },

    /** The server has caught up with the last link. */
    joined() {
      /** @type {Stamp} */ (core.session.page).link = undefined;
    },

    /** @type {(_: unknown, sealed: string) => void} */
    flash: (_, sealed) => setCookie("flash", sealed, 300),

    /** The document has been loaded for an entry that the client has marked. */
    resume() {
      const [how] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
      const { scroll } = /** @type {Mark} */ (core.session.mark);
      if (how?.type === "back_forward" && (isAtEnd() || !scrollY)) restoreScroll(scroll);
    },

    /**
     * @param {HTMLAnchorElement | undefined} link
     * @param {string} address
     */
    visit(link, address) {
      const { origin, href } = new URL(address, location.href);
      if (!link && core.session.page?.link) return; // the page that the user has left asks for it
      if (origin !== location.origin || core.session.embedded) load(link, href);
      else if (mayLeave(href)) go(href, { link });
    },

    /**
     * Back or Forward has led to another page's entry.
     * @param {number | false} entry The one that was left, if its page was showing.
     */
    async pop(entry) {
      if (entry) scrolls.set(entry, lastScroll);
      if (mayLeave(location.href)) go(location.href, { popped: true });
      else (await core.load("nav")).record(core.address.shown, true);
    },

    /**
     * @param {unknown} _
     * @param {string} ticket
     */
    async cookie(_, ticket) {
      const response = await core.request("cookie", { "Wirelet-Ticket": ticket }).catch(() => {});
      if (!response?.ok) core.tell("failed", "");
    },
  };
}
