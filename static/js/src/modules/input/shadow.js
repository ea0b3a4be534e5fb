// Gives shadow roots the listeners that the document has, since some events never leave one.

import { listenIn, nodes } from "../../core.js";

/**
 * A parser attaches the shadow root that a template declares. In a patch it is still a template.
 * @param {Element} host
 */
function attach(host) {
  const template = host.firstChild;
  if (!host.shadowRoot) {
    const root = host.attachShadow({ mode: "open" });
    if (template instanceof HTMLTemplateElement) {
      root.append(template.content);
      template.remove();
    }
  }
  return /** @type {ShadowRoot} */ (host.shadowRoot);
}

export const createShadows = () => ({
  /** @param {Element} host */
  shadowOf: (host) => listenIn(attach(host)),
  listen() {
    for (const node of nodes.values()) if (node instanceof ShadowRoot) listenIn(node);
  },
});
