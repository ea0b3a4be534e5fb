// Moves among the items of a menu, a tab list or a combobox by keyboard, as the ARIA patterns describe.

import * as core from "../../core.js";
import { capture, swallow } from "../shared/events.js";
import { isGone } from "../shared/gone.js";
import { boxOf, isReversed } from "../shared/layout.js";

/** @param {Element} list */
const itemsOf = (list) =>
  /** @type {HTMLElement[]} */ ([
    ...core.direct(list).querySelectorAll("[role=tab],[role=option],[role^=menuitem]"),
  ]).filter((item) => boxOf(item).width && !isGone(item) && !item.matches(":disabled"));

/**
 * The button or the combobox that controls a list.
 * @param {Element} list
 * @returns {HTMLElement | null}
 */
const openerOf = (list) =>
  core.direct(/** @type {Document} */ (list.getRootNode())).querySelector(`[aria-controls~="${CSS.escape(list.id)}"]`);

/**
 * It returns the function that says how to show a combobox's active option.
 * @param {() => [HTMLElement, Listener][]} lists
 * @param {() => void} show
 */
export function createArrows(lists, show) {
  /** @type {[combobox: HTMLElement, option: HTMLElement] | []} The focus stays in a combobox. */
  let active = [];

  /** @param {typeof active} next */
  function activate(next) {
    if (!(active[0] || next[0])) return;
    active = next;
    show();
    next[1]?.scrollIntoView({ block: "nearest" });
  }

  /** @param {HTMLElement} element */
  function click(element) {
    if (element.ariaDisabled !== "true") element.click();
    show();
  }

  /** @param {KeyboardEvent} event */
  function press(event) {
    const { key } = event;
    const path = event.composedPath();
    if (event.isComposing || event.altKey || event.ctrlKey || event.metaKey) return;
    for (const [list] of lists()) {
      const opener = openerOf(list);
      const isCombobox = opener?.role === "combobox";
      const onOpener = opener && path.includes(opener);
      if (!onOpener && !path.includes(list)) continue;
      const across = (list.ariaOrientation ?? list.role)?.match(/horiz|tablist|bar/);
      const step = { [across ? "ArrowLeft" : "ArrowUp"]: -1, [across ? "ArrowRight" : "ArrowDown"]: 1 }[key];
      if (onOpener && step && !boxOf(list).width) click(opener);
      const items = itemsOf(list);
      const current = items.find((item) => (isCombobox ? active : path).includes(item));
      const at = current ? items.indexOf(current) : 0;
      const to = step
        ? (current ? at + (across && isReversed(list) ? -step : step) : Math.min(step, 0)) % items.length
        : current && { Home: 0, End: -1 }[key];
      const next = to === undefined ? undefined : items.at(to);
      if (next && isCombobox) activate([opener, next]);
      else if (next) {
        next.focus();
        if (next.role === "tab") click(next);
      } else if (current && (isCombobox ? key === "Enter" : path[0] === current && /^(Enter| )$/.test(key))) {
        active = [];
        click(current);
      } else if (opener && list.role === "menu" && items[0] && /^(Escape|Tab)$/.test(key)) {
        opener.focus();
        click(opener);
        if (key === "Tab") return;
      } else {
        if (key === "Escape" && isCombobox && items[0]) event.preventDefault(); // it is for the list, not for a dialog around it
        return activate([]);
      }
      return swallow(event);
    }
  }

  capture("keydown", press);
  for (const type of ["input", "focusout"]) capture(type, () => queueMicrotask(() => activate([])));
  capture("mousedown", (event) => {
    for (const [list] of lists())
      if (event.composedPath().includes(list) && openerOf(list)?.role === "combobox") event.preventDefault();
  });
  capture("click", (event) => {
    const path = event.composedPath();
    for (const [list] of lists()) {
      const opener = list.role === "menu" && openerOf(list);
      if (!opener) continue;
      // Ahead of the item's own handler, so that a dialog which that opens returns the focus to the button.
      if (itemsOf(list).some((item) => item.role === "menuitem" && path.includes(item))) opener.focus();
      else if (path.includes(opener) && !boxOf(list).width)
        setTimeout(() => opener.matches(":focus") && itemsOf(list)[0]?.focus());
    }
  });

  return () => {
    const [combobox, option] = active;
    if (!option || isGone(option) || core.direct(option).closest("[hidden]")) active = [];
    const id = option?.id || "wirelet-option";
    return /** @type {[Element, Covering][]} */ (
      active[0]
        ? [
            [combobox, { "aria-activedescendant": id }],
            [option, { "aria-selected": "true", id }],
          ]
        : []
    );
  };
}
