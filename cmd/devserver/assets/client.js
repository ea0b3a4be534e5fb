// The dev server's side of each page: it follows the app's edits, and shows its failures.

import { show } from "./overlay.js";

/** The versions of the app that this page shows. */
let shown = loadedVersions();

function loadedVersions() {
  const [navigation] = performance.getEntriesByType("navigation");
  const timing = navigation?.serverTiming?.find((entry) => entry.name === "devserver");
  if (!timing) return null;
  const [page, text, style] = timing.description.split(".");
  return { page, text: Number(text), style: Number(style) };
}

function follow(view) {
  show(view);
  shown ??= view;
  // A dev server that has just started has no page yet.
  if (!view.page) return;
  if (view.page !== shown.page) reload();
  else {
    if (view.style !== shown.style) swapStylesheets(view.style);
    if (view.text !== shown.text) refresh();
  }
  shown = view;
}

/** Wirelet's client cancels the event, saves what the user has done, and reloads by itself. */
function reload() {
  if (document.dispatchEvent(new CustomEvent("wirelet:reload", { cancelable: true }))) location.reload();
}

/** Wirelet's client renders the page again in place. A page without it can only reload. */
function refresh() {
  if ("live" in document.documentElement.dataset) document.dispatchEvent(new CustomEvent("wirelet:refresh"));
  else reload();
}

function* stylesheetLinks(root) {
  for (const element of root.querySelectorAll("*")) {
    if (element.matches("link[rel~=stylesheet][href]:not([data-devserver])")) yield element;
    if (element.shadowRoot) yield* stylesheetLinks(element.shadowRoot);
  }
}

/**
 * Each link stays the same element, since others may hold it. A copy carries the new styles while it
 * loads them, so the page is never bare.
 */
function swapStylesheets(version) {
  for (const link of [...stylesheetLinks(document)]) {
    const address = new URL(link.href);
    if (address.origin !== location.origin) continue;
    address.searchParams.set("devserver", version);
    link.removeAttribute("integrity");
    const copy = link.cloneNode();
    copy.dataset.devserver = "";
    copy.href = address;
    copy.onerror = () => copy.remove();
    copy.onload = () => {
      for (const type of ["load", "error"]) link.addEventListener(type, () => copy.remove(), { once: true });
      link.href = address;
    };
    link.after(copy);
  }
}

function connect() {
  const address = new URL("socket", import.meta.url);
  address.protocol = address.protocol.replace("http", "ws");
  const socket = new WebSocket(address);
  socket.onmessage = (event) => follow(JSON.parse(event.data));
  socket.onclose = () => setTimeout(connect, 1000);
}

connect();
