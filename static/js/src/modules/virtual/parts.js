// Reads the parts of a virtual list, and converts their pixels to rows.

import * as core from "../../core.js";
import { around } from "../shared/deep.js";

/**
 * @typedef {object} Part A row, or a gap that stands for rows which are not here.
 * @property {HTMLElement} element The gap, or the row's first.
 * @property {Element[]} elements All of the row's.
 * @property {number} index Of its first row.
 * @property {number} rows How many it stands for.
 * @property {boolean} isGap
 * @property {number} top From the top of the screen, once it has been measured.
 * @property {number} bottom
 */

/**
 * @template T
 * @param {T[]} list It is not empty.
 */
export const lastOf = (list) => /** @type {T} */ (list.at(-1));

/**
 * @param {Element} head The list's first gap.
 * @param {number} total
 */
export function partsOf(head, total) {
  /** @type {Part[]} */
  const parts = [];
  let index = 0;
  let starts = false;
  for (let node = /** @type {any} */ (head); node; node = core.direct(node).nextSibling) {
    const gap = core.direct(node).getAttribute?.("data-live-gap");
    if (node.nodeValue === "row") {
      starts = true;
      index++;
    } else if (gap || (starts && node instanceof Element)) {
      const rows = Number(gap ?? 1);
      const part = { element: node, elements: [node], index: gap ? index : index - 1, rows, isGap: !!gap };
      parts.push(/** @type {Part} */ (part));
      starts = false;
      if (gap) index += rows;
      if (gap && index >= total) break;
    } else if (node instanceof Element) lastOf(parts).elements.push(node);
  }
  return parts;
}

/**
 * The element that scrolls a list, which has to be very long for this. One that grows
 * with its content, such as a wrapper that scrolls sideways, does not.
 * @param {Element} head
 * @returns {Element | undefined} Nothing for the window.
 */
export function paneOf(head) {
  const { documentElement, body } = core.document;
  /** @param {Element} element */
  const overflowOf = (element) => getComputedStyle(element).overflowY;
  return around(head).find(
    (element) =>
      element !== documentElement &&
      // A body's overflow is the window's, unless the root has one too.
      (element !== body || overflowOf(documentElement) !== "visible") &&
      /auto|scroll/.test(overflowOf(element)) &&
      core.direct(element).scrollHeight > core.direct(element).clientHeight + 1000,
  );
}

/**
 * How tall a gap is, in whole pixels. Browsers bound an element's height, so a very long list gives its rows less than they would take.
 * @param {number} rows
 * @param {number} total
 * @param {number} rowHeight
 */
export const heightOf = (rows, total, rowHeight) => Math.min(rows * rowHeight, 2e4 + (rows * 2e6) / (total + 1)) | 0;

/**
 * How many rows some pixels into a gap stand for. Near its ends rows have their own height, so that a wheel or a key skips none.
 * @param {Part} gap
 * @param {number} rowHeight
 * @param {number} pixels
 */
export function rowsInto({ top, bottom, rows }, rowHeight, pixels) {
  const height = bottom - top;
  const near = Math.min(height / 3, (rows * rowHeight) / 3, 5000);
  // What the rows' own height leaves over is spread evenly between those ends.
  const share = Math.min(Math.max((pixels - near) / (height - 2 * near), 0), 1);
  return pixels / rowHeight + share * (rows - height / rowHeight);
}

/**
 * Tells a screen reader how many rows there are, and which these are.
 * @param {Part[]} parts
 * @param {number} total
 */
export function describe(parts, total) {
  for (const { element, index, isGap } of parts) {
    const row = core.direct(element);
    if (row.matches("tr,[role=row],tbody>*")) {
      const table = /** @type {HTMLTableElement | null} */ (row.closest("table,[role=table],[role$=grid]"));
      const above = table?.tHead?.rows.length ?? 0;
      row.ariaRowIndex = `${above + index + 1}`;
      if (table) table.ariaRowCount = `${above + total + (table.tFoot?.rows.length ?? 0)}`;
    } else if (!isGap && row.matches("li,article,div,[role]")) {
      if (row.matches("div")) row.role ??= "article"; // a position counts only with a role
      row.ariaPosInSet = `${index + 1}`;
      row.ariaSetSize = `${total}`;
    }
  }
}

/**
 * Stretches a gap, and draws placeholders in it.
 * @param {HTMLElement} gap
 * @param {number} height
 * @param {number} rowHeight
 * @param {any} row One of the list's.
 */
export function stretch(gap, height, rowHeight, row) {
  const { cells } = row;
  gap.style =
    `display:${height ? (cells ? "table-row" : "block") : "none"}!important;flex:none;overflow-anchor:none;height:${height}px;` +
    `background:linear-gradient(#0000 20%,var(--wirelet-placeholder,#8882) 0 80%,#0000 0) 0 0/100% ${rowHeight}px`;
  if (!cells) return;
  // A row is drawn only behind its cells.
  const cell = /** @type {HTMLTableCellElement} */ (
    gap.firstChild ?? gap.appendChild(core.document.createElement("td"))
  );
  cell.style = "padding:0;border:0";
  // Spanning a hidden cell too would add an empty column. Measuring a cell here would force a layout.
  let columns = 0;
  for (const each of cells) if (each.checkVisibility()) columns += each.colSpan;
  cell.colSpan = columns;
}
