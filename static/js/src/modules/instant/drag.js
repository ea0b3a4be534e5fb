// Drags a row of a sortable list with a mouse, a finger or the keyboard.

import * as core from "../../core.js";
import { around } from "../shared/deep.js";
import { capture, swallow } from "../shared/events.js";
import { boxOf, isReversed } from "../shared/layout.js";
import { handleOf, nameOf, rowsOf } from "./rows.js";

/** How many neighbours a move names on each side. The server takes the nearest that is still there. */
const neighbours = 8;
/** How long a finger rests on a row with no handle before it drags and does not scroll, in milliseconds. */
const longPress = 300;
/** How far a mouse goes before it drags, in pixels. */
const slack = 5;
/** How near to an edge a drag scrolls, in pixels. */
const edge = 48;

/** @type {(at: number, start: number, end: number) => number} How far a point is past the end, or before the start. */
const beyond = (at, start, end) => Math.max(at - end, 0) - Math.max(start - at, 0);

/** @param {Element} list */
const shownIn = (list) => rowsOf(list).filter((row) => boxOf(row).width);

/** @param {Element} list */
function runsAcross(list) {
  const [first, second] = shownIn(list).map(core.direct);
  return second && second.offsetTop < first.offsetTop + first.offsetHeight / 2;
}

/**
 * It returns the function that gives the move which is being dragged, if there is one.
 * @param {ReturnType<typeof import("./rows.js").createRows>} rows
 * @param {() => void} show
 * @param {() => void} unpause Lets animations go on, though the pointer is down.
 */
