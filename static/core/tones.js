/** The sounds, and the button that mutes them for a short while. */

import { elapsedText } from "./clock.js";
import { all, on, setText } from "./dom.js";
import { keep, recall } from "./drafts.js";

/**
 * Each differs from the others in rhythm and timbre as well as pitch, for a noisy room and a cheap speaker.
 * `notes` are frequencies, one each `beat` seconds, and 0 is a rest. It is repeated `every` so many seconds.
 * @satisfies {Record<string, {wave: OscillatorType, gain: number, beat: number, notes: number[], every: number}>}
 */
export const TONES = {
  emergency: {
    wave: "sawtooth",
    gain: 0.3,
    beat: 0.16,
    notes: [1200, 800, 1200, 800, 1200, 800, 1200, 800],
    every: 4,
  },
  check: {
    wave: "square",
    gain: 0.18,
    beat: 0.13,
    notes: [1000, 1000, 1000, 0, 1000, 1000, 1000],
    every: 10,
  },
  call: { wave: "triangle", gain: 0.35, beat: 0.16, notes: [523, 659, 784, 1047], every: 15 },
  notice: { wave: "sine", gain: 0.15, beat: 0.2, notes: [880, 660], every: 30 },
};
/** @typedef {keyof typeof TONES} Tone */

const MUTE_LASTS = 120_000;
const [button] = all("#sound");
/** @type {AudioContext | null} a browser allows one only once the page has been used */
let audio = null;

/** @returns {number} milliseconds. A clock that has been set back must not lengthen it. */
function muteLeft() {
  const left = (recall("muted")?.until ?? 0) - Date.now();
  return left > 0 && left <= MUTE_LASTS ? left : 0;
}

/** @param {Tone} name @returns {boolean} whether it sounded */
export function play(name) {
  if (!button || !audio || muteLeft()) return false;
  const { wave, gain, beat, notes } = TONES[name];
  for (const [index, frequency] of notes.entries()) {
    if (!frequency) continue;
    const note = new OscillatorNode(audio, { frequency, type: wave });
    note.connect(new GainNode(audio, { gain })).connect(audio.destination);
    note.start(audio.currentTime + index * beat);
    note.stop(audio.currentTime + (index + 0.8) * beat);
  }
  if (name !== "notice") navigator.vibrate?.([300, 100, 300]);
  return true;
}

export function drawSound() {
  if (!button) return;
  const left = muteLeft();
  setText(
    button,
    left ? `Muted ${left > 60_000 ? "2m" : elapsedText(left)}` : audio ? "Mute" : "Start sound",
  );
  button.classList.toggle("needs-a-look", Boolean(left) || !audio);
}

export function unmute() {
  keep("muted", null);
}

export function toggleMute() {
  keep("muted", muteLeft() ? null : { until: Date.now() + MUTE_LASTS });
  play("notice");
  drawSound();
}

on("click", "#sound", () => {
  if (audio || muteLeft()) toggleMute();
});
for (const type of button ? ["click", "keyup"] : []) {
  document.addEventListener(type, () => {
    audio ??= new AudioContext();
    audio.resume();
  });
}
