// Runs the scripts that a patch brings as a parser would: in order, and with the markup around them in place.

import * as core from "../../core.js";
import { allIn } from "../shared/deep.js";
import { isCode } from "../shared/script.js";

/** @returns {Follower} */
export function followScripts() {
  /** @type {[HTMLScriptElement, string | null][]} Each waits with a type that no browser runs, in place of this one. */
  const waiting = [];
  let running = false;

  return {
    inserted(fragment) {
      for (const script of allIn(fragment, "script")) {
        if (!isCode(script) || (core.nonce && !script.nonce)) continue; // patch.js has seen to it that it never runs
        waiting.push([script, script.getAttribute("type")]);
        script.setAttribute("type", "waiting");
      }
    },

    async patched() {
      if (running) return;
      running = true;
      // A patch brings an element before the components in it.
      waiting.sort(([a], [b]) => (a.compareDocumentPosition(b) & 2) - 1);
      for (let next = waiting.shift(); next; next = waiting.shift()) {
        const [script, type] = next;
        core.setAttribute(script, "type", type);
        if (!script.isConnected) continue;
        script.async = script.hasAttribute("async");
        const blocks = script.src && !script.matches("[async],[defer],[nomodule],[type=module]");
        core.direct(script.parentNode)?.insertBefore(script, script.nextSibling);
        if (blocks) {
          await new Promise((resume) => {
            for (const outcome of ["load", "error"]) script.addEventListener(outcome, resume);
          });
        }
      }
      running = false;
    },
  };
}