export function createDragging({ groupOf, listenerOf }, show, unpause) {
  /** @type {import("./rows.js").Move | undefined} */
  let move;
  /** @type {import("./rows.js").Move} Where the row was picked up. */
  let origin;
  /** @type {HTMLElement | undefined} The element that shows as dragged. */
  let marked;
  /** @type {Animation | undefined} Keeps the row under the pointer. */
  let following;
  const status = core.document.createElement("p");
  status.role = "status";
  status.style = "position:fixed;clip-path:inset(50%)";

  /** Another user may have moved the row to another list, or deleted it. */
  const dragged = () =>
    move &&
    groupOf(move[0])
      .flatMap(rowsOf)
      .find((row) => nameOf(row) === move?.[1]);

  /** @param {Element} row */
  const listOf = (row) => /** @type {Element} */ (core.parentOf(row));

  /** @param {HTMLElement} row */
  const indexOf = (row) => shownIn(listOf(row)).indexOf(row);

  /**
   * @param {HTMLElement} row
   * @returns {import("./rows.js").Move}
   */
  function moveOf(row, list = listOf(row), index = indexOf(row)) {
    const others = shownIn(list).flatMap((other) => (other === row ? [] : `${nameOf(other)}`));
    const next = others.splice(Math.max(index, 0));
    return [list, `${nameOf(row)}`, others.reverse().slice(0, neighbours), next.slice(0, neighbours)];
  }

  /**
   * Makes a move the present one, and tells a screen reader where the row now is.
   * @param {HTMLElement} row
   * @param {string} what
   * @param {typeof move} [next]
   */
  function change(row, what, next) {
    move = next;
    show();
    const list = core.direct(listOf(row));
    const text = `${what} position ${indexOf(row) + 1} of ${shownIn(list).length}. ${list.ariaLabel ?? ""}`;
    // Beside a modal dialog it would be inert. It is read out only if it changes once it is in place.
    const parent = around(row).find((outer) => core.direct(outer).matches(":modal")) ?? core.document.body;
    if (status.parentNode !== parent) parent.append(status);
    setTimeout(() => {
      status.textContent = text;
    }, 50);
  }

  /** @param {HTMLElement} row */
  function pickUp(row) {
    origin = moveOf(row);
    change(row, "Picked up at", origin);
  }

  /** @param {boolean} [drops] Otherwise the row goes back. */
  function end(drops) {
    const row = dragged();
    move = undefined;
    if (!row) return show();
    const [list, ...detail] = moveOf(row);
    if (drops && (list !== origin[0] || detail[1][0] !== origin[2][0]))
      core.getInput()?.hear(list, /** @type {Listener} */ (listenerOf(list)), new CustomEvent("", { detail }));
    change(row, drops ? "Dropped at" : "Put back at");
  }

  /** @param {Event} event What happens in a row's dialog is not meant for the row. */
  function rowAt(event) {
    for (const node of /** @type {HTMLElement[]} */ (event.composedPath())) {
      if (core.direct(node).matches?.("dialog,[popover]")) break;
      if (nameOf(node) && listenerOf(listOf(node))) return node;
    }
  }

  /** @param {KeyboardEvent} event */
  function strike(event) {
    const { key } = event;
    const row = dragged() ?? rowAt(event);
    if (!row) return;
    const list = listOf(row);
    const takes = key === " " || (key === "Enter" && (move || handleOf(row) !== row));
    if (!move) {
      if (!takes || event.repeat || event.composedPath()[0] !== handleOf(row)) return;
      pickUp(row);
    } else if (takes) {
      if (!event.repeat) end(true);
    } else if (key === "Escape" || key === "Tab") {
      end();
      if (key === "Tab") return;
    } else {
      const sideways = { ArrowLeft: -1, ArrowRight: 1 }[key] ?? 0;
      const down = { ArrowUp: -1, ArrowDown: 1, Home: -Infinity, End: Infinity }[key] ?? 0;
      if (!(sideways || down)) return;
      const [step, toList] =
        runsAcross(list) && down ** 2 < 2 ? [isReversed(list) ? -sideways : sideways, down] : [down, sideways];
      const lists = targetsOf(row);
      change(row, "Moved to", moveOf(row, lists[lists.indexOf(list) + toList], indexOf(row) + step));
      core.direct(row).scrollIntoView({ block: "nearest", inline: "nearest" });
    }
    swallow(event);
  }

  /** @param {Element} row */
  const targetsOf = (row) =>
    groupOf(listOf(row)).filter((list) => core.direct(list).checkVisibility() && !core.direct(row).contains(list));

  /**
   * Scrolls what the pointer is at the edge of, and puts the row in the nearest place.
   * @param {HTMLElement} row
   * @param {PointerEvent} pointer
   */
  function follow(row, { x, y }) {
    /** @param {Element} list */
    function distance(list) {
      const { left, right, top, bottom } = boxOf(list);
      return Math.hypot(beyond(x, left, right), beyond(y, top, bottom));
    }
    // Of lists within one another, the innermost comes last.
    const [list] = targetsOf(row)
      .reverse()
      .sort((a, b) => distance(a) - distance(b));
    for (const pane of around(list)) {
      const isRoot = pane === core.document.documentElement;
      const { left, right, top, bottom } = isRoot ? new DOMRect(0, 0, innerWidth, innerHeight) : boxOf(pane);
      if (isRoot || /auto|scroll/.test(getComputedStyle(pane).overflow)) {
        const by = [beyond(x, left + edge, right - edge) / 3, beyond(y, top + edge, bottom - edge) / 3];
        core.direct(pane).scrollBy({ left: by[0], top: by[1], behavior: "instant" });
      }
    }
    const across = runsAcross(list);
    const index = shownIn(list).filter((other) => {
      const { left, right, top, bottom } = boxOf(other);
      const isPast = across
        ? y > bottom || (y > top && x * 2 > left + right !== isReversed(list))
        : y * 2 > top + bottom;
      return other !== row && isPast;
    }).length;
    if (list && (list !== listOf(row) || index !== indexOf(row))) change(row, "Moved to", moveOf(row, list, index));
  }

  /** @param {PointerEvent} down */
  function press(down) {
    if (!down.isPrimary) return;
    if (move) end();
    const row = rowAt(down);
    const path = /** @type {Element[]} */ (down.composedPath());
    if (
      row &&
      !down.button &&
      path.includes(handleOf(row)) &&
      !core.direct(path[0]).matches(":read-write,input,select,option")
    )
      hold(row, down);
  }

  /**
   * Follows a pointer from the time that it goes down on a row.
   * @param {HTMLElement} first
   * @param {PointerEvent} down
   */
  function hold(first, down) {
    const stop = new AbortController();
    const grip = boxOf(first);
    const waits = down.pointerType === "touch" && handleOf(first) === first;
    let pointer = down;
    let started = false;
    /** @type {(type: string, listener: (event: any) => unknown) => void} */
    const on = (type, listener) => addEventListener(type, listener, { capture: true, signal: stop.signal });

    function frame() {
      const row = dragged();
      if (!row) return;
      following?.cancel(); // or it would count as something to scroll to
      follow(row, pointer);
      const { x, y } = boxOf(row);
      const translate = [`${pointer.x - down.x + grip.x - x}px ${pointer.y - down.y + grip.y - y}px`];
      following = core.direct(row).animate({ translate }, { fill: "both" });
      requestAnimationFrame(frame);
    }

    function start() {
      if (started || !core.direct(first).isConnected) return;
      started = true;
      unpause();
      pickUp(first);
      frame();
    }

    const timer = waits ? setTimeout(start, longPress) : 0;
    on("pointermove", (event) => {
      if (event.pointerId === down.pointerId) pointer = event;
      if (!waits && Math.hypot(pointer.x - down.x, pointer.y - down.y) > slack) start();
    });
    for (const type of ["selectstart", "dragstart", "contextmenu", "click"])
      on(type, (event) => (started || /start/.test(type)) && swallow(event));
    for (const type of ["pointerup", "pointercancel"]) {
      on(type, (event) => {
        if (event.pointerId !== down.pointerId) return;
        clearTimeout(timer);
        const row = dragged();
        if (row && type === "pointerup") follow(row, event);
        if (started) end(type === "pointerup");
        // After this press's click. A timer may run only after the next press, whose click must get through.
        setTimeout(() => stop.abort());
        on("pointerdown", () => stop.abort());
      });
    }
  }

  capture("keydown", strike);
  capture("pointerdown", press);

  /** @param {boolean} [bare] */
  return (bare) => {
    const row = dragged();
    if (!row) {
      move = undefined;
      following?.cancel();
    }
    if (marked !== row) core.direct(marked)?.removeAttribute("data-dragged");
    marked = row;
    core.direct(row)?.toggleAttribute("data-dragged", !bare);
    return move && !bare ? [move] : [];
  };
}
