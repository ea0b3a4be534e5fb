// The browser's side of package component/dom.

import * as core from "../core.js";
import { find, missing, nearest } from "./shared/nearest.js";

/**
 * An instance of an app's module: what its default export returned, its host, the
 * session that it belongs to, and how to settle each of its calls to the server.
 * @typedef {[Promise<any>, Element, unknown, Map<number, ((value: any) => void)[]>]} Mounted
 */

/**
 * Goes through the entries that an attribute's JSON has, or had last time.
 * @param {Element} element
 * @param {string} attribute
 * @param {(name: string, now: any, before: any) => unknown} set
 */
function follow(element, attribute, set) {
  element.liveFollowed ??= {};
  const before = JSON.parse(`${element.liveFollowed[attribute] ?? null}`);
  element.liveFollowed[attribute] = core.attributeOf(element, attribute);
  const now = JSON.parse(`${element.liveFollowed[attribute]}`);
  for (const name in { ...before, ...now }) set(name, now?.[name], before?.[name]);
}

/** @param {any} element */
async function attach(element) {
  const own = core.direct(element);
  follow(element, "data-style", (name, now) => {
    own.style.setProperty(name, ""); // or an invalid value would leave the last one in force
    own.style.setProperty(name, now ?? "");
  });
  // A property set before its element is defined would hide the class's own.
  if (!own.matches(":defined")) await customElements.whenDefined(own.getAttribute("is") ?? own.localName);
  follow(element, "data-properties", (name, now, before) => {
    if (JSON.stringify(now) !== JSON.stringify(before)) Reflect.set(own, name, now);
  });
}

/**
 * Does what a browser allows only while it deals with a click.
 * @param {string} deed
 * @param {any} element
 * @param {Element} button
 */
async function withinClick(deed, element, button) {
  if (deed === "play") return element.paused ? element.play() : element.pause();
  if (deed === "fullscreen")
    return element.matches(":fullscreen") ? core.document.exitFullscreen() : element.requestFullscreen();
  // biome-ignore lint/performance/useDomNodeTextContent: a copy is of the text as it is shown, with its line breaks
  await navigator.clipboard.writeText(element.matches("input,textarea") ? element.value : element.innerText);
  button.setAttribute("data-copied", "");
  setTimeout(() => button.removeAttribute("data-copied"), 2000);
}

export default function () {
  /** @type {Map<string, Mounted>} */
  const mounted = new Map();
  let calls = 0;
  let timer = 0;

  /** @param {unknown[]} message */
  function send(message) {
    if (core.sendOnChannel("dom", message).done) throw Error("not sent");
  }

  function report() {
    clearTimeout(timer);
    timer = setTimeout(() => {
      // An app's test may have defined it on the document. An image of that name is no answer.
      const { hidden } = typeof window.document.hidden === "boolean" ? window.document : core.document;
      core.sendOnChannel("window", [innerWidth, innerHeight, +hidden]);
    }, 50);
  }

  /**
   * Calls a function of an app's module. A hook has no argument, and may be missing.
   * @param {unknown} _
   * @param {[string, string, unknown?, number?]} call With a number, the server wants the answer.
   */
  function call(_, [id, name, argument, number]) {
    const result = mounted
      .get(id)?.[0]
      .then((hooks) => (argument === undefined ? hooks?.[name]?.() : hooks[name](argument)));
    if (number) result?.then((value) => send([id, number, value])).catch((error) => send([id, -number, `${error}`]));
  }

  /**
   * @param {unknown} _
   * @param {string} id
   */
  function disconnect(_, id) {
    call(_, [id, "disconnected"]);
    for (const [, reject] of mounted.get(id)?.[3].values() ?? []) reject(Error("disconnected"));
    mounted.delete(id);
  }

  core.document.addEventListener("wirelet:patch", () => {
    for (const [id, [, host, session]] of mounted) {
      if (!host.isConnected || session !== core.session.page?.session) disconnect(host, id);
    }
  });

  /** @type {Module} */
  const module = {
    attach,
    detach: attach,
    call,
    disconnect,

    /** @type {(host: Element, module: string[]) => void} */
    connect(host = core.document.body, [id, url]) {
      const waiting = new Map();
      /** @type {(name: string, value: unknown) => Promise<unknown>} */
      const server = (name, value) =>
        new Promise((...settle) => {
          if (!mounted.has(id)) throw Error("disconnected");
          send([id, ++calls, value, name]);
          waiting.set(calls, settle);
        });
      mounted.set(id, [
        import(url).then((app) => app.default(host, server)),
        host,
        core.session.page?.session,
        waiting,
      ]);
      call(host, [id, "connected"]);
    },

    /** @type {(_: unknown, answer: [string, number, unknown, number]) => void} */
    answer(_, [id, number, value, failed]) {
      const waiting = mounted.get(id)?.[3];
      waiting?.get(number)?.[failed](failed ? Error(`${value}`) : value);
      waiting?.delete(number);
    },

    /** @type {(host: Element, event: [string, unknown]) => unknown} */
    emit: (host = core.document.body, [name, detail]) =>
      host.dispatchEvent(new CustomEvent(name, { detail, bubbles: true, composed: true })),

    /** @type {(host: Element, command: [string, string, ...unknown[]]) => void} */
    run(host = core.document.body, [selector, name, ...values]) {
      core.direct(find(host, selector) ?? missing(selector))[name](...values);
    },

    watch() {
      addEventListener("resize", report);
      addEventListener("visibilitychange", report);
      report();
    },

    // Acts on the match that is nearest to the element.
    fire(node, { data: [selector, name, token], does }) {
      const element = core.direct(nearest(node, selector));
      if (does) withinClick(does, element, core.direct(node)).catch(() => core.tell("failed", "", node));
      else if (token) element.classList.toggle(token);
      else if (name.startsWith("aria-")) element.setAttribute(name, element.getAttribute(name) !== "true");
      else element.toggleAttribute(name);
    },
  };
  return module;
}
