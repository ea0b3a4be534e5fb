// Owns the page's session: starts it, leaves it, and acts on what the server says about it.

import { address, mountAt, request, withoutHash } from "./address.js";
import { close, connect, expectMessage, fallBackTo, hasTransport, noteConnected, retry } from "./connection.js";
import { document } from "./direct.js";
import { isFirefox } from "./engine.js";
import { input, load } from "./loader.js";
import { hydrate, setMerging, tree } from "./nodes.js";
import { html, showStatus } from "./notice.js";
import {
  closeOutbox,
  flush,
  isWelcomed,
  needsReport,
  outbox,
  pauseSending,
  resetOutbox,
  resumeSending,
  transmit,
} from "./outbox.js";
import { patches, resetPatches } from "./patch.js";
import { askForRepairs, needRepair, receivePatch } from "./receive.js";
import { stored } from "./storage.js";
import { earlier, recordOf, saveUnsent } from "./unsent.js";

const own = {
  /** @type {Stamp | undefined} */
  page: undefined,
  /** @type {Element[] | undefined} The head as it was served, before any script added to it. A link updates the list. */
  head: undefined,
  /** The html element's attributes, as they were when the client's script ran. */
  html: /** @type {Element} */ (html.cloneNode()),
  /** @type {Mark | undefined} What the entry of the history said when it was loaded. */
  mark: history.state?.wirelet,
  /** The page is not Wirelet's own, so its URL and its links are left alone. */
  embedded: false,
  /** The browser is on its way to another document. */
  leaving: false,
  /** @type {boolean | undefined} The page's session is to take over the connection. Until its welcome, patches are the last one's. */
  awaited: undefined,
};

/** @type {Readonly<typeof own>} */
export const session = own;

let ended = false;
/** @type {(() => unknown) | undefined} Stores what comes along through the reload that is under way. */
let saveForReload;

/** @param {boolean} leaving */
export function setLeaving(leaving) {
  own.leaving = leaving;
}

/** @param {string} url Where the session of a page that Wirelet did not render is mounted. */
export function embedAt(url) {
  own.embedded = true;
  mountAt(url);
}

/**
 * Asks whether middleware still admits the browser. The status is 205 if it is still signed in as the page's user.
 * @returns {Promise<Partial<Response>>} It is empty if there is no answer.
 */
const probe = async () =>
  (!own.embedded &&
    (await request("probe", { "Wirelet-Ticket": /** @type {string} */ (own.page?.owner) }).catch(() => {}))) ||
  {};

const fallBack = () =>
  load("http").then(
    (/** @type {any} */ open) => ended || own.leaving || fallBackTo(open),
    () => {},
  );

/** @type {Peer} */
const peer = {
  hello() {
    const moved = !own.embedded && withoutHash(location.href) !== address.mounted;
    const users = earlier[0] && earlier.map((page) => page.user);
    return JSON.stringify({ ...own.page, patch: patches.applied, moved, kept: patches.kept, earlier: users });
  },
  receive(text, isCurrent) {
    const message = JSON.parse(text);
    return Array.isArray(message)
      ? receivePatch(message, text.length, () => isCurrent() && !own.awaited)
      : receiveNotice(message, isCurrent);
  },
  // A browser does not say why a handshake failed. A request shows whether a sign-in has lapsed, or only sockets fail.
  async refused() {
    const { type, status, ok } = await probe();
    if (isWelcomed()) return;
    if (type === "opaqueredirect") reload(false);
    else if (status === 401 || status === 403) end();
    else if (own.embedded || (ok && own.page?.http)) fallBack();
  },
  closed() {
    own.awaited = false;
    pauseSending();
  },
};

/**
 * Makes the document's roots live.
 * @param {typeof own.page} [page] For a page that has no root to say it.
 * @param {ParentNode} [source] For roots that are about to join the document.
 * @param {boolean} [awaited] Whether their session takes over the present connection.
 */
export function start(page, source = document, awaited) {
  needRepair.clear();
  for (const root of source.querySelectorAll("[data-live-root]")) {
    page ??= JSON.parse(root.getAttribute("data-live-page") ?? "0") || undefined;
    root.removeAttribute("data-live-page");
    const mismatch = hydrate(root);
    if (mismatch) needRepair.add(mismatch);
  }
  if (!page) return;
  const saved = stored("wirelet");
  own.page = page;
  own.head ??= [...document.head.children];
  resetPatches(saved?.url === location.href ? saved.kept : undefined);
  resetOutbox();
  setMerging(needRepair.size);
  ended = false;
  own.awaited = awaited;
  if (awaited) return;
  showStatus("connecting");
  connect(peer);
  if (page.http === 2) fallBack();
}

