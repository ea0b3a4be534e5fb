// Tells the server the user's time zone: on the socket for this page, and in a cookie for the next.

import * as core from "../core.js";
import { setCookie } from "./shared/cookie.js";

export default function () {
  /** @type {string | undefined} The zone that the server was last known to have, if a page has asked. */
  let known;

  /** Sets the cookie, and returns the zone. */
  function remember() {
    const zone = Intl.DateTimeFormat().resolvedOptions().timeZone ?? "UTC";
    if (!core.session.embedded) setCookie("zone", zone, 31536000); // it would be another site's
    return zone;
  }

  function check() {
    if (known === undefined) return;
    const zone = remember();
    if (zone !== known) core.sendOnChannel("zone", zone);
    known = zone;
  }

  // A laptop may wake in another country.
  core.document.addEventListener("visibilitychange", () => core.document.hidden || check());

  return {
    remember,
    /** @type {(_: unknown, zone: string) => void} */
    watch(_, zone) {
      known = zone;
      check();
    },
  };
}
