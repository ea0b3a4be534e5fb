// Has a component with a FormValue take part in its form. The server keeps its value in a hidden field.

import * as core from "../../core.js";
import { allIn, around } from "../shared/deep.js";
import { swallow } from "../shared/events.js";

/** @returns {Follower} */
export function followFields() {
  /** @param {Event} event */
  const hostsIn = ({ target }) =>
    allIn(core.document, "[data-live-field]").flatMap((field) => (field.form === target ? field.parentNode : []));

  /**
   * Holds a submit back while the server has yet to say what a component holds.
   * @param {Event} event
   */
  function hold(event) {
    const hosts = hostsIn(event);
    core.flush();
    const last = core.outbox.findLast((entry) => around(entry.element).some((element) => hosts.includes(element)));
    if (!last) return;
    swallow(event);
    const form = core.direct(/** @type {HTMLFormElement} */ (event.target));
    const { submitter } = /** @type {SubmitEvent} */ (event);
    last.afterwards = [...(last.afterwards ?? []), () => form.requestSubmit(submitter?.isConnected ? submitter : null)];
  }

  /** @param {Event} event */
  function reset(event) {
    if (!event.defaultPrevented) for (const host of hostsIn(event)) host.dispatchEvent(new Event("wirelet:reset"));
  }

  function patched() {
    for (const field of allIn(core.document, "[data-live-field]")) {
      const root = core.direct(field.getRootNode());
      root.addEventListener("submit", hold, true);
      root.addEventListener("reset", reset);
    }
  }

  return { begin: patched, patched };
}
