// Tells whether a form or a button is the one that its user saw.

import { attributeOf, direct } from "../../core.js";

/**
 * A node's markup, without what typing, live results and other scripts change.
 * @param {any} child
 * @returns {string}
 */
function outline(child) {
  const node = direct(child);
  if (!child.liveId || node.matches?.("output,[aria-live]")) return "";
  if (node.nodeType !== 1) return node.data;
  const names = ["id", "name", "type", "href", "title", "placeholder", "aria-label", "aria-pressed"];
  if (/hidden|submit|button|radio|checkbox/.test(node.type)) names.push("value");
  const inside = node.localName === "textarea" ? [] : [...node.childNodes].map(outline);
  return `<${node.localName}${names.map((name) => node.getAttribute(name))}>${inside.join("")}`;
}

/**
 * A hash of an element that may send its event again.
 * @param {Element} element
 * @param {Listener} listener
 */
export function likenessOf(element, listener) {
  if ("sort" in listener) return 0; // its event names the rows that matter
  // The server cannot tell a loop that has only ever had one row, so with no key the whole row has to be the same.
  const whole = (listener.keyless && direct(element).closest("li,tr")) || element;
  let hash = 0;
  // A button's class may be all that tells "star" from "unstar".
  const look = listener.send ? "" : attributeOf(element, "class");
  for (const character of look + outline(whole)) hash = (Math.imul(hash, 31) + character.charCodeAt(0)) | 0;
  return hash;
}
