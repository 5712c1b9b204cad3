"""Setting up a service, and the alert about a message that was not sent."""

from playwright.sync_api import expect

from tests.support.messages import add_service_to, enqueue_in
from tests.support.receivers import MailServer, PagingServer


def test_an_administrator_sets_up_services_and_sees_each_tests_result(sign_in):
    page = sign_in("administrator").page
    page.get_by_role("link", name="Setup").click()
    page.get_by_role("link", name="Messages", exact=True).click()
    with MailServer() as mail, PagingServer("refuse") as pagers:
        page.get_by_role("link", name="Set the mail server…").click()
        page.get_by_label("Server", exact=True).fill("127.0.0.1")
        page.get_by_label("Port", exact=True).fill(str(mail.port))
        page.get_by_label("From address").fill("dispatch@example.org")
        page.get_by_role("button", name="Save").click()
        page.get_by_placeholder("Your email address").fill("ames@example.org")
        page.keyboard.press("Enter")
        expect(page.locator("[data-message-state=sent]")).to_be_visible()
        assert mail.received[0].subject == "TEST from Madeup Dispatch"

        page.get_by_role("link", name="Add a paging, text or chat service…").click()
        page.get_by_label("Name", exact=True).fill("county pagers")
        page.get_by_label("URL").fill(pagers.url)
        page.get_by_role("button", name="Save").click()
        expect(page.locator(".errorlist")).to_contain_text("with no space")
        expect(page.get_by_label("URL")).to_have_value(pagers.url)
        page.get_by_label("Name", exact=True).fill("pagers")
        page.get_by_role("button", name="Save").click()
        page.get_by_label("Test any address").fill("pagers:5550100")
        page.keyboard.press("Enter")
        expect(page.locator("[data-message-state=failed]")).to_contain_text("550 No such recipient")
        pagers.release()
        page.get_by_role("button", name="Send again").click()
        expect(page.locator("[data-message-state=sent]")).to_have_count(2)


def test_the_sender_and_the_commander_are_alerted_and_nobody_else(site, server, sign_in):
    sender, commander, other = (sign_in(user) for user in ("dispatcher", "commander", "relay"))
    other.page.goto("/")
    alerts = [screen.page.locator("[data-alert=unsent-message]") for screen in (sender, commander, other)]
    with MailServer("refuse") as mail:
        add_service_to(site, "email", mail.url)
        enqueue_in(site, "ames@example.org")
        for alert in alerts[:2]:
            expect(alert).to_be_visible()
            expect(alert).to_contain_text("Notification not sent to Chief Ames. Phone them.")
        expect(alerts[2]).to_be_attached()
        expect(alerts[2]).to_be_hidden()
        mail.mode = "defer"
        alerts[0].get_by_role("button", name="Send again").click()
        expect(alerts[1]).to_contain_text("The console is still trying.")
        alerts[1].get_by_role("button", name="Dismiss").click()
        expect(alerts[0]).to_have_count(0)
