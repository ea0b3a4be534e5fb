// Keeps the page connected, and deals with what the server says.

import { hooks } from "./hooks.js";
import { load } from "./loader.js";
import { hydrate } from "./nodes.js";
import { showStatus } from "./notice.js";
import { acknowledgeTo, confirm, flush, outbox, showBusy, transmit } from "./outbox.js";
import { apply, prepare } from "./patch.js";
import { state, withoutHash } from "./state.js";

/** The close code that leaves the session waiting. */
const stay = 4000;

/** @type {WebSocket | undefined} */
let socket;
let attempts = 0;
let ended = false;
let silence = 30000;
let retryTimer = 0;
let silenceTimer = 0;
let confirmTimer = 0;
/** @type {Set<number>} */
const broken = new Set();
/** How many patches in a row have needed repair. */
let mishaps = 0;
/** Messages are dealt with one at a time, since one may wait for a module. */
let turn = Promise.resolve();

/**
 * Reads or writes what outlives a reload. A browser may refuse either.
 * @param {object | null} [value]
 */
function stored(value) {
  try {
    if (value === null) sessionStorage.removeItem("wirelet");
    else if (value) sessionStorage.wirelet = JSON.stringify({ version: 1, time: Date.now(), ...value });
    const record = JSON.parse(sessionStorage.wirelet);
    return record.version === 1 && record;
  } catch {}
}

/**
 * Reloads the page, or loads another. It does not if the last such load has not
 * led to a connection, since that would be a loop.
 * @param {boolean} keep Whether typed text and kept state come along.
 * @param {boolean} [force]
 * @param {string} [target]
 */
export function reload(keep, force, target) {
  if (state.embedded) end(); // the page is not ours to reload
  if (state.leaving || ended) return;
  const recently = Date.now() - stored()?.time < 300000;
  const saved =
    (force || !recently) && stored(keep ? { url: location.href, kept: state.kept, typed: hooks.typed?.() } : {});
  if (!(saved || force || (!recently && state.applied))) {
    retry();
    return;
  }
  disconnect(true);
  showStatus("disconnected");
  state.leaving = true;
  if (target) location.assign(target);
  else location.reload();
}

/**
 * Makes one of the client's own HTTP requests.
 * @param {string} name
 * @param {Record<string, string>} [headers]
 */
export const request = (name, headers) =>
  fetch(state.address, { headers: { "Wirelet-Request": name, ...headers }, redirect: "manual", cache: "no-store" });

/**
 * Makes the document's roots live.
 * @param {typeof state.page} [page] For a page that has no root to say it.
 * @param {ParentNode} [source] For roots that are about to join the document.
 */
export function start(page, source = document) {
  broken.clear();
  for (const root of source.querySelectorAll("[data-live-root]")) {
    page ??= JSON.parse(root.getAttribute("data-live-page") ?? "0") || undefined;
    root.removeAttribute("data-live-page");
    const mismatch = hydrate(root);
    if (mismatch) broken.add(mismatch);
  }
  if (!page) return;
  const saved = stored();
  state.page = page;
  state.head ??= [...document.head.children];
  state.applied = state.confirmed = state.events = attempts = 0;
  state.merging = broken.size;
  state.kept = saved?.url === location.href ? saved.kept : undefined;
  ended = false;
  showStatus("connecting");
  connect();
}

function connect() {
  disconnect(false);
  const direct = new WebSocket(state.address.replace("http", "ws"), "wirelet.1");
  const own = hooks.wrapSocket?.(direct) ?? direct;
  let opened = false;
  socket = own;
  expectSign();
  own.onopen = () => {
    opened = true;
    const moved = !state.embedded && withoutHash(location.href) !== state.address;
    own.send(JSON.stringify({ ...state.page, patch: state.applied, moved, kept: state.kept }));
  };
  /** @param {() => unknown} step */
  const inTurn = (step) => {
    turn = turn.then(async () => {
      try {
        if (socket === own) await step();
      } catch (problem) {
        console.warn(problem);
        if (socket === own) retry();
      }
    });
  };
  own.onmessage = ({ data }) => {
    if (socket === own) expectSign();
    inTurn(() => {
      const message = JSON.parse(data);
      return Array.isArray(message) ? receive(own, message, data.length) : heed(own, message);
    });
  };
  own.onclose = () =>
    inTurn(() => {
      retry();
      if (!opened && !state.embedded) probe();
    });
}

