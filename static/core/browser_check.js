/**
 * Warns if this browser is too old for a live page. This is a classic script in old syntax, so that it runs
 * in browsers that cannot run the modules. The page's own warning stays up until all of the modules have
 * started.
 */

// biome-ignore lint/complexity/useArrowFunction: the oldest browsers must be able to parse this
(function () {
  function isSupported() {
    try {
      // biome-ignore lint/complexity/useRegexLiterals: a literal would stop this whole script in an old browser
      new RegExp("(?<!a)b");
      const requiredFeatures = [
        AbortSignal.timeout,
        Object.hasOwn,
        [].at,
        window.BroadcastChannel,
        window.structuredClone,
      ];
      return requiredFeatures.every(Boolean) && CSS.supports("selector(:has(a))");
    } catch (_error) {
      return false;
    }
  }
  const warning = document.getElementById("not-started");
  if (!warning || isSupported()) return;
  warning.className += " for-good";
  warning.textContent =
    "This browser is too old. This screen will not update or save your work. Use Chrome or Edge 105, Firefox 121, Safari 16.4, or a newer version.";
})();
