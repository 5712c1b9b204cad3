/** Says so when the form for a message service could not be saved. htmx would otherwise show nothing. */

import { one } from "./dom.js";

for (const type of ["htmx:sendError", "htmx:responseError", "htmx:timeout"]) {
  document.addEventListener(type, () => {
    one("#not-saved").hidden = false;
  });
}
