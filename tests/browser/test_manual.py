from tests.support.pdf import pages_of
from tests.support.site import ROOT


def test_each_guide_prints_on_one_sheet(server, new_page):
    page, sheets = new_page(server.port), {}
    for guide in (ROOT / "docs/guides").glob("*.md"):
        page.goto(f"/help/guides/{guide.name}")
        page.evaluate("document.fonts.ready")
        sheets[guide.stem] = len(pages_of(page.pdf(format="Letter")))
    assert set(sheets.values()) == {1}, sheets
