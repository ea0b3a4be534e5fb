// Owns what the client knows of the page's URL.

import { document } from "./direct.js";

/** @param {string} url */
export const withoutHash = (url) => url.split("#")[0];

const own = {
  /** The URL that the session was mounted at. Connections and the client's own requests go there. */
  mounted: withoutHash(location.href),
  /** The URL that the page shows, as far as the server has been told. */
  shown: withoutHash(location.href),
};

/** @type {Readonly<typeof own>} */
export const address = own;

/** Notes that the server knows the page's present URL. */
export function noteShown() {
  own.shown = withoutHash(location.href);
}

/** @param {string} [url] Where the next connection goes. It is the page's present URL by default. */
export function mountAt(url) {
  noteShown();
  own.mounted = url ?? own.shown;
}

/**
 * Whether a click asks for nothing but following a link to this site, here.
 * @param {MouseEvent} event
 * @param {HTMLAnchorElement} link
 */
export const isPlainClick = (event, link) =>
  !(event.button || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey || link.isContentEditable) &&
  link.href.startsWith(`${location.origin}/`) &&
  /^(_self)?$/i.test(link.target || (document.querySelector("base[target]")?.getAttribute("target") ?? "")) &&
  !link.matches("[download],[rel~=external]");

/**
 * Makes one of the client's own HTTP requests. Messages may wait behind it, so it has a time limit.
 * @param {string} name
 * @param {Record<string, string>} [headers]
 * @param {RequestInit} [options]
 * @param {string} [url]
 */
export const request = (name, headers, options, url = own.mounted) =>
  fetch(url, {
    headers: { "Wirelet-Request": name, ...headers },
    redirect: "manual",
    cache: "no-store",
    keepalive: true,
    signal: AbortSignal.timeout(10000),
    ...options,
  });
