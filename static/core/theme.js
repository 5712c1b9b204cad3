/**
 * Applies the light or dark theme before the first paint. It uses the choice saved in this browser, or else
 * the computer's setting.
 */

{
  const KEY = "dispatchfallback theme";
  const root = document.documentElement;
  root.dataset.theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  document.addEventListener("click", (event) => {
    if (!(event.target instanceof Element) || event.target.id !== "theme") return;
    root.dataset.theme = root.dataset.theme === "dark" ? "light" : "dark";
    tryStorage(() => localStorage.setItem(KEY, root.dataset.theme ?? ""));
  });
  tryStorage(() => {
    root.dataset.theme = localStorage.getItem(KEY) ?? root.dataset.theme;
  });

  /** @param {() => void} operation */
  function tryStorage(operation) {
    try {
      operation();
    } catch {
      // The browser blocks storage, so the choice applies only to this page.
    }
  }
}
