// A video or an audio element chooses its source, its sound and its captions once. This has it choose again.

import * as core from "../../core.js";
import { allIn } from "../shared/deep.js";
import { chooseAgain } from "../shared/source.js";

/** @param {HTMLMediaElement} media */
const sourcesOf = (media) => /** @type {HTMLSourceElement[]} */ ([...media.querySelectorAll(":scope>source")]);

/**
 * What decides a clip. A browser follows a src attribute by itself, until that goes.
 * @param {HTMLMediaElement} media
 * @param {number} [count] How many sources the browser has tried.
 */
const choiceOf = (media, count) =>
  JSON.stringify([
    media.crossOrigin,
    media.hasAttribute("src") ||
      sourcesOf(media)
        .slice(0, count)
        .map((source) => [source.src, source.type, source.media]),
  ]);

/** @returns {Follower} */
export function followMedia() {
  /** @type {Map<Element, [count: number | undefined, choice: string, muted: boolean, autoplay: boolean]>} */
  const known = new Map();
  /** @type {HTMLTrackElement[]} */
  let defaults = [];

  return {
    patching() {
      for (const media of allIn(core.document, "video,audio")) {
        const playing = media.readyState && sourcesOf(media).findIndex((source) => source.src === media.currentSrc) + 1;
        const count = playing || undefined;
        known.set(media, [count, choiceOf(media, count), media.defaultMuted, media.autoplay]);
      }
      defaults = allIn(core.document, "track[default]");
    },

    patched() {
      for (const media of allIn(core.document, "video,audio")) {
        const [count, choice, muted = false, autoplay = true] = known.get(media) ?? [];
        if (muted !== media.defaultMuted) media.muted = !muted;
        // A new one too: in WebKit it may have given up before it joined this document.
        if (choice ? choice !== choiceOf(media, count) : sourcesOf(media)[0]) chooseAgain(media);
        if (media.autoplay && !autoplay) media.play().catch(() => {}); // the browser may refuse, as it may on a load
      }
      known.clear();
      for (const { track } of defaults.filter((element) => !element.default)) track.mode = "disabled";
      for (const element of allIn(core.document, "track[default]")) {
        if (!defaults.includes(element))
          element.track.mode = /chapters|metadata/.test(element.kind) ? "hidden" : "showing";
      }
    },
  };
}
