/** Offers the browser's own time zone on the set-up page. */

const zone = document.querySelector("input[name=timezone]");
if (zone instanceof HTMLInputElement && !zone.value) {
  zone.value = Intl.DateTimeFormat().resolvedOptions().timeZone;
}
