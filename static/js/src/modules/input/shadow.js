// Gives shadow roots the listeners that the document has, since some events never leave one.

import { attributeOf, listenIn, nodes } from "../../core.js";

/**
 * A parser attaches the shadow root that a template declares. In a patch it is still a template.
 * @param {Element} host
 */
function attach(host) {
  const template = /** @type {HTMLTemplateElement} */ (host.firstChild);
  if (!host.shadowRoot) {
    host.attachShadow({ mode: "open", delegatesFocus: template.shadowRootDelegatesFocus }).append(template.content);
    template.remove();
  }
  return /** @type {ShadowRoot} */ (host.shadowRoot);
}

export const createShadows = () => ({
  /** @param {Element} element */
  shadowOf: (element) =>
    attributeOf(element, "data-live-host") === "shadow" || attributeOf(element, "data-live-shadow")
      ? listenIn(attach(element))
      : undefined,
  listen() {
    for (const node of nodes.values()) if (node instanceof ShadowRoot) listenIn(node);
  },
});
