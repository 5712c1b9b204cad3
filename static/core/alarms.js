/** Draws attention to overdue timers, even those scrolled out of sight. */

import { all, on, one, setText } from "./dom.js";
import { keep, recall } from "./drafts.js";

const REPEAT = 15000;
/** @type {AudioContext | null} a browser allows one only once the page has been used */
let audio = null;
let soundedAt = Number.NEGATIVE_INFINITY;
/** @type {Set<string>} */
let known = new Set();

const isMuted = () => Boolean(recall("muted"));
const overdue = () => all(".timer.overdue :is(button, a)").filter((each) => !each.closest("[hidden]"));

function sound() {
  if (!audio) return;
  soundedAt = performance.now();
  for (const [delay, frequency] of /** @type {const} */ ([
    [0, 880],
    [0.2, 660],
  ])) {
    const tone = new OscillatorNode(audio, { frequency });
    tone.connect(new GainNode(audio, { gain: 0.15 })).connect(audio.destination);
    tone.start(audio.currentTime + delay);
    tone.stop(audio.currentTime + delay + 0.15);
  }
}

export function drawAlarms() {
  const ids = overdue().map((button) => button.id);
  const isNew = ids.some((id) => !known.has(id));
  known = new Set(ids);
  if (ids.length && !isMuted() && (isNew || performance.now() - soundedAt > REPEAT)) sound();
  one("#overdue").hidden = !ids.length;
  setText(one("#overdue"), `! ${ids.length} overdue`);
  setText(one("#sound"), isMuted() ? "✕ Muted" : audio ? "Sound on" : "Start sound");
  one("#sound").classList.toggle("flag", isMuted() || !audio);
}

export function toggleSound() {
  keep("muted", isMuted() ? null : {});
  if (!isMuted()) sound();
  drawAlarms();
}

export function goToOverdue() {
  const buttons = overdue();
  buttons[
    (buttons.indexOf(/** @type {HTMLElement} */ (document.activeElement)) + 1) % buttons.length
  ]?.focus();
}

on("click", "#sound", () => {
  if (audio || isMuted()) toggleSound();
});
on("click", "#overdue", goToOverdue);
for (const type of ["click", "keyup"]) {
  document.addEventListener(type, () => {
    audio ??= new AudioContext();
    audio.resume();
  });
}
