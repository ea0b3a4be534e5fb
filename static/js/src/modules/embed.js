// Makes published components custom elements in a page that Wirelet did not render.

import * as core from "../core.js";
import { swallow } from "./shared/events.js";

/** @typedef {HTMLElement & {liveNumber?: number, liveValues: Record<string, unknown>}} Published */

export default function () {
  /** @type {Set<Published>} */
  const elements = new Set();
  /** Takes the place of an element that has left, so that what is on its way to that one lands nowhere. */
  const departed = core.document.createElement("p");
  let build = "";
  let listed = "";
  let queued = false;

  /** Lists the elements for the server. An element that has only moved is connected again by now. */
  function list() {
    const described = [];
    for (const element of elements) {
      if (element.isConnected) {
        element.liveNumber ??= core.roots.push(element);
        const { liveNumber: number, localName: tag, liveValues: values } = element;
        const slotted = [...element.childNodes].some(
          (node) => !node.liveId && (node instanceof Element || (node.nodeType === 3 && node.nodeValue?.trim())),
        );
        described.push({ number, tag, values, slotted });
      } else {
        elements.delete(element);
        if (element.liveNumber) core.roots[element.liveNumber - 1] = departed;
        core.nodes.delete(/** @type {number} */ (element.liveId));
        for (const node of [...(element.shadowRoot ?? element).childNodes]) if (node.liveId) core.direct(node).remove();
        element.removeAttribute("data-live-host");
        element.liveNumber = element.liveId = undefined;
      }
    }
    listed = JSON.stringify(described);
    return described;
  }

  function tellServer() {
    if (queued) return;
    queued = true;
    const send = () => {
      queued = false;
      const before = listed;
      const described = list();
      if (!core.session.page) core.start({ session: "", owner: "", build, elements: { toJSON: list } });
      else if (listed !== before) core.sendOnChannel("elements", described);
    };
    if (core.document.readyState === "loading") addEventListener("DOMContentLoaded", send);
    else queueMicrotask(send);
  }

  /**
   * @param {string} tag
   * @param {string[]} attributes
   */
  function define(tag, attributes) {
    const properties = attributes.map((name) => name.replace(/-(.)/g, (_, letter) => letter.toUpperCase()));
    class Element extends HTMLElement {
      static formAssociated = true;
      static observedAttributes = [...attributes, "data-live-value"];
      /** @type {Record<string, unknown>} */
      liveValues = {};
      #internals = this.attachInternals();

      connectedCallback() {
        for (const callback of core.onHost) callback(this);
        if (this.liveId && !elements.has(this)) return; // another component rendered it
        // A property that was set before the element was defined hides the accessor.
        for (const name of properties.filter((property) => Object.hasOwn(this, property))) {
          const value = Reflect.get(this, name);
          Reflect.deleteProperty(this, name);
          Reflect.set(this, name, value);
        }
        elements.add(this);
        tellServer();
      }

      disconnectedCallback() {
        tellServer();
      }

      /** @type {(name: string, before: unknown, value: string | null) => void} */
      attributeChangedCallback(name, _, value) {
        if (name !== "data-live-value") Reflect.set(this, properties[attributes.indexOf(name)], value ?? undefined);
        // One that another component has rendered has a hidden field instead.
        else if (!this.liveId || elements.has(this)) this.#internals.setFormValue(value);
      }

      formResetCallback() {
        this.dispatchEvent(new Event("wirelet:reset"));
      }
    }
    attributes.forEach((name, i) => {
      Object.defineProperty(Element.prototype, properties[i], {
        get() {
          return this.liveValues[name];
        },
        set(value) {
          this.liveValues[name] = value;
          tellServer();
        },
      });
    });
    customElements.define(tag, Element);
  }

  /**
   * Holds a form back while the server has yet to say what an element in it holds.
   * @param {SubmitEvent} event
   */
  function hold(event) {
    const form = core.direct(/** @type {HTMLFormElement} */ (event.target));
    const waiting = () => core.isWelcomed() && core.outbox.length;
    if (!waiting() || !form.querySelector("[data-live-value]")) return;
    swallow(event);
    const retry = () => (waiting() ? setTimeout(retry, 20) : form.requestSubmit(event.submitter));
    retry();
  }

  return {
    /**
     * @param {string} address
     * @param {{build: string, attributes: Record<string, string[]>}} published
     */
    start(address, published) {
      if (core.session.page || build) throw Error("wirelet: a page has one session");
      build = published.build;
      core.embedAt(address);
      addEventListener("submit", hold, true);
      core.document.addEventListener("wirelet:patch", () => {
        for (const element of elements) if (element.liveId) for (const callback of core.onHost) callback(element);
      });
      core.document.addEventListener("wirelet:remount", () => {
        listed = ""; // a list that was waiting may have been lost with the old session
        tellServer();
      });
      for (const [tag, attributes] of Object.entries(published.attributes)) define(tag, attributes);
    },

    /** @type {(_: unknown, refusal: [number, string]) => void} */
    refuse(_, [number, message]) {
      const element = core.roots[number - 1];
      console.warn("wirelet:", element, message);
      element.dispatchEvent(
        new CustomEvent("wirelet:error", { bubbles: true, composed: true, detail: { reason: "invalid", message } }),
      );
    },
  };
}
