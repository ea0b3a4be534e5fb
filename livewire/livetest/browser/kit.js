// The half of the test kit that runs in the page. script.go sends it along with each command.

/** Thrown for whatever waiting may mend. Any other exception is a mistake in the test. */
class NotYet extends Error {}

/** A view of a node in which no field's name hides a member of its form, and no image's a member of the document. */
function own(node) {
  if (!(node instanceof HTMLFormElement || node instanceof Document)) return node;
  const get = (_, name) => {
    const member = Reflect.get(Object.getPrototypeOf(node), name, node);
    return typeof member === "function" ? member.bind(node) : member;
  };
  return new Proxy({}, { get });
}

const document = own(window.document);

/** Development mode's inspector is no part of the app, so only a selector that starts with it looks inside. */
const inspector = "wirelet-inspector";
const unseen = new Set(["head", "script", "style", "template", "noscript", inspector]);
const parentOf = (node) => own(node).parentElement ?? own(own(node).parentNode)?.host;
const tagOf = (element) => /^<[^>]*>/.exec(own(element).outerHTML)[0];

const ancestorsOf = (node) => (parentOf(node) ? [parentOf(node), ...ancestorsOf(parentOf(node))] : []);

/** Scrolls the nearest pane, or the window, until a place in an element is at its top. After scrollIntoView, Firefox may undo a script's next scroll. */
function scrollToTop(target, offset) {
  const overflows = (each) =>
    own(each).scrollHeight > own(each).clientHeight + 1 && /auto|scroll/.test(getComputedStyle(each).overflowY);
  const pane = ancestorsOf(target).find((each) => each !== document.documentElement && overflows(each));
  const padding = Number.parseFloat(getComputedStyle(pane ?? document.documentElement).scrollPaddingTop) || 0;
  const edge = pane ? own(pane).getBoundingClientRect().top + own(pane).clientTop : 0;
  (own(pane) ?? window).scrollBy({
    top: own(target).getBoundingClientRect().top + offset - edge - padding,
    behavior: "instant",
  });
}

function* descendants(root, inspecting) {
  for (const element of own(root).querySelectorAll("*")) {
    yield element;
    if (own(element).shadowRoot && (inspecting || own(element).localName !== inspector))
      yield* descendants(own(element).shadowRoot);
  }
}

/** The nodes that are drawn inside a node: its shadow tree's, or those a slot was given. */
function drawnIn(node) {
  const assigned = own(node).assignedNodes?.();
  return assigned?.length ? assigned : [...own(own(node).shadowRoot ?? node).childNodes];
}

function rawText(node) {
  if (own(node).nodeType === Node.TEXT_NODE) return own(node).data;
  return drawnIn(node)
    .filter((child) => !unseen.has(own(child).localName))
    .map(rawText)
    .join("");
}

const textOf = (element) =>
  rawText(element)
    .replace(/[ \t\n\f\r]+/g, " ")
    .replace(/^ | $/g, "");

function holds(outer, inner) {
  for (let node = inner; node; node = own(node).assignedSlot ?? parentOf(node)) if (node === outer) return true;
  return false;
}

function byText(wanted) {
  const label = (element) =>
    own(element).matches("input[type=submit], input[type=button]") ? own(element).value : textOf(element);
  const shown = (element) => !element || (!unseen.has(own(element).localName) && shown(parentOf(element)));
  const containing = [...descendants(document)].filter(
    (element) => own(element).localName !== "slot" && shown(element) && label(element).includes(wanted),
  );
  const exact = containing.filter((element) => label(element) === wanted);
  const found = exact.length ? exact : containing;
  return found.filter((element) => !found.some((other) => other !== element && holds(element, other)));
}

