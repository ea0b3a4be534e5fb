// Adopts components' stylesheets, once into each document or shadow root that needs them.

import * as core from "../core.js";

export default function () {
  /** @type {Map<string, CSSStyleSheet[]>} By tag. */
  const sheets = new Map();

  /**
   * @param {Node} root
   * @param {CSSStyleSheet} sheet
   */
  function adopt(root, sheet) {
    const adopted = core.direct(/** @type {Document} */ (root)).adoptedStyleSheets;
    if (adopted && !adopted.includes(sheet)) adopted.push(sheet);
  }

  /** @param {Element} host */
  function dress(host) {
    for (const sheet of sheets.get(host.localName) ?? []) adopt(host.shadowRoot ?? host.getRootNode(), sheet);
  }

  core.onHost.add(dress);

  /** @type {Map<string, CSSStyleSheet>} By name. */
  const loaded = new Map();
  /** @type {Set<string>} The tags whose sheets the next patch brings. */
  const defined = new Set();

  /** @param {[string, string, "host" | "document"]} definition */
  async function define([tag, name, adopter]) {
    let sheet = loaded.get(name);
    if (!sheet) {
      const response = await fetch(core.assetUrl(name));
      if (!response.ok) throw Error(`wirelet: styles of ${tag}: ${response.status}`);
      sheet = await new CSSStyleSheet().replace(await response.text());
      loaded.set(name, sheet);
    }
    if (adopter === "document") adopt(core.document, sheet);
    sheets.set(tag, [...new Set([...(sheets.get(tag) ?? []), sheet])]);
    defined.add(tag);
  }

  function dressDefined() {
    if (!defined.size) return;
    for (const node of /** @type {Iterable<Element>} */ (core.nodes.values())) {
      if (defined.has(node.localName) && node.isConnected) dress(node);
    }
    defined.clear();
  }

  // After the patch, since the hosts that a merge keeps have no numbers before it, and ahead of the app's listeners.
  core.document.addEventListener("wirelet:patch", dressDefined, true);

  // The next page links the sheets that it needs, and its session defines them again. Those of persistent components stay.
  core.document.addEventListener("wirelet:navigate", () => {
    const { adoptedStyleSheets: adopted } = core.document;
    for (const [name, sheet] of loaded) {
      if (adopted.includes(sheet) && !core.session.page?.styles?.includes(name))
        adopted.splice(adopted.indexOf(sheet), 1);
    }
    sheets.clear();
  });

  return { define };
}
