// What only development mode has: edits of templates shown in place, and the inspector.

import * as core from "../core.js";
import { createShell } from "./inspector/shell.js";

export default function () {
  const shell = createShell();
  let refreshing = Promise.resolve();

  core.document.addEventListener("wirelet:refresh", () => {
    core.sendOnChannel("refresh", 0);
    if (core.session.embedded) return;
    core.showBusy(1);
    refreshing = refreshing
      .then(shell.refresh)
      .catch(() => false)
      .then((done) => {
        core.showBusy(-1);
        if (!done) core.reload(true, { force: true });
      });
  });

  core.document.addEventListener("wirelet:reload", (event) => {
    event.preventDefault();
    core.reload(true, { force: true });
  });

  /** A form that is posted with no script goes to a route that nothing else may have tried. */
  async function checkPosts() {
    if (!core.document.querySelector('form[data-on*=";post="]')) return;
    const response = await core.request("probe", {}, { method: "POST" }).catch(() => {});
    if (response && response.status >= 400)
      console.warn(
        `wirelet: a POST to this page is answered with ${response.status}, so its forms do not work with no script: ` +
          "have its route admit POST as well as GET, and CSRF middleware leave it to Mount",
      );
  }

  return {
    /** The server has welcomed a socket. */
    start() {
      if (core.session.embedded) return;
      shell.note();
      checkPosts();
      core.load("inspector").then(
        (inspector) => inspector.start(),
        () => {}, // the server has gone again, and the next welcome brings another try
      );
    },
  };
}
