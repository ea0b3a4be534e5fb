// Shows the rows of sortable lists where the user has put them. A comment keeps each one's place for the server's patches.

import * as core from "../../core.js";
import createMover from "../move.js";
import { isGone } from "../shared/gone.js";
import { boxOf } from "../shared/layout.js";
import { find } from "../shared/nearest.js";

/**
 * Where a row goes: its list, its name, and the names of the rows above and below it, the nearest first.
 * @typedef {[list: Element, name: string, previous: string[], next: string[]]} Move
 */

/** @param {any} row */
export const nameOf = (row) => row instanceof Element && core.attributeOf(row, "data-live-key");

/** @param {Element} list */
export const rowsOf = (list) => /** @type {HTMLElement[]} */ ([...core.direct(list).children]).filter(nameOf);

/**
 * What a row is dragged by.
 * @param {Element} row
 * @returns {HTMLElement}
 */
export const handleOf = (row) => find(row, "[data-handle]:not(:scope [data-live-key] *)") ?? row;

/** @param {() => [Element, Listener][]} lists */
export function createRows(lists) {
  const { move } = createMover();
  /** @type {Set<Element>} */
  const displaced = new Set();
  /** @type {Element | undefined} The row that had the focus as the present patch began. */
  let focused;
  /** @type {string | false | null} */
  let focusedName;

  /** @param {unknown} list */
  const listenerOf = (list) => lists().find(([other]) => other === list)?.[1];

  /**
   * The lists that exchange rows with one, itself among them, from left to right.
   * @param {Element} list
   */
  function groupOf(list) {
    const group = listenerOf(list)?.sort;
    return lists()
      .flatMap(([other, { sort }]) => (other === list || (group && sort === group) ? other : []))
      .sort((a, b) => boxOf(a).x - boxOf(b).x);
  }

  const allRows = () => lists().flatMap(([list]) => rowsOf(list));

  /**
   * @param {Move[]} moves Oldest first.
   * @param {(element: Element, over: Covering) => unknown} lay
   */
  function arrange(moves, lay) {
    /** @type {Map<Element, ChildNode>} The moves are worked out with comments, so that each row moves once at most. */
    const spots = new Map();
    /** @param {Element} row */
    const placeOf = (row) => spots.get(row) ?? row.livePlace ?? row;
    for (const [list, name, previous, next] of moves) {
      const rows = groupOf(list).flatMap(rowsOf);
      /** @param {string} wanted */
      const named = (wanted) => rows.filter((row) => nameOf(row) === wanted);
      const [row, twin] = named(name);
      if (!row) continue;
      if (twin) lay(twin, { hidden: "" }); // each list has its own load, and only one has answered
      const [after, before] = [previous, next].map((names) =>
        names
          .flatMap(named)
          .map(placeOf)
          .find((place) => core.parentOf(place) === list),
      );
      const spot = new Comment();
      core.direct(list).insertBefore(spot, after ? core.direct(after).nextSibling : (before ?? null));
      spots.get(row)?.remove();
      spots.set(row, spot);
      if (!row.livePlace) {
        row.livePlace = new Comment();
        core.direct(row).before(row.livePlace);
      }
      displaced.add(row);
    }
    for (const row of displaced) {
      const spot = placeOf(row);
      if (!isGone(row) && spot.nextSibling !== row && spot.previousSibling !== row) {
        if (spot.isConnected && core.direct(row).isConnected)
          move(row, core.direct(/** @type {Element} */ (spot.parentNode)), spot);
        else spot.before(row);
      }
      spot.remove();
      if (spots.has(row)) continue;
      row.livePlace = undefined;
      displaced.delete(row);
    }
    // In another list, the server's row is another element.
    const successor = isGone(focused) && allRows().find((row) => nameOf(row) === focusedName);
    if (successor) core.direct(handleOf(successor)).focus({ preventScroll: true });
    focused = undefined;
  }

  core.beforePatch.add(() => {
    focused = allRows().find((row) => core.direct(row).matches(":focus-within"));
    focusedName = nameOf(focused);
  });

  return { arrange, groupOf, listenerOf };
}
