/** Fills in the browser's time zone as the default on the setup page. */

const zone = document.querySelector("input[name=timezone]");
if (zone instanceof HTMLInputElement && !zone.value) {
  zone.value = Intl.DateTimeFormat().resolvedOptions().timeZone;
}
