/**
 * Tracks the sign-in on every page. It reports user activity to the server, and asks for the password when
 * the sign-in ends or locks.
 */

import { all, namedInput, on, one, setText } from "./dom.js";
import { valuesOf } from "./drafts.js";
import { clearErrors, errorText, showErrors, showNotice } from "./feedback.js";
import { csrfToken, get, post } from "./requests.js";

/**
 * @typedef {object} Session
 * @property {string} user
 * @property {string} now
 * @property {string} epoch
 * @property {string} version
 * @property {number} ends_in seconds until the sign-in ends
 * @property {number} locks_in seconds until the sign-in locks
 */

const WARN_BEFORE_MS = 20 * 60_000;
const ACTIVITY_INTERVAL_MS = 60_000;
const panel = one("#renew");
const form = /** @type {HTMLFormElement} */ (one("form", panel));
const canLock = panel.hasAttribute("data-locks");
let endsAt = Date.now() + Number(panel.dataset.endsIn) * 1000;
let locksAt = Date.now() + Number(panel.dataset.locksIn) * 1000;
let activityReportedAt = Date.now();

/**
 * @param {boolean} [isActive] whether someone has just used the page
 * @returns {Promise<Session | "signed-out" | null>} null when the server does not answer
 */
export async function checkSession(isActive = false) {
  const { status, body } = await (isActive ? post("/session", "{}", 3000) : get("/session", 3000));
  const isSameUser = status === 200 && body.user === document.body.dataset.username;
  if (isSameUser) [endsAt, locksAt] = [Date.now() + body.ends_in * 1000, Date.now() + body.locks_in * 1000];
  else if (status === 200 || status === 401) endsAt = 0;
  else return null;
  if (isSameUser && !shouldOfferRenewal()) closePanel();
  draw();
  return isSameUser ? body : "signed-out";
}

const needsPassword = () => Date.now() >= endsAt || (canLock && Date.now() >= locksAt);
const shouldOfferRenewal = () => needsPassword() || endsAt - Date.now() <= WARN_BEFORE_MS;

function openPanel() {
  panel.hidden = false;
  namedInput(form, "password").focus();
}

/** Hide and clear the form. A password left in it would let the next person sign in. */
function closePanel() {
  panel.hidden = true;
  form.reset();
  clearErrors(form);
}

/** Update the lock and the warning. A screen that takes calls never locks and never loses the focus. */
function draw() {
  const isLocked = canLock && needsPassword();
  document.body.classList.toggle("is-locked", isLocked);
  if (isLocked && panel.hidden) openPanel();
  const minutes = Math.ceil((endsAt - Date.now()) / 60_000);
  const reason =
    minutes <= 0
      ? "Your sign-in has ended."
      : isLocked
        ? "This page locked because it was not being used."
        : "";
  setText(one("#renew-why"), `${reason} You will not lose what you typed.`);
  one("#renew-soon").hidden = endsAt - Date.now() > WARN_BEFORE_MS;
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
  else if (shouldOfferRenewal()) showNotice(`Could not sign you in again: ${errorText(refusal)}`);
});

on("click", "[data-renew]", openPanel);
on("click", "[data-later]", closePanel);

for (const type of ["keydown", "pointerdown", "wheel"]) {
  const reportActivity = () => {
    if (Date.now() - activityReportedAt < ACTIVITY_INTERVAL_MS) return;
    activityReportedAt = Date.now();
    checkSession(true);
  };
  document.addEventListener(type, reportActivity, { passive: true });
}

// Signing in changes the CSRF token, so forms on a page that was loaded earlier need the new token.
for (const type of ["submit", "change"]) {
  const refreshToken = () => {
    for (const input of all("[name=csrfmiddlewaretoken]")) input.setAttribute("value", csrfToken());
  };
  document.addEventListener(type, refreshToken, { capture: true });
}

// Check with the server first, because the user may have been active or signed in again in another tab.
setInterval(async () => {
  if (shouldOfferRenewal()) await checkSession();
  draw();
}, 3000);
draw();
