// Tells the page, and by default its user, when something did not go through.

import { direct, document } from "./direct.js";

export const html = document.documentElement;

/** @type {Record<string, string>} */
const messages = {
  failed: "Something went wrong.",
  "too-large": "That is too large to send.",
  ended: "This page is no longer live. Reload it to go on.",
};

/** @type {HTMLElement | undefined} */
let notice;
let timer = 0;
let statusText = "";
/** An error shows for its whole time, whatever the connection does meanwhile. */
let showingError = false;

/**
 * Adds rules to the document. A sheet made by script passes any content security policy.
 * @param {string} css Its selectors are in :where, which gives way to any rule of the app's.
 */
export function addStyle(css) {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(css);
  document.adoptedStyleSheets.push(sheet);
}

/** @param {string} text */
function show(text) {
  if (!text) {
    notice?.remove();
    return;
  }
  if (!notice) {
    addStyle(
      ":where([data-live-notice]){position:fixed;z-index:2147483647;inset:auto 0 1rem;margin:auto;width:fit-content;" +
        "max-width:80%;padding:.6em 1.1em;border-radius:1.2em;background:#222;color:#fff;font:14px system-ui;" +
        "box-shadow:0 0 0 1px #fff5;pointer-events:none}",
    );
    notice = document.createElement("div");
    notice.role = "status";
  }
  notice.setAttribute("data-live-notice", text === statusText ? "connection" : "error");
  notice.textContent = text;
  document.body.append(notice);
}

/**
 * @param {string} reason
 * @param {string} message From the server: for the user if the reason is "invalid", else for the developer.
 * @param {Element} [element]
 */
export function tell(reason, message, element) {
  const event = new CustomEvent("wirelet:error", {
    bubbles: true,
    composed: true,
    cancelable: true,
    detail: { reason, message },
  });
  if (!(direct(element)?.isConnected ? direct(/** @type {Element} */ (element)) : document).dispatchEvent(event))
    return;
  show(message.split("\n")[0] || messages[reason] || "That did not go through. Please try again.");
  clearTimeout(timer);
  showingError = true;
  timer = setTimeout(() => {
    showingError = false;
    show(statusText);
  }, 5000);
}

/**
 * @param {string} status
 * @param {boolean} [ended]
 */
export function showStatus(status, ended) {
  const text = ended ? messages.ended : status === "disconnected" ? "Reconnecting…" : "";
  if (html.dataset.live !== status) html.dataset.live = status;
  if (text === statusText) return;
  statusText = text;
  if (showingError) return;
  clearTimeout(timer);
  // Most cuts are over before anyone needs to know.
  if (text) timer = setTimeout(() => show(statusText), 1000);
  else show("");
}
