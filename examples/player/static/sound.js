// The film's soundtrack: one soft chord.

export default function () {
  let audio;
  let gain;

  // A browser lets a page make sound only once the user has acted on it.
  function start() {
    audio = new AudioContext();
    gain = new GainNode(audio, { gain: 0 });
    gain.connect(audio.destination);
    for (const frequency of [146.8, 220, 293.7, 370]) {
      const note = new OscillatorNode(audio, { frequency });
      note.connect(gain);
      note.start();
    }
  }

  return {
    fade(loudness) {
      if (!audio) start();
      gain.gain.setTargetAtTime(loudness / 25, audio.currentTime, 0.15);
    },
    disconnected: () => audio?.close(),
  };
}
