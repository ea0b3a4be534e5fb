// The state of the page's session, which several modules share.

export const html = document.documentElement;

/** @param {string} url */
export const withoutHash = (url) => url.split("#")[0];

export const state = {
  /** @type {{session: string, build: string, owner: string, elements?: object} | undefined} */
  page: undefined,
  /** The URL that the session was mounted at. */
  address: withoutHash(location.href),
  /** The URL that the page shows, as far as the server has been told. */
  shown: withoutHash(location.href),
  /** @type {Element[] | undefined} The head as it was served, before any script added to it. */
  head: undefined,
  /** @type {{pageKey: number, entry: number} | undefined} What the entry of the history said when it was loaded. */
  mark: history.state?.wirelet,
  /** The page is not Wirelet's own, so its URL and its links are left alone. */
  embedded: false,
  /** @type {WebSocket | undefined} The socket, once the server has welcomed it. */
  socket: undefined,
  /** The last patch applied, and the last that the server knows of. */
  applied: 0,
  confirmed: 0,
  /** The number of the last event sent. */
  events: 0,
  /** The largest message that the server takes. */
  limit: 0,
  /** @type {string | undefined} Sealed state. */
  kept: undefined,
  /** How many roots wait to be merged with the server's. Their nodes have no numbers until then. */
  merging: 0,
  /** How many things other than events keep the page busy. */
  busy: 0,
  patching: false,
  /** The browser is on its way to another document. */
  leaving: false,
};

/**
 * The form that an element belongs to. A custom element's form property may be a mere id.
 * @param {any} element
 * @returns {HTMLFormElement | undefined}
 */
export const formOf = (element) => (element?.form?.nodeType ? element.form : element?.closest?.("form"));

/**
 * Whether a click asks for nothing but following a link to this site, here.
 * @param {MouseEvent} event
 * @param {HTMLAnchorElement} link
 */
export const isPlainClick = (event, link) =>
  !(event.button || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey || link.isContentEditable) &&
  link.href.startsWith(`${location.origin}/`) &&
  !link.matches("[download],[target]:not([target=_self]),[rel~=external]");
