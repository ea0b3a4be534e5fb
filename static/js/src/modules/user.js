// Keeps what was typed through the reload that follows EndSessions, in a browser that is still signed in.

import * as core from "../core.js";

export default () => ({
  /** The server's own request to reload comes next, and waits for this. That one keeps nothing. */
  async check() {
    if (core.session.embedded) return;
    const answer = await Promise.race([
      core.request("user", { "Wirelet-Ticket": `${core.session.page?.owner}` }).catch(() => {}),
      new Promise((giveUp) => setTimeout(giveUp, 3000)),
    ]);
    if (answer?.status !== 205) return;
    core.reload(true, { merger: await core.load("merge").catch(() => undefined) });
  },
});
