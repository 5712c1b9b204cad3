/** The sign-in behind every page: says when someone is here, and asks for the password when that is due. */

import { all, box, on, one, setText } from "./dom.js";
import { valuesOf } from "./drafts.js";
import { clearErrors, notice, reasons, showErrors } from "./feedback.js";
import { csrfToken, get, post } from "./requests.js";

/**
 * @typedef {{user: string, now: string, epoch: string, version: string, ends_in: number, locks_in: number}}
 *   Standing
 */

const WARNING = 20 * 60_000;
const ACTIVITY_GRAIN = 60_000;
const panel = one("#renew");
const form = /** @type {HTMLFormElement} */ (one("form", panel));
const locks = panel.hasAttribute("data-locks");
let endsAt = Date.now() + Number(panel.dataset.endsIn) * 1000;
let locksAt = Date.now() + Number(panel.dataset.locksIn) * 1000;
let toldAt = Date.now();

/**
 * @param {boolean} [isActive] whether someone has just used the page
 * @returns {Promise<Standing | "signed-out" | null>} null when the server does not answer
 */
export async function checkSession(isActive = false) {
  const { status, body } = await (isActive ? post("/session", "{}", 3000) : get("/session", 3000));
  const isMine = status === 200 && body.user === document.body.dataset.username;
  if (isMine) [endsAt, locksAt] = [Date.now() + body.ends_in * 1000, Date.now() + body.locks_in * 1000];
  else if (status === 200 || status === 401) endsAt = 0;
  else return null;
  if (isMine && !isWanted()) close();
  draw();
  return isMine ? body : "signed-out";
}

const isDue = () => Date.now() >= endsAt || (locks && Date.now() >= locksAt);
const isWanted = () => isDue() || endsAt - Date.now() <= WARNING;

function ask() {
  panel.hidden = false;
  box(form, "password").focus();
}

/** A password left in the box would let the next person in. */
function close() {
  panel.hidden = true;
  form.reset();
  clearErrors(form);
}

/** A screen that takes calls is never covered, and never loses the keyboard. */
function draw() {
  const isCovered = locks && isDue();
  document.body.classList.toggle("is-locked", isCovered);
  if (isCovered && panel.hidden) ask();
  const minutes = Math.ceil((endsAt - Date.now()) / 60_000);
  const why =
    minutes <= 0
      ? "Your sign-in has ended."
      : isCovered
        ? "This page locked because it was not being used."
        : "";
  setText(one("#renew-why"), `${why} You will not lose what you typed.`);
  one("#renew-soon").hidden = endsAt - Date.now() > WARNING;
  setText(one("#renew-soon"), minutes > 0 ? `Sign-in ends in ${minutes}m. Renew…` : "Sign in again…");
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  clearErrors(form);
  const { status, body } = await post("/renew", new URLSearchParams(valuesOf(form)), 15_000);
  form.reset();
  const refusal = {
    ok: false,
    errors: body.errors ?? { request: ["The server cannot be reached. Try again in a moment."] },
  };
  if (status === 200) await checkSession();
  else if (!panel.hidden) showErrors(form, refusal);
  else if (isWanted()) notice(`Could not sign you in again: ${reasons(refusal)}`);
});

on("click", "[data-renew]", ask);
on("click", "[data-later]", close);

for (const type of ["keydown", "pointerdown", "wheel"]) {
  const tell = () => {
    if (Date.now() - toldAt < ACTIVITY_GRAIN) return;
    toldAt = Date.now();
    checkSession(true);
  };
  document.addEventListener(type, tell, { passive: true });
}

// Signing in changes the token, which a form on an older page must then carry.
for (const type of ["submit", "change"]) {
  const refresh = () => {
    for (const each of all("[name=csrfmiddlewaretoken]")) each.setAttribute("value", csrfToken());
  };
  document.addEventListener(type, refresh, { capture: true });
}

// Another tab may have been used or renewed meanwhile, so the server is asked first.
setInterval(async () => {
  if (isWanted()) await checkSession();
  draw();
}, 3000);
draw();
