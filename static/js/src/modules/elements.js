// Has patched elements behave as parsed ones do, where the DOM alone does not see to that.
// The server loads it for a page that has such an element: see internal/fragment/behaviour.go.

import * as core from "../core.js";
import { followDetails, followDialogs } from "./elements/dialogs.js";
import { followEditables } from "./elements/editable.js";
import { followFields } from "./elements/fields.js";
import { followMedia } from "./elements/media.js";
import { followPanes } from "./elements/panes.js";
import { followScripts } from "./elements/scripts.js";

export default function () {
  // Panes come last, since the others may change the layout.
  const followers = [
    followDetails,
    followDialogs,
    followEditables,
    followFields,
    followMedia,
    followScripts,
    followPanes,
  ];
  for (const follow of followers) {
    /** @type {Follower} */
    const { patching, inserted, patched, begin } = follow();
    if (patching) core.beforePatch.add(patching);
    if (inserted) core.onInsert.add(inserted);
    // Ahead of the app's listeners.
    core.document.addEventListener("wirelet:patch", patched, true);
    if (begin) core.document.addEventListener("wirelet:navigate", begin, true);
    begin?.();
  }
  return {};
}
