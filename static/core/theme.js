/** Light or dark: as chosen in this browser, or else as the computer is set. It runs before the first paint. */

{
  const KEY = "dispatchfallback theme";
  const root = document.documentElement;
  root.dataset.theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  document.addEventListener("click", (event) => {
    if (!(event.target instanceof Element) || event.target.id !== "theme") return;
    root.dataset.theme = root.dataset.theme === "dark" ? "light" : "dark";
    remembering(() => localStorage.setItem(KEY, root.dataset.theme ?? ""));
  });
  remembering(() => {
    root.dataset.theme = localStorage.getItem(KEY) ?? root.dataset.theme;
  });

  /** @param {() => void} step */
  function remembering(step) {
    try {
      step();
    } catch {
      // The browser refuses storage, so the choice lasts for this page.
    }
  }
}