/** A browser does not say why a handshake failed. If it was a sign-in that has lapsed, a request shows it. */
async function probe() {
  const { type, status } = await request("probe").catch(() => Response.error());
  if (state.socket) return;
  if (type === "opaqueredirect") reload(false);
  else if (status === 401 || status === 403) end();
}

function expectSign() {
  clearTimeout(silenceTimer);
  silenceTimer = setTimeout(retry, silence);
}

/** @param {boolean} forGood Whether the session is to end. */
export function disconnect(forGood) {
  if (forGood) flush();
  clearTimeout(retryTimer);
  clearTimeout(silenceTimer);
  socket?.close(forGood ? 1000 : stay);
  socket = state.socket = undefined;
}

function end() {
  disconnect(true);
  ended = true;
  showStatus("disconnected", true);
}

/** @param {number} [wait] */
function retry(wait) {
  disconnect(false);
  if (wait !== 0) showStatus("disconnected");
  retryTimer = setTimeout(connect, wait ?? Math.min(100 * 2 ** attempts++, 10000) * (0.5 + Math.random()));
}

/** @param {Event | void} event */
export function retryNow(event) {
  if (event?.type === "pageshow") state.leaving = false;
  if (state.page && !socket && !ended && !state.leaving) connect();
}

/**
 * @param {WebSocket} own
 * @param {Notice} notice
 */
async function heed(own, notice) {
  if (notice.session) await welcome(own, notice);
  else if (notice.reload) reload(notice.reload === "build");
  else if (notice.redirect) reload(false, false, notice.redirect);
  else if (notice.end) end();
  else {
    if (notice.retry === "moved") state.address = state.shown = withoutHash(location.href);
    if (notice.retry === "shutdown") for (const entry of outbox) entry.number = undefined;
    retry(/^(moved|check)$/.test(`${notice.retry}`) ? 0 : notice.wait);
  }
}

/**
 * @param {WebSocket} own
 * @param {Notice} notice
 */
async function welcome(own, notice) {
  const saved = stored();
  const restoring = saved?.url === location.href && saved.typed?.length && saved.typed;
  const merger = (notice.fresh || restoring) && (await load("merge"));
  if (socket !== own || (notice.fresh && !merger.restart(notice))) return;
  stored(null);
  Object.assign(
    /** @type {object} */ (state.page),
    { session: notice.session },
    notice.fresh && { owner: notice.owner },
  );
  if (notice.fresh) broken.clear();
  state.socket = own;
  state.limit = notice.limit;
  state.confirmed = 0;
  silence = notice.heartbeat * 2.5;
  expectSign();
  askForRepairs();
  transmit(true);
  if (restoring) await merger.restore(restoring);
  if (!state.merging) connected();
  if (notice.development) load("development").then((module) => module.start());
}

function connected() {
  attempts = 0;
  showStatus("connected");
}

function askForRepairs() {
  for (const id of broken) state.socket?.send(`[2,${state.confirmed},${id}]`);
  // A root that was never numbered is asked for until it has come.
  if (!state.merging) broken.clear();
}

/**
 * @param {WebSocket} own
 * @param {any[]} message
 * @param {number} size
 */
async function receive(own, message, size) {
  const [patch, acknowledged] = message;
  if (!(patch > state.applied)) {
    if (acknowledged) acknowledgeTo(acknowledged);
    confirm();
    return;
  }
  const at = await prepare(message);
  if (socket !== own) return;
  const wasMerging = state.merging;
  state.applied = patch;
  const result = apply(message, at);
  showBusy(1);
  acknowledgeTo(acknowledged);
  document.dispatchEvent(new Event("wirelet:patch"));
  if (wasMerging && !state.merging) {
    broken.clear();
    transmit();
    connected();
  }
  // A repair that fails in its turn must not be asked for without end.
  mishaps = result.broken.length && mishaps + 1;
  if (!state.merging && mishaps < 20) {
    for (const id of result.broken) broken.add(id);
    askForRepairs();
  }
  // Events confirm patches as they go. Without any, a confirmation waits for company.
  clearTimeout(confirmTimer);
  if (patch - state.confirmed >= 8 || size > 16000) confirm();
  confirmTimer = setTimeout(confirm, 1000);
  for (const call of result.calls) {
    try {
      await call();
    } catch (problem) {
      reportError(problem);
    }
  }
  showBusy(-1);
}
