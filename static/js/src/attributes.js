// Writes attributes the way a parser would have.

import { direct, document } from "./direct.js";

/** @type {Record<string, string>} */
const namespaces = { xlink: "1999/xlink", xml: "XML/1998/namespace", xmlns: "2000/xmlns/" };

/**
 * Parses a start tag, for a name that only a parser accepts, or a script that must never run.
 * @param {string} inside
 */
export function parseTag(inside) {
  const template = document.createElement("template");
  template.innerHTML = `<${inside}>`;
  return /** @type {Element} */ (template.content.firstChild);
}

/**
 * @param {Element} element
 * @param {string} name
 * @param {string | null} value
 */
export function setAttribute(element, name, value) {
  const own = direct(element);
  const prefix = /^(xlink|xml(?=:)|xmlns)(:|$)/.exec(name);
  if (value === null) {
    // Without its attribute a modal dialog would hide, and leave the page inert.
    if (name === "open" && element instanceof HTMLDialogElement) element.close();
    own.removeAttribute(name);
    return;
  }
  try {
    if (prefix && !(element instanceof HTMLElement)) {
      own.setAttributeNS(`http://www.w3.org/${namespaces[prefix[1]]}`, name, value);
    } else own.setAttribute(name, value);
  } catch {
    const attribute = /** @type {Attr} */ (parseTag(`i ${name}`).attributes[0].cloneNode());
    attribute.value = value;
    own.setAttributeNode(attribute);
  }
}

/**
 * Reports whether an effect covers an attribute. If so, it keeps the server's value for when that goes.
 * @param {Element} element
 * @param {string} name As in Covering.
 * @param {string | null} value
 */
export const isCovered = (element, name, value) => element.liveUnder?.has(name) && element.liveUnder.set(name, value);

/** @param {string | null} value */
const names = (value) => value?.match(/[^\t\n\f\r ]+/g) ?? [];

/**
 * Changes the server's classes, and leaves those that the browser side added or removed.
 * @param {Element} element
 * @param {string} removed
 * @param {string} added
 * @param {string | 0 | null} exact The server's value if the others do not spell it, or null for no attribute.
 */
export function changeClass(element, removed, added, exact) {
  const now = new Set(direct(element).classList);
  for (const name of names(added)) if (!isCovered(element, `.${name}`, "")) now.add(name);
  for (const name of names(removed)) if (!isCovered(element, `.${name}`, null)) now.delete(name);
  const wanted = new Set(names(exact || ""));
  const same = exact !== 0 && wanted.size === now.size && [...now].every((name) => wanted.has(name));
  setAttribute(element, "class", same ? exact : [...now].join(" "));
}
