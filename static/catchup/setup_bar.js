/** Stops the first click on the guided setup's bar if it would throw away something that is not saved. */

// A page that shows an error holds what was typed and refused.
let isUnsaved = Boolean(document.querySelector("main form :is(.error, .errorlist)"));

document.querySelector("main")?.addEventListener("input", (event) => {
  if (event.target instanceof Element && event.target.closest("form[method=post]")) isUnsaved = true;
});

document.addEventListener("click", (event) => {
  const control = event.target instanceof Element && event.target.closest("#setup-bar :is(a[href], button)");
  const warning = document.querySelector("#setup-bar .question");
  if (control && isUnsaved && warning instanceof HTMLElement) {
    event.preventDefault();
    warning.hidden = false;
    isUnsaved = false;
  }
});
