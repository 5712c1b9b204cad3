"""Checks a page with axe, the accessibility checker."""

from axe_playwright_python.sync_playwright import Axe

# A theme is only this attribute and the CSS that depends on it, so one visit to a page can check both.
_RUN_IN_BOTH_THEMES = """async () => {
    const root = document.documentElement.dataset;
    const [original, found] = [root.theme, []];
    for (const theme of ["light", "dark"]) {
        root.theme = theme;
        const { violations } = await axe.run({ resultTypes: ["violations"] });
        for (const { id, impact, nodes } of violations) {
            found.push({ theme, id, impact, html: nodes.slice(0, 3).map((node) => node.html.slice(0, 150)) });
        }
    }
    root.theme = original;
    return found;
}"""


def violations_in_both_themes(page):
    """Return each broken rule as its `theme`, `id`, `impact` and the `html` of the first few elements."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    return page.evaluate(_RUN_IN_BOTH_THEMES)