/** @param {boolean} forGood Whether the session is to end. */
export function disconnect(forGood) {
  if (forGood) flush();
  close(forGood);
}

/** @param {boolean} forGood Whether the document goes for good, and not into the cache for Back and Forward. */
export function leave(forGood) {
  // Firefox has closed the socket by now, with the code that a proxy would use, and may not have said so yet.
  if (forGood && own.page?.session && (!isWelcomed() || isFirefox))
    request("leave", { "Wirelet-Session": own.page.session });
  disconnect(forGood);
  // The user may have gone on writing while the next document loaded.
  if (own.leaving && saveForReload) saveForReload();
  else saveUnsent(...recordOf(own.page, input?.textsOf(outbox) ?? []));
}

function end() {
  disconnect(true);
  closeOutbox();
  ended = true;
  showStatus("disconnected", true);
}

/** @param {Event | void} event */
export function retryNow(event) {
  if (event?.type === "pageshow") own.leaving = false;
  if (own.page && !hasTransport() && !ended && !own.leaving) connect();
}

/**
 * Reloads the page, or loads another. It does not if the last such load has not
 * led to a connection, since that would be a loop.
 * @param {boolean} keep Whether typed text and kept state come along, and events may be sent again.
 * @param {{force?: boolean, target?: string, merger?: Module}} [how] Without the merge module, lost text is only shown.
 */
export function reload(keep, { force, target, merger } = {}) {
  if (own.embedded) end(); // the page is not ours to reload
  if (own.leaving || ended) return;
  const recently = Date.now() - stored("wirelet")?.time < 300000;
  const { href } = location;
  const savePage = () => stored("wirelet", keep ? { url: href, kept: patches.kept, typed: input?.typed() } : {});
  const saveEvents = () => {
    const lost = merger?.pack(outbox, keep) ?? outbox.filter(needsReport).map(() => ({ lost: true }));
    return saveUnsent(...recordOf(own.page, [...(input?.textsOf(merger ? [] : outbox) ?? []), ...lost]));
  };
  const saved = (force || !recently) && savePage();
  if (!(saved || force || (!recently && patches.applied))) {
    retry();
    return;
  }
  disconnect(true);
  // If text cannot come along, the page stays, and shows it.
  if (!saveEvents() && keep) {
    end();
    return;
  }
  saveForReload = () => [savePage(), saveEvents()];
  showStatus("disconnected");
  own.leaving = true;
  if (target) location.assign(new URL(target, location.href));
  else location.reload();
}

/**
 * @param {Notice} notice
 * @param {() => boolean} isCurrent
 */
async function receiveNotice(notice, isCurrent) {
  if (notice.secret) /** @type {Stamp} */ (own.page).secret = notice.secret;
  if (notice.session) await receiveWelcome(notice, isCurrent);
  else if (notice.reload || notice.redirect) {
    // The user may yet act while the page reloads. A server with another build of the client no longer has the module.
    const keep = notice.reload === "build" || (!notice.redirect && (await probe()).status === 205);
    const merger = (keep || outbox[0]) && (await load("merge").catch(() => undefined));
    if (isCurrent()) reload(keep, { target: notice.redirect, merger });
  } else if (notice.end) end();
  else if (notice.retry) {
    if (notice.retry === "moved") mountAt();
    if (notice.retry === "shutdown") for (const entry of outbox) entry.sentAs = undefined;
    retry(/^(moved|check)$/.test(notice.retry) ? 0 : notice.wait);
  }
}

/**
 * @param {Notice} notice
 * @param {() => boolean} isCurrent
 */
async function receiveWelcome(notice, isCurrent) {
  own.awaited = false;
  const saved = stored("wirelet");
  const typed = (saved?.url === location.href && saved.typed) || [];
  const restoring = typed[0] || earlier[0];
  const merger = (notice.fresh || restoring) && (await load("merge"));
  if (restoring) await load("input");
  if (!isCurrent() || (notice.fresh && !merger.restart(notice))) return;
  stored("wirelet", null);
  Object.assign(
    /** @type {object} */ (own.page),
    { session: notice.session },
    notice.owner && { owner: notice.owner, since: notice.since },
  );
  if (notice.fresh) {
    needRepair.clear();
    resetPatches();
    resetOutbox();
  }
  if (restoring) flush();
  resumeSending(notice.limit);
  expectMessage(notice.heartbeat * 2.5);
  askForRepairs();
  if (restoring) merger.restore(typed, notice.earlier);
  transmit();
  if (!tree.merging) noteConnected();
  if (notice.development) load("development").then((module) => module.start());
}
