// Everything about events beyond a bare click: controls and their values, the options of a binding, and shadow roots.

import {
  acknowledge,
  edit,
  focus,
  hold,
  isUnsent,
  overrule,
  resetEdits,
  revert,
  settle,
  touch,
  typed,
} from "./input/controls.js";
import { isKey } from "./input/keys.js";
import { createPacing } from "./input/pacing.js";
import { read } from "./input/payload.js";
import { createRemote } from "./input/remote.js";
import { createShadows } from "./input/shadow.js";

/**
 * @param {Binding} binding
 * @param {string[]} options
 */
function readOptions(binding, options) {
  for (const option of options) {
    const [name, values] = option.split("=");
    binding[name] = /^(keys|pick|data)$/.test(name)
      ? (values ?? "").split(",").map(decodeURIComponent)
      : (values ?? true);
  }
}

/** @param {Core} core */
export default function (core) {
  const pace = createPacing(core);
  /** Whether the click that is being dispatched is the second of a double click. */
  let doubled = false;

  /**
   * @param {Element} element
   * @param {Binding} binding
   * @param {string | undefined} payload
   * @param {Element[]} carried
   */
  function send(element, binding, payload, carried) {
    const entry = core.enqueue(element, binding, payload);
    entry.controls = carried;
    for (const control of carried) control.liveEdit = entry;
    pace(entry, element, binding);
    return entry;
  }

  /**
   * Sends a binding's event.
   * @param {Element} element
   * @param {Binding} binding
   * @param {any} event
   */
  function fire(element, binding, event) {
    const submits = binding.send === "form" && event.type === "submit";
    // Not the button itself: a custom one submits through a new stand-in each time.
    const button = `${event.submitter?.name}=${event.submitter?.value}`;
    const [earlier, earlierButton] = element.liveSubmit ?? [];
    // A near server answers between the clicks of a double click.
    if (submits && button === earlierButton && (doubled || !earlier?.done)) return;
    const [value, carried] = read(element, binding, event);
    const payload = JSON.stringify(value);
    if (binding.send === "bind") {
      // Most controls follow input with a change that says the same.
      if (event.type === "change" && payload === element.liveSent && !isUnsent(element)) return;
      element.liveSent = payload;
      element.liveTyped = true;
    }
    const entry = send(element, binding, payload, carried);
    if (submits) {
      if (binding.reset) HTMLFormElement.prototype.reset.call(element);
      element.liveSubmit = [entry, button];
    }
  }

  /**
   * @param {Element} element
   * @param {Binding} binding
   * @param {any} event
   */
  function hear(element, binding, event) {
    // Safari reports the key that ends a composition as 229, once that has ended.
    if (event.isComposing || event.keyCode === 229) return;
    if (binding.keys && !binding.keys.some((/** @type {string} */ key) => isKey(key, event))) return;
    if (binding.link && !(core.state.page && core.isPlainClick(event, /** @type {HTMLAnchorElement} */ (element))))
      return;
    if (binding.link || binding.prevent) event.preventDefault();
    if (binding.stop) event.stopPropagation();
    if (!binding.local) {
      fire(element, binding, event);
      return;
    }
    core.showBusy(1);
    core
      .load(binding.use)
      .then((module) => module.fire?.(element, binding, event))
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
      edit(/** @type {Control} */ (path.find((node) => node.liveId && node.localName) ?? path[0]));
    } else if (event.type === "reset") {
      // After the form's own listeners, which may cancel it.
      const form = /** @type {HTMLFormElement} */ (path[0]);
      form.addEventListener("reset", () => event.defaultPrevented || resetEdits(form), { once: true });
    } else if (event.type === "compositionend") {
      // The input events of a composition were ignored, and some browsers send none after it.
      path[0].dispatchEvent(new Event("input", { bubbles: true, composed: true }));
    }
  }

  /**
   * @param {Entry} entry
   * @param {string} reason
   */
  function recover(entry, reason) {
    const { element, binding, payload } = entry;
    if (!element || binding?.send !== "bind") return !!binding?.quiet;
    if (reason === "dropped") overrule(element);
    // The user still sees this text, in this field, so it is sent again as of the present patch.
    if (reason === "expired" && element.liveEdit === entry && element.isConnected)
      send(element, binding, payload, [element]);
    return reason === "expired";
  }

  Object.assign(
    core.hooks,
    { acknowledge, arm, fire, focus, hear, hold, overrule, readOptions, recover, settle, touch, typed },
    createRemote(core, hear),
    createShadows(core),
  );
  // The page can be used while it is still loading, before its own listeners are known.
  for (const type of ["input", "change", "submit", "reset", "keydown", "compositionend"]) core.listen(type);
  addEventListener("pageshow", () => revert(core.nodes.values()));
  return {};
}
