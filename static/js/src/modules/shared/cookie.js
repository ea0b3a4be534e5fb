// Sets Wirelet's own cookies.

import { document } from "../../core.js";

/**
 * With cookies blocked, as in a sandboxed frame, it does nothing.
 * @param {string} name
 * @param {string | null | undefined} value
 * @param {number} seconds
 */
export function setCookie(name, value, seconds) {
  const secure = location.protocol === "https:" ? ";secure" : "";
  try {
    if (value) document.cookie = `wirelet-${name}=${value};path=/;max-age=${seconds};samesite=lax${secure}`;
    return document.cookie; // a browser may store it in the background, but not later than a read
  } catch {}
}
