/** The alert tones, and the button that mutes them for two minutes. */

import { elapsedText } from "./clock.js";
import { all, on, setText } from "./dom.js";
import { loadForTab, saveForTab } from "./drafts.js";

/**
 * The tones differ in rhythm and timbre as well as pitch, so that they can be told apart in a noisy room on a
 * cheap speaker. `notes` are frequencies, and 0 is a rest. `beat` is the seconds per note, and `every` is the
 * seconds between repeats.
 * @satisfies {Record<string, {wave: OscillatorType, gain: number, beat: number, notes: number[], every:
 *   number}>}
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

const MUTE_DURATION_MS = 120_000;
const [button] = all("#sound");
/** @type {AudioContext | null} browsers allow audio only after the user has clicked or typed */
let audio = null;

/** @returns {number} the milliseconds of muting that remain. Setting the clock back must not extend it. */
function muteRemaining() {
  const remaining = (loadForTab("muted")?.until ?? 0) - Date.now();
  return remaining > 0 && remaining <= MUTE_DURATION_MS ? remaining : 0;
}

/** @param {Tone} name @returns {boolean} whether the tone was played */
export function play(name) {
  if (!button || !audio || muteRemaining()) return false;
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

/** Update the mute button. */
export function drawMuteButton() {
  if (!button) return;
  const remaining = muteRemaining();
  setText(
    button,
    remaining
      ? `Muted ${remaining > 60_000 ? "2m" : elapsedText(remaining)}`
      : audio
        ? "Mute"
        : "Start sound",
  );
  button.classList.toggle("needs-a-look", Boolean(remaining) || !audio);
}

export function unmute() {
  saveForTab("muted", null);
}

export function toggleMute() {
  saveForTab("muted", muteRemaining() ? null : { until: Date.now() + MUTE_DURATION_MS });
  play("notice");
  drawMuteButton();
}

on("click", "#sound", () => {
  if (audio || muteRemaining()) toggleMute();
});
for (const type of button ? ["click", "keyup"] : []) {
  document.addEventListener(type, () => {
    audio ??= new AudioContext();
    audio.resume();
  });
}
