/**
 * Says so if this browser is too old for a live page. It is a classic script in old syntax, so that it runs
 * where the modules cannot. The page's own warning stays up until they have all started.
 */

// biome-ignore lint/complexity/useArrowFunction: the oldest browsers must be able to read this
(function () {
  function isFit() {
    try {
      // biome-ignore lint/complexity/useRegexLiterals: a literal would stop this whole script in an old browser
      new RegExp("(?<!a)b");
      const needs = [
        AbortSignal.timeout,
        Object.hasOwn,
        [].at,
        window.BroadcastChannel,
        window.structuredClone,
      ];
      return needs.every(Boolean) && CSS.supports("selector(:has(a))");
    } catch (_error) {
      return false;
    }
  }
  const warning = document.getElementById("not-started");
  if (!warning || isFit()) return;
  warning.className += " for-good";
  warning.textContent =
    "This browser is too old. This screen will not update or save your work. Use Chrome or Edge 105, Firefox 121, Safari 16.4, or a newer version.";
})();
