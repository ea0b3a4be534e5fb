// Everything about events beyond a bare click: controls and their values, the options of a listener, and shadow roots.

import * as core from "../core.js";
import { isFirefox } from "../engine.js";
import {
  acknowledge,
  controlsOf,
  edit,
  focus,
  hold,
  isUnsent,
  overrule,
  resetEdits,
  revert,
  settle,
  touch,
} from "./input/controls.js";
import { allControls, isSecret, put, typed } from "./input/fields.js";
import { isKey } from "./input/keys.js";
import { likenessOf } from "./input/likeness.js";
import { createPacing } from "./input/pacing.js";
import { read } from "./input/payload.js";
import { createRemote } from "./input/remote.js";
import { createShadows } from "./input/shadow.js";
import { createWritten, writtenIn } from "./input/written.js";

/**
 * @param {Listener} listener
 * @param {string[]} options
 */
function readOptions(listener, options) {
  for (const option of options) {
    const [name, values] = option.split("=");
    listener[name] = /^(keys|pick|data)$/.test(name)
      ? (values ?? "").split(",").map(decodeURIComponent)
      : (values ?? true);
  }
}

/** @returns {Input} */
export default function () {
  const pace = createPacing();
  /** Whether the click that is being dispatched is the second of a double click. */
  let doubled = false;

  /**
   * @param {Element} element
   * @param {Listener} listener
   * @param {string | undefined} payload
   * @param {Element[]} carried
   * @param {Written[]} [entered]
   */
  function send(element, listener, payload, carried, entered) {
    const entry = core.enqueue(element, listener, payload);
    Object.assign(entry, { controls: carried, written: entered, reset: listener.reset });
    if (listener.resend) {
      const digits = [...crypto.getRandomValues(new Uint8Array(32))].map((byte) => (byte % 16).toString(16));
      entry.random = `"${digits.join("")}"`;
      entry.likeness = likenessOf(element, listener);
      entry.url = core.withoutHash(location.href);
    }
    for (const control of carried) control.liveEdit = entry;
    pace(entry, element, listener);
    return entry;
  }

  /**
   * Sends a listener's event.
   * @param {Element} element
   * @param {Listener} listener
   * @param {any} event
   */
  function fire(element, listener, event) {
    const submits = listener.send === "form" && event.type === "submit";
    // Not the button itself: a custom one submits through a new stand-in each time.
    const button = `${event.submitter?.name}=${event.submitter?.value}`;
    const [earlier, earlierButton] = element.liveSubmit ?? [];
    // A near server answers between the clicks of a double click.
    if (submits && button === earlierButton && (doubled || !earlier?.done)) return;
    const [value, carried] = read(element, listener, event);
    const payload = JSON.stringify(value);
    if (listener.send === "bind") {
      // Most controls follow input with a change that says the same.
      if (event.type === "change" && payload === element.liveSent && !isUnsent(element)) return;
      element.liveSent = payload;
      element.liveTyped = true;
    }
    // A browser may also send a change as a patch removes a field that is being edited.
    const commits = listener.send === "value" && event.type === "change" && Number(element.liveId) > 0;
    const entered = submits
      ? writtenIn(controlsOf(/** @type {HTMLFormElement} */ (element)))
      : commits
        ? writtenIn(carried)
        : undefined;
    const entry = send(element, listener, payload, carried, entered);
    if (submits) {
      if (listener.reset) core.direct(/** @type {HTMLFormElement} */ (element)).reset();
      element.liveSubmit = [entry, button];
    }
  }

  /** @type {Input["announce"]} */
  function announce(control) {
    for (const listener of core.listenersOf(control)) {
      if (core.isEdit(listener)) fire(control, listener, { type: "input", target: control });
    }
  }

  const written = createWritten(announce);

  /**
   * @param {Element} element
   * @param {Listener} listener
   * @param {any} event
   */
  function hear(element, listener, event) {
    // Safari reports the key that ends a composition as 229, once that has ended.
    if (event.isComposing || event.keyCode === 229) return;
    if (listener.keys && !listener.keys.some((/** @type {string} */ key) => isKey(key, event))) return;
    // A button that says where or how to submit is the browser's to obey.
    if (listener.send === "form" && event.submitter?.matches("[formaction],[formmethod],[formtarget]")) {
      core.flush();
      return;
    }
    if (listener.link && !(core.session.page && core.isPlainClick(event, /** @type {HTMLAnchorElement} */ (element))))
      return;
    if (listener.link || listener.prevent) event.preventDefault();
    if (listener.stop) event.stopPropagation();
    if (!listener.local) {
      fire(element, listener, event);
      return;
    }
    core.showBusy(1);
    core
      .load(listener.use)
      .then((module) => module.fire?.(element, listener, event))
      .catch((problem) =>
        listener.link ? location.assign(/** @type {HTMLAnchorElement} */ (element).href) : reportError(problem),
      )
      .finally(() => core.showBusy(-1));
  }

  /** @type {WeakSet<Event>} */
  const armed = new WeakSet();

  /**
   * @param {Event} event
   * @param {Element[]} path
   */
  function arm(event, path) {
    if (armed.has(event)) return; // it has come by a shadow root's listener too
    armed.add(event);
    if (event.type === "click" && /** @type {UIEvent} */ (event).detail > 1) {
      doubled = true;
      setTimeout(() => {
        doubled = false;
      });
    } else if (event.type === "input") {
      const control = /** @type {Control} */ (path.find((node) => node.liveId && node instanceof Element) ?? path[0]);
      // A custom element may have the real field inside it.
      if (control instanceof Element && isSecret(/** @type {Control} */ (path[0]))) control.liveSecret = true;
      edit(control);
    } else if (event.type === "reset") {
      // After the form's own listeners, which may cancel it.
      const form = /** @type {HTMLFormElement} */ (path[0]);
      core.direct(form).addEventListener("reset", () => event.defaultPrevented || resetEdits(form), { once: true });
    } else if (event.type === "compositionend" && !isFirefox) {
      // The input events of a composition were ignored, and only Firefox sends one after it.
      core.direct(path[0]).dispatchEvent(new Event("input", { bubbles: true, composed: true }));
    }
  }

  /**
   * @param {Entry} entry
   * @param {string} reason
   */
  function recover(entry, reason) {
    const { element, listener, payload } = entry;
    // An event on an element that has gone is no failure, unless it is a submit that took text with it.
    if (reason === "gone" && !(listener?.send === "form" && entry.written?.some((field) => field.text))) return true;
    written.giveBack(entry);
    if (!element || listener?.send !== "bind") return !!listener?.quiet;
    if (reason === "dropped") overrule(element);
    // The user still sees this text, in this field, so it is sent again as of the present patch.
    if (reason === "expired" && element.liveEdit === entry && element.isConnected)
      send(element, listener, payload, [element]);
    return reason === "expired";
  }

  // The page can be used while it is still loading, before its own listeners are known.
  for (const type of ["input", "change", "submit", "reset", "keydown", "compositionend"]) core.listen(type);
  addEventListener("pageshow", () => revert(core.nodes.values()));
  return {
    acknowledge,
    allControls,
    announce,
    arm,
    isSecret,
    likenessOf,
    put,
    focus,
    hear,
    hold,
    overrule,
    readOptions,
    recover,
    settle,
    touch,
    typed,
    ...createRemote(hear),
    ...createShadows(),
    ...written,
  };
}
