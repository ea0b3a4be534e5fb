// Parses a fetched page as a load would.

import * as core from "../../core.js";

/**
 * Every element under a node, in its shadow roots and templates too.
 * @param {ParentNode} root
 * @returns {any[]}
 */
export const elementsIn = (root) =>
  [...core.direct(root).querySelectorAll("*")].flatMap((element) => {
    const inner = element instanceof HTMLTemplateElement ? element.content : core.direct(element).shadowRoot;
    return inner ? [element, ...elementsIn(inner)] : element;
  });

/**
 * It returns nothing if the result may not be what a load would give.
 * @param {string} text
 */
export function parsePage(text) {
  // This parser takes scripts to be off, and so reads what is in a noscript as markup. That of a noframes is text.
  let count = 0;
  const source = text.replace(/<(\/?)noscript(?=[\s/>])/gi, (_, end) => {
    if (!end) count++;
    return `<${end}noframes wirelet-noscript `;
  });
  // Chromium drops comments unless told, and they are among the nodes that the server has numbered.
  // @ts-expect-error: TypeScript does not know the options yet.
  const page = core.direct(Document.parseHTMLUnsafe(source, { sanitizer: { comments: true } }));
  const nonce = /** @type {HTMLElement | null} */ (
    page.querySelector("script[src$='-client.js'],script[src$='-plain.js']")
  )?.nonce;
  for (const element of elementsIn(page)) {
    const own = core.direct(element);
    // A nonce is good only in the response that it came with.
    if (nonce && own.nonce === nonce) own.setAttribute("nonce", core.nonce);
    if (own.localName !== "noframes" || !own.hasAttribute("wirelet-noscript")) continue;
    count--;
    own.removeAttribute("wirelet-noscript");
    const noscript = page.createElement("noscript");
    for (const { name, value } of own.attributes) core.setAttribute(noscript, name, value);
    noscript.append(...own.childNodes);
    own.replaceWith(noscript);
  }
  return count ? undefined : page;
}
