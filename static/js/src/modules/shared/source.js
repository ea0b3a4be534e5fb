// Has a video or an audio element choose among its sources.

/**
 * Unlike load, this fetches nothing that preload="none" forbids.
 * @param {HTMLMediaElement} media
 */
export function chooseAgain(media) {
  if (!media.srcObject) media.srcObject = null;
}