/** Splits a valid selector list into chains: "a > b, c" gives [["a", ">", "b"], ["c"]]. */
function chainsOf(selector) {
  const chains = [[""]];
  let depth = 0;
  const tokens = /\\[\da-f]{1,6}\s?|\\.|"(?:\\.|[^"])*"|'(?:\\.|[^'])*'|\s*[>+~,]\s*|\s+|./gis;
  for (const token of selector.trim().match(tokens)) {
    const chain = chains.at(-1);
    const mark = token.trim();
    if (mark === "(" || mark === "[") depth++;
    if (mark === ")" || mark === "]") depth--;
    if (depth > 0 || !/^[>+~,]?$/.test(mark)) chain[chain.length - 1] += token;
    else if (mark === ",") chains.push([""]);
    else chain.push(mark, "");
  }
  return chains;
}

/** Matches from right to left as a browser does, but a shadow root's host counts as a parent. */
function matches(element, chain, at = chain.length - 1) {
  if (!own(element).matches(chain[at])) return false;
  if (at === 0) return true;
  const combinator = chain[at - 1];
  const step = combinator === "+" || combinator === "~" ? (node) => own(node).previousElementSibling : parentOf;
  for (let other = step(element); other; other = step(other)) {
    if (matches(other, chain, at - 2)) return true;
    if (combinator === ">" || combinator === "+") break;
  }
  return false;
}

function all(selector) {
  if (selector.startsWith("text=")) return byText(selector.slice("text=".length).trim());
  document.querySelector(selector); // throws if it is malformed
  const chains = chainsOf(selector);
  const elements = [...descendants(document, selector.startsWith(inspector))];
  return elements.filter((element) => chains.some((chain) => matches(element, chain)));
}

const one = (selector) => all(selector)[0] ?? null;

function element(selector) {
  const found = one(selector);
  if (!found) throw new NotYet("no element matches");
  return found;
}

function enabled(target) {
  if (own(target).matches(":disabled")) throw new NotYet(`${tagOf(target)} is disabled`);
  return target;
}

function property(selector, name) {
  const target = element(selector);
  if (!(name in target)) throw new NotYet(`${tagOf(target)} has no ${name}`);
  return own(target)[name];
}

function markup(target) {
  const shadowRoots = [
    target,
    ...descendants(target),
    ...(own(target).shadowRoot ? descendants(own(target).shadowRoot) : []),
  ]
    .map((each) => own(each).shadowRoot)
    .filter(Boolean);
  if (!shadowRoots.length) return own(target).outerHTML;
  const start = own(target).outerHTML.slice(0, -`${own(target).innerHTML}</${own(target).localName}>`.length);
  return `${start}${own(target).getHTML({ shadowRoots })}</${own(target).localName}>`;
}

function activeElement() {
  let active = document.activeElement;
  while (own(active)?.shadowRoot?.activeElement) active = own(active).shadowRoot.activeElement;
  return active;
}

const isFirefox = "mozInnerScreenX" in window;

/** Firefox keeps a field's caret apart from the document's selection. */
const hasOwnCaret = (field) => isFirefox && field.matches("input, textarea");

function moveCaretToEnd(field) {
  // Firefox knows no such boundary. Unlike setSelectionRange, it also works in number and email fields.
  if (!isFirefox) getSelection().modify("move", "forward", "documentboundary");
  else if (!hasOwnCaret(field)) getSelection().collapse(field, field.childNodes.length);
  else if (field.selectionStart !== null) field.setSelectionRange(field.value.length, field.value.length);
}

/** Focuses an element, and returns the one that took the focus: a custom element passes it on. */
function focus(selector) {
  const target = enabled(element(selector));
  if (target === document.body) activeElement()?.blur();
  else if (!holds(target, activeElement())) {
    own(target).focus();
    const field = activeElement();
    if (!holds(target, field)) throw new NotYet(`${tagOf(target)} does not take the focus`);
    if (own(field).matches(":read-write")) moveCaretToEnd(field);
  }
  return activeElement();
}

function announce(field) {
  field.dispatchEvent(new Event("input", { bubbles: true, composed: true }));
  field.dispatchEvent(new Event("change", { bubbles: true }));
}

/** The visible boxes of an element. One that has none itself (display: contents) is where its content is. */
function boxesOf(target) {
  const style = getComputedStyle(target);
  if (style.display === "contents") {
    const range = new Range();
    range.selectNodeContents(own(target).shadowRoot ?? target);
    return [...range.getClientRects()].filter((box) => box.width && box.height);
  }
  return style.visibility === "visible" ? [...target.getClientRects()].filter((box) => box.width && box.height) : [];
}

