"""Choosing a page's template, and seeing on the card and the board whether a page went out."""

from playwright.sync_api import expect

from tests.browser.accessibility import violations_in_both_themes
from tests.support.messages import add_service_to
from tests.support.receivers import MailServer, PagingServer


def add_pagers(site, mail, snpp):
    site.load("units", "unit,station,pager\nE1,1,\nL1,1,\nM1,,pagers:5550104")
    site.load("station-pagers", "station,pager\nStation 1,one@example.org")
    add_service_to(site, "email", mail.url)
    add_service_to(site, "pagers", snpp.url)


def test_an_administrator_edits_the_template_and_tests_a_pager(site, server, sign_in):
    with MailServer() as mail, PagingServer() as snpp:
        add_pagers(site, mail, snpp)
        page = sign_in("administrator").page
        page.get_by_role("link", name="Setup").click()
        page.get_by_role("link", name="Paging", exact=True).click()
        page.get_by_role("link", name="Start from: Active911, with semicolons").click()
        preview = page.locator("#preview")
        expect(preview).to_contain_text("This is not saved yet.")
        page.get_by_label("City").fill("Madeup")
        expect(preview).to_contain_text("ALARM;12 Alder St;Madeup;E1, M1")
        page.get_by_label("Subject").fill("{locaton}")
        expect(preview).to_contain_text("{locaton} is not a placeholder. Did you mean {location}?")
        page.get_by_label("Subject").fill("{location}")
        page.get_by_role("button", name="Save").click()
        expect(preview).to_contain_text("This is the template in use.")
        page.get_by_role("button", name="Send a test to M1").click()
        expect(page.locator("[data-message-state=sent]")).to_be_visible()
        assert snpp.received[0].body.startswith("TEST ONLY, DO NOT RESPOND;12 Alder St;Madeup;")
        assert violations_in_both_themes(page) == []


def test_units_share_a_page_and_every_desk_sees_one_that_fails(site, server, sign_in):
    with MailServer() as mail, PagingServer("refuse") as snpp:
        add_pagers(site, mail, snpp)
        card = server.open(call_type="FIRE")
        screen, other = sign_in(), sign_in("relay")
        other.page.goto("/")
        screen.open(card)
        screen.command(f"d E1,L1 #{card}")
        expect(screen.card.locator("[data-message-state=sent]")).to_have_count(2)
        # On a slow machine the first page may leave before the second unit joins it, but none is left out.
        assert mail.received[-1].body.strip() == "E1, L1: FIRE at 12 Alder St."

        screen.dispatch("M1")
        pages = screen.card.locator("[data-pages-of=M1]")
        expect(pages).to_contain_text("Raise M1 by radio.")
        expect(pages).to_contain_text("550 No such recipient")
        alert = other.page.locator("#alerts [data-alert=unpaged]")
        expect(alert).to_be_visible()
        expect(alert).to_contain_text("Page not sent. Raise M1 by radio.")
        expect(other.row(card)).to_contain_text("No page")

        snpp.release()
        alert.get_by_role("button", name="Page again").click()
        expect(pages).to_contain_text("Sent")
        expect(other.row(card)).not_to_contain_text("No page")
        server.do("card.edit", card=card, field="location", was="12 Alder St", value="9 Elm St")
        expect(pages).to_contain_text("The location has changed since the page")
        pages.get_by_role("button", name="Page again").click()
        expect(pages).not_to_contain_text("The location has changed")
        expect(pages).to_contain_text("Sent")
        assert "9 Elm St" in snpp.received[-1].body
