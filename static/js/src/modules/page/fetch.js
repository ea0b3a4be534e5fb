// Asks for the page that a link leads to.

/** How many redirects a browser follows. */
const maxRedirects = 20;

/**
 * @typedef {object} Answer
 * @property {string} address Where the page is, after any redirects. It is empty if there is nowhere to go.
 * @property {Headers} [headers]
 * @property {string} [text] Its HTML, if it is a live page.
 */

/**
 * @param {string} address
 * @param {string} link Its number, and the session that its page may join.
 * @param {RequestInit} how
 * @returns {Promise<Answer>}
 */
export async function fetchPage(address, link, how, redirects = 0) {
  const { origin, hash } = new URL(address);
  if (origin !== location.origin || redirects > maxRedirects) return { address };
  try {
    const headers = { Accept: "text/html", "Wirelet-Link": link };
    const response = await fetch(address, { ...how, headers, mode: "same-origin" });
    if (response.status === 204) {
      // The server hands us a redirect that fetch would not follow, or whose fragment it would hide.
      const location = response.headers.get("Location");
      if (!location) return { address: "" };
      const next = new URL(location, response.url);
      if (!location.includes("#")) next.hash = hash;
      return /^https?:$/.test(next.protocol) ? await fetchPage(next.href, link, how, redirects + 1) : { address };
    }
    const text = response.headers.has("Wirelet-Build") ? await response.text() : "";
    return { address: response.url + hash, headers: response.headers, text };
  } catch {
    return { address };
  }
}