/** The middle of an element's part of the viewport, and what a click there would hit. */
function middleOf(target) {
  const [box] = boxesOf(target);
  if (!box) return null;
  const x = (Math.max(box.left, 0) + Math.min(box.right, innerWidth)) / 2;
  const y = (Math.max(box.top, 0) + Math.min(box.bottom, innerHeight)) / 2;
  let hit = document.elementFromPoint(x, y);
  while (own(hit)?.shadowRoot) {
    const inner = own(hit).shadowRoot.elementFromPoint(x, y);
    if (!inner || inner === hit) break;
    hit = inner;
  }
  // Slotted text is reported as its host, though it is drawn inside the target.
  const ready =
    holds(target, hit) || (hit === own(own(target).getRootNode()).host && !!own(target).querySelector("slot"));
  return { x, y, ready, problem: `${tagOf(target)} is covered by ${hit ? tagOf(hit) : "the edge of the page"}` };
}

/** Like middleOf, but scrolls when it has to, and only then. */
function reach(target) {
  const spot = middleOf(target);
  if (!spot || spot.ready) return spot;
  own(target).scrollIntoView({ block: "center", inline: "center", behavior: "instant" });
  return middleOf(target);
}

/** Whether an element still shows, but not where the pointer is. */
function hasLeft(target, { clientX: x, clientY: y }) {
  const boxes = boxesOf(target);
  return boxes.length > 0 && !boxes.some((box) => box.left <= x && x <= box.right && box.top <= y && y <= box.bottom);
}

const guardKey = Symbol.for("wirelet.livetest.guard");

/**
 * A patch can move the target between aiming and pressing, or between pressing and releasing. The guard
 * then swallows the rest of the click, so that it acts on nothing else, and the kit aims again.
 */
