// Each verdict has a tune of its own, so that it can be told without looking up.

/** Pitches in hertz, and the length of each note in seconds. */
const TUNES = {
  PASS: { pitches: [784, 1175], length: 0.12 },
  FAIL: { pitches: [247, 185], length: 0.3 },
  REVIEW: { pitches: [587, 587], length: 0.18 },
  ERROR: { pitches: [440, 311, 440, 311], length: 0.14 },
  ABORTED: { pitches: [330], length: 0.25 },
  REFUSED: { pitches: [196], length: 0.18 },
};

/** @type {AudioContext | undefined} */
let audio;

/** @param {keyof typeof TUNES} name */
export function play(name) {
  audio ??= new AudioContext();
  // A browser is silent until a key has been pressed, and would then play all that it had missed.
  if (navigator.userActivation?.hasBeenActive) audio.resume();
  else if (audio.state !== "running") return;
  const { pitches, length } = TUNES[name];
  for (const [index, frequency] of pitches.entries()) {
    const start = audio.currentTime + index * length;
    const tone = new OscillatorNode(audio, { type: "triangle", frequency });
    const volume = new GainNode(audio);
    volume.gain.setValueAtTime(0.5, start).linearRampToValueAtTime(0, start + length);
    tone.connect(volume).connect(audio.destination);
    tone.start(start);
    tone.stop(start + length);
  }
}
