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

  return {
    /** The server has welcomed a socket. */
    start() {
      if (core.session.embedded) return;
      shell.note();
      core.load("inspector").then(
        (inspector) => inspector.start(),
        () => {}, // the server has gone again, and the next welcome brings another try
      );
    },
  };
}