function guard(target) {
  missed();
  const state = { controller: new AbortController() };
  window[guardKey] = state;
  const check = (event) => {
    if (!event.isTrusted) return;
    const astray = !event.composedPath().includes(target);
    state.missed ??= astray;
    // A target that the press itself has covered or removed was hit.
    if (event.type.startsWith("pointer")) state.missed ||= astray && hasLeft(target, event);
    if (!state.missed) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  for (const type of ["pointerdown", "mousedown", "pointerup", "mouseup", "click", "dblclick"]) {
    addEventListener(type, check, { capture: true, signal: state.controller.signal });
  }
}

function missed() {
  const state = window[guardKey];
  delete window[guardKey];
  state?.controller.abort();
  return state?.missed ?? false;
}

function formOf(selector) {
  const target = element(selector);
  const form = own(target).form ?? own(target).closest("form");
  if (!form) throw new Error(`${tagOf(target)} is in no form`);
  return form;
}

function submitter(selector) {
  const form = formOf(selector);
  const buttons = [...form.getRootNode().querySelectorAll("button, input")];
  return buttons.find((button) => button.form === form && (button.type === "submit" || button.type === "image"));
}

/**
 * Whether the page will not be live again. Only the client's notice tells that from a cut: it comes
 * after a second, and gives way to an error's for five.
 */
const hasEnded = () =>
  document.documentElement.dataset.live === "disconnected" &&
  !!document.querySelector("[data-live-notice=connection]")?.textContent.includes("no longer live");

const isList = (node) => /;sort=/.test(own(node).getAttribute("data-on"));
const isRow = (node) => own(node).hasAttribute("data-live-key");

const rowOf = (node) => (!node || isRow(node) ? node : rowOf(parentOf(node)));

function rowAround(inner) {
  const row = rowOf(inner);
  if (row) return row;
  throw new Error("that is in no row of a list with on.Sort");
}

/** Where the window keeps the element that a drag is heading for, from one command to the next. */
const destination = Symbol.for("livetest.destination");

const kit = {
  one,
  all,
  element,
  submitter,
  missed,

  attempt(name, ...args) {
    try {
      return { value: kit[name](...args) };
    } catch (error) {
      if (error instanceof NotYet) return { notYet: error.message };
      throw error;
    }
  },

  settled(live, name, ...args) {
    if (document.readyState !== "complete") throw new NotYet("the page is still loading");
    const state = document.documentElement.dataset;
    if (live && "live" in state && !hasEnded()) {
      if (state.live !== "connected") throw new NotYet(`the page has not settled: it is ${state.live}`);
      if (one("[data-leaving]")) throw new NotYet("the page has not settled: an element is still leaving");
      if ("busy" in state) throw new NotYet("the page has not settled: it waits for the server");
    }
    return kit[name](...args);
  },

  text: (selector) => textOf(element(selector)),
  texts: (selector) => all(selector).map(textOf),
  count: (selector) => all(selector).length,
  value: (selector) => String(property(selector, "value")),
  checked: (selector) => Boolean(property(selector, "checked")),
  attribute: (selector, name) => own(element(selector)).getAttribute(name),
  html: (selector) => markup(element(selector)),
  url: () => location.pathname + location.search + location.hash,
  title: () => document.title,

  focused(selector) {
    const active = activeElement();
    const target = element(selector);
    if (target === active || own(target).matches(":focus")) return true;
    throw new NotYet(`the focus is on ${tagOf(active)}`);
  },

  excerpt(selector) {
    const found = selector ? all(selector) : [];
    const html = (found.length ? found : [document.body ?? document.documentElement]).map(markup).join("\n");
    return html.length > 4000 ? `${html.slice(0, 4000)}…` : html;
  },

  aim(finder, selector, clicking) {
    const target = kit[finder](selector);
    if (!target) throw new NotYet("the form has lost its button");
    if (clicking) enabled(target);
    // A view transition from the last document starts with the first frame, and swallows clicks. With no script, guard cannot notice.
    if (matchMedia("(scripting: none)").matches && !document.hidden && !performance.getEntriesByType("paint").length)
      throw new NotYet("the page has not been drawn yet");
    let first;
    for (const candidate of [target, ...(own(target).labels ?? [])]) {
      const spot = reach(candidate);
      first ??= spot;
      if (!spot?.ready) continue;
      if (clicking) guard(candidate);
      return spot;
    }
    if (first) return first;
    // It may show once the pointer is over what holds it.
    const problem = `${tagOf(target)} is not visible`;
    for (let outer = parentOf(target); outer && outer !== document.body; outer = parentOf(outer)) {
      const spot = reach(outer);
      if (spot) return { ...spot, ready: false, problem };
    }
    throw new NotYet(problem);
  },

  grip(selector) {
    const row = rowAround(element(selector));
    const handle = all("[data-handle]").find((each) => rowOf(each) === row) ?? row;
    const spot = reach(handle);
    if (!spot) throw new NotYet(`${tagOf(handle)} is not visible`);
    // A field in the middle of a row is for typing.
    const hit = document.elementFromPoint(spot.x, spot.y);
    return own(hit)?.matches("input,textarea,select") ? { ...spot, x: boxesOf(handle)[0].left + 1 } : spot;
  },

  isDragged: (selector) => own(rowAround(element(selector))).hasAttribute("data-dragged"),

  /** Rows give way during a drag, and a selector such as li:first-child would then find another. */
  headFor(selector) {
    window[destination] = element(selector);
    return true;
  },

  /** Where to hold the dragged row, for it to be above a row or at the end of a list. It is ready once it is there. */
  landing(selector) {
    const dragged = element("[data-dragged]");
    const goal = own(window[destination]).isConnected ? window[destination] : element(selector);
    const before = isList(goal) ? undefined : rowAround(goal);
    if (before === dragged) throw new Error("that is the row that is being dragged");
    const list = before ? parentOf(before) : goal;
    const rows = [...own(list).children].filter((row) => isRow(row) && boxesOf(row)[0]);
    const ready = rows.includes(dragged) && rows[rows.indexOf(dragged) + 1] === before;
    const beside = own(before ?? rows.findLast((row) => row !== dragged) ?? list);
    if (!ready) beside.scrollIntoView({ block: "nearest", inline: "nearest", behavior: "instant" });
    const { x, y, width, height } = beside.getBoundingClientRect();
    const down = before ? 0.25 : 0.75;
    const along = getComputedStyle(list).direction === "rtl" ? 1 - down : down;
    const within = (at, end) => Math.min(Math.max(at, 0), end - 1);
    const problem = "the row does not go there: is that list in its group?";
    return { x: within(x + width * along, innerWidth), y: within(y + height * down, innerHeight), ready, problem };
  },

  /** Scrolls towards a row of a virtual list. It is ready once that is the first on the screen, or as near as it can be. */
  scrollToRow(selector, wanted) {
    const holder = element(selector);
    const head = all("[data-live-list]").find((each) => ancestorsOf(each).includes(holder));
    if (!head) throw new Error("that has no virtual.For in it");
    const total = Number(head.dataset.liveList.split(" ")[4]);
    if (wanted < 0 || wanted >= total) throw new NotYet(`the list has ${total} items, and so none at index ${wanted}`);
    let index = 0;
    for (let node = head; ; node = own(node).nextSibling) {
      const rows = node.nodeValue === "row" ? 1 : Number(own(node).dataset?.liveGap ?? 0);
      index += rows;
      if (index <= wanted) continue;
      if (node instanceof Comment) {
        scrollToTop(node.nextElementSibling, 0);
        return { ready: true };
      }
      // A gap gives rows their own height near its ends, and less between them.
      const { height } = node.getBoundingClientRect();
      const rowHeight = Number.parseFloat(getComputedStyle(node).backgroundSize.split(" ")[1]);
      const [above, below] = [(wanted - index + rows) * rowHeight, (index - wanted) * rowHeight];
      const between = 5000 + ((above - 5000) / (rows * rowHeight - 10000)) * (height - 10000);
      if (height) scrollToTop(node, above <= 5000 ? above : below <= 5000 ? height - below : between);
      return { ready: false, problem: "the row has not come" };
    }
  },

  /** Returns true if it takes the End key to put the caret after the text. */
  focus(selector) {
    const before = activeElement();
    const field = focus(selector);
    return field !== before && hasOwnCaret(field) && (field.type === "number" || field.type === "email");
  },

  /** Selects a field's text, for the keyboard to replace. Returns true if there is nothing left to do. */
  fill(selector, text) {
    const field = focus(selector);
    if (["date", "time", "datetime-local", "month", "week", "color", "range"].includes(field.type)) {
      field.value = text;
      if (field.value !== text) throw new Error(`${tagOf(field)} does not take the value "${text}"`);
      announce(field);
      return true;
    }
    if (!field.matches(":read-write")) throw new NotYet(`${tagOf(field)} takes no text`);
    if (field.select) field.select();
    else getSelection().selectAllChildren(field);
    return false;
  },

  select(selector, wanted) {
    const field = focus(selector);
    if (field.localName !== "select") throw new Error(`${tagOf(field)} is not a select`);
    if (!field.multiple && wanted.length !== 1) throw new Error(`${tagOf(field)} takes exactly one option`);
    const options = [...field.options];
    const chosen = wanted.map((name) => {
      const option = options.find((each) => each.value === name) ?? options.find((each) => each.label === name);
      if (!option) throw new NotYet(`there is no option "${name}"`);
      return enabled(option);
    });
    field.selectedIndex = -1;
    for (const option of chosen) option.selected = true;
    announce(field);
  },

  /** Submits a form that has no button to click, and returns whether it did. */
  submit(selector) {
    if (submitter(selector)?.checkVisibility()) return false;
    HTMLFormElement.prototype.requestSubmit.call(formOf(selector), submitter(selector));
    return true;
  },

  fileInput(selector, count) {
    const field = enabled(element(selector));
    if (field.type !== "file") throw new Error(`${tagOf(field)} is not a file input`);
    if (count > 1 && !field.multiple) throw new Error(`${tagOf(field)} takes one file`);
  },
};

export default kit;
