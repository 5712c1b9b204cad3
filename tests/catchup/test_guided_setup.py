"""What each step of the guided setup counts as done, and whom the guide leads where."""

import re
import shutil
import zipfile
from html import unescape

import pytest

from cards.models import Numbering
from cards.paging.actions import send_test as send_test_page
from catchup.readiness import details, items, table
from dispatchfallback.core import clock, first_run
from dispatchfallback.core.actions import COMMAND_LINE
from dispatchfallback.core.backups import files, rotation, schedule
from dispatchfallback.core.models import JournalEntry, Milestone, User
from dispatchfallback.core.roles import Role
from outages.notices.directory import roles_needed
from outages.procedures import editing, library
from tests.stored import VERSIONS
from tests.support.desk import PASSWORD, action, add_list_rows, create_user
from tests.support.messages import add_service, send_queued
from tests.support.receivers import MailServer, PagingServer
from tests.support.signing_in import get_page, post_sign_in_form
from tests.support.site import Site

RELAYS = "radio.relay_locations"


@pytest.fixture
def admin(chief, client):
    client.force_login(chief.user)
    return client


def row(label):
    (found,) = [each for rows in items.check_all() for each in rows if each.entry.label == label]
    return found


def state(label):
    return " ".join(finding.state for finding in row(label).findings)


def use(client, *names):
    return client.post("/readiness/procedures/", {"use": names})


def set_detail(procedure, **values):
    library.save(editing.with_details(library.enabled()[procedure].source, values), actor=COMMAND_LINE)


def shown_details(client):
    """Return what the page of details would send if it were saved untouched."""
    form = client.get("/readiness/details/").context["form"]
    return {name: box.value() for box in form for name in (box.html_name, box.html_initial_name)}


def test_the_steps_are_in_order_and_none_is_done_on_a_new_site(db, client):
    fields = {"name": "Madeup", "timezone": "UTC", "date_order": "mdy", "username": "chief", "guide": ""}
    link = f"/setup/{first_run.setup_code()}/"
    page = client.post(link, fields | {"password": PASSWORD}, follow=True)
    assert page.redirect_chain == [("/readiness/", 302)]
    assert [each.entry.label for each in page.context["found"].still_needed] == [
        "Procedures",
        "People",
        "Units",
        "A contact for each role",
        "Local details",
        "Report numbers",
        "CAD profile",
        "Backups",
        "Practice drill",
    ]
    for number, entry in enumerate(table.STEPS, 1):
        assert f"Step {number} of 9: {entry.label}." in client.get(entry.link).text


def test_only_the_first_sign_in_to_a_new_site_opens_the_guide(agency, client):
    user = create_user("administrator")

    def sign_in(path="/sign-in/"):
        client.logout()
        return client.post(path, {"username": user.username, "password": PASSWORD}, follow=True)

    assert sign_in().redirect_chain == [("/readiness/", 302)]
    again = sign_in()
    assert (again.redirect_chain, "Setup is not finished" in again.text) == ([("/", 302)], True)
    User.objects.update(last_login=None)
    assert sign_in("/sign-in/?next=/people/").redirect_chain == [("/people/", 302)]


def test_nobody_is_led_away_from_the_board_during_an_outage(desk, client):
    desk.open()
    User.objects.update(roles=Role.values)
    page = client.post("/sign-in/", {"username": "dispatcher", "password": PASSWORD}, follow=True)
    assert (page.redirect_chain, "Setup is not finished" in page.text) == ([("/", 302)], False)


def test_keeping_every_procedure_is_a_choice_that_is_journaled(admin):
    assert "Check at least one procedure" in use(admin, "nonsense").text
    assert not row("Procedures").is_ready
    use(admin, *library.shipped())
    entry = JournalEntry.objects.last()
    assert (entry.type, entry.username, entry.sent["name"]) == ("readiness.check", "chief", "procedures")
    assert row("Procedures").is_ready
    use(admin, "cad")
    assert list(library.enabled()) == ["cad"]
    admin.post("/procedures/", {"off": "cad"})
    assert not row("Procedures").is_ready


def test_people_means_that_someone_can_dispatch_and_someone_can_declare(agency, client):
    client.force_login(create_user("administrator"))
    client.post("/readiness/", {"name": "one-person"})
    create_user("relay")
    assert "Nobody can dispatch" in state("People")
    create_user("dispatcher")
    User.objects.filter(pk=create_user("commander", "guest").pk).update(guest_since=clock.now())
    User.objects.filter(pk=create_user("commander", "retired").pk).update(is_active=False)
    User.objects.create(username="loaded", roles=["commander"], password="!")
    assert not row("People").is_ready
    assert re.search("Nobody can declare.* no password yet: 1", state("People"))
    create_user("supervisor")
    assert row("People").is_ready


def test_one_account_with_every_role_is_enough_only_once_that_is_confirmed(admin):
    User.objects.exclude(username="chief").delete()
    assert not row("People").is_ready
    assert admin.post("/readiness/", {"name": "one-person", "stay": "yes"}).url == "/people/"
    assert row("People").is_ready


def test_a_roster_that_was_emptied_after_its_check_is_not_done(admin, set_clock):
    add_list_rows("units", {"call_sign": "E1"})
    admin.post("/readiness/", {"name": "units"})
    set_clock("2026-03-02T15:01:00-08:00")
    page = admin.get("/lists/units/")
    path = f"/lists/units/?row={page.context['page'][0][0]}"
    admin.post(path, {"remove": "", "seen": admin.get(path).context["seen"]})
    assert (row("Units").is_ready, state("Units")) == (False, "The list is empty.")


def test_the_roles_with_no_contact_are_counted(admin):
    add_list_rows("contacts", {"name": "Chief of Police", "phone": "555-0100"}, {"name": "Records"})
    missing = [role.name for role in roles_needed() if not role.is_covered]
    assert "Records" in missing
    assert f"{len(missing)} of {len(roles_needed())} roles have no contact" in admin.get("/readiness/").text
    add_list_rows("contacts", {"name": "Robin", "phone": "555-0101", "notify_as": "; ".join(missing[1:])})
    assert state("A contact for each role").endswith(f"has no contact: {missing[0]}.")
    add_list_rows("contacts", {"name": "Alex", "phone": "555-0102", "notify_as": missing[0]})
    assert row("A contact for each role").is_ready


def test_a_shared_detail_is_asked_once_and_stored_in_each_procedure(admin):
    assert admin.get("/readiness/details/").text.count(">Relay locations") == 1
    typed = 'Hill "top" <b>; {Quarry}\\'
    admin.post("/readiness/details/", shown_details(admin) | {RELAYS: typed})
    for name in ("radio", "trunked"):
        assert library.enabled()[name].details["relay_locations"].value == typed
    assert "<b>;" not in admin.get("/readiness/details/").text
    assert [name for name, each in library.entries().items() if not each.is_as_shipped] == [
        "radio",
        "trunked",
    ]


def test_two_different_answers_are_kept_apart_and_one_answer_is_offered_to_both(admin):
    def relay_questions():
        return [each for each in details.questions(library.entries()) if each.name == "relay_locations"]

    set_detail("trunked", relay_locations="Quarry")
    assert [(each.value, each.is_open) for each in relay_questions()] == [("Quarry", True)]
    admin.post("/readiness/details/", shown_details(admin))
    assert [(each.value, each.is_open) for each in relay_questions()] == [("Quarry", False)]
    set_detail("radio", relay_locations="Hilltop")
    admin.post("/readiness/details/", shown_details(admin))
    assert [each.value for each in relay_questions()] == ["Hilltop", "Quarry"]


def test_an_old_page_of_details_does_not_undo_what_someone_else_saved(admin):
    shown = shown_details(admin)
    set_detail("radio", eoc_room="Room 12")
    admin.post("/readiness/details/", shown | {"radio.eoc_key": "Front desk"})
    saved = library.enabled()["radio"].details
    assert (saved["eoc_room"].value, saved["eoc_key"].value) == ("Room 12", "Front desk")


def test_a_detail_that_does_not_apply_is_journaled_and_stays_blank(admin):
    use(admin, "trunked")
    unused = {"trunked.relay_locations.unused": "on", "trunked.fallback_channels.unused": "on"}
    refused = admin.post(
        "/readiness/details/", shown_details(admin) | unused | {"trunked.relay_locations": "A"}
    )
    assert "Empty this box, or uncheck Does not apply." in refused.text
    admin.post("/readiness/details/", shown_details(admin) | unused)
    assert (JournalEntry.objects.last().type, library.relay_locations()) == ("readiness.details", [])
    assert state("Local details") == "Filled in: 0. Marked as not applying: 2."
    admin.post("/readiness/details/", shown_details(admin) | {"trunked.fallback_channels.unused": ""})
    assert state("Local details").startswith("1 of 2 details is blank")


def test_a_refused_detail_is_named_and_nothing_is_saved_or_lost(admin):
    typed = {"radio.eoc_room": "Room 12", "channels.first_channel": ""}
    page = admin.post("/readiness/details/", shown_details(admin) | typed)
    assert 'value="Room 12"' in page.text
    assert list(page.context["form"].errors) == ["channels.first_channel"]
    assert all(entry.is_as_shipped for entry in library.entries().values())


def test_report_numbers_and_the_cad_profile_are_done_only_when_confirmed(admin, set_clock):
    Numbering(is_suspended=True).save()
    assert not any(row(label).is_ready for label in ("Report numbers", "Next report number", "CAD profile"))
    admin.post("/readiness/", {"name": "no-report-numbers"})
    assert "issues no report numbers. Confirmed by chief" in state("Report numbers")
    assert "Suspended" not in admin.get("/readiness/").text
    set_clock("2026-03-02T15:01:00-08:00")
    admin.post("/report-numbers/", {"reserved_first": "T-1", "reserved_last": "T-9"})
    assert "T-1 to T-9" in state("Report numbers")
    assert not row("Next report number").is_ready
    admin.post("/cad-profile/", admin.get("/cad-profile/").context["form"].data)
    assert row("CAD profile").is_ready


def test_other_workstations_are_advised_until_someone_signs_in_from_one(desk, client):
    for address, is_ready in (("127.0.0.1", False), ("::1", False), ("192.0.2.7", True)):
        client.post("/sign-in/", {"username": "dispatcher", "password": PASSWORD}, REMOTE_ADDR=address)
        assert row("Other workstations").is_ready == is_ready


def test_messages_are_done_only_while_the_last_test_of_this_service_went_through(admin, set_clock):
    def send_test():
        admin.post("/messages/", {"service": "email", "address": "chief@example.org"})
        send_queued()

    assert "nothing can be sent" in state("Messages")
    with MailServer() as mail:
        add_service("email", mail.url)
        assert "No test has gone through the mail server" in state("Messages")
        mail.mode = "refuse"
        send_test()
        assert "Failing: Messages." in admin.get("/readiness/").text
        mail.mode = "accept"
        send_test()
        assert (row("Messages").is_ready, len(mail.received)) == (True, 1)
    set_clock("2026-03-02T15:01:00-08:00")
    add_service("email", "smtp://127.0.0.1:1?from=dispatch@example.org")
    assert "No test has gone through" in state("Messages")


def test_paging_is_done_only_while_its_addresses_work(admin):
    assert state("Paging") == "No unit or station has a pager address."
    add_list_rows("units", {"call_sign": "E1", "pager": "pagers:1"}, {"call_sign": "E2", "pager": "pagers:2"})
    assert "cannot be used: E1; E2." in state("Paging")
    with PagingServer() as snpp:
        add_service("pagers", snpp.url)
        assert (row("Paging").is_ready, row("Paging").is_failing) == (False, False)
        send_test_page("E1", "pagers:1", actor=COMMAND_LINE)
        send_queued()
        assert (row("Paging").is_ready, "2. Paged successfully: 1." in state("Paging")) == (True, True)
        snpp.mode = "refuse"
        send_test_page("E2", "pagers:2", actor=COMMAND_LINE)
        send_queued()
    assert (row("Paging").is_ready, "failed for: E2." in state("Paging")) == (False, True)


def write_backup(path):
    """Leave what the `backup` command leaves. The browser test makes real backups."""
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(files.MANIFEST, "{}")
    Milestone.objects.update_or_create(name=schedule.LATEST, defaults={"at": clock.now(), "note": str(path)})
    return path


def test_backups_are_judged_by_the_files_in_the_folder(desk, settings, tmp_path, set_clock):
    settings.DATA_DIR, drive = tmp_path / "data", tmp_path / "drive"
    for folder in (settings.DATA_DIR, rotation.default_folder(), drive):
        folder.mkdir()
    name = "dispatchfallback-automatic-20260302-230000Z.zip"
    desk.open()
    write_backup(drive / "dispatchfallback-automatic-20250101-000000Z.zip")
    write_backup(rotation.default_folder() / name)
    assert "would be lost with the database" in state("Backups")
    rotation.choose_folder(str(drive))
    assert "That folder has no backup" in state("Backups")
    backup = write_backup(drive / name)
    assert (row("Backups").is_ready, row("A separate drive for backups").is_ready) == (True, False)
    set_clock("2026-03-02T15:10:00-08:00")
    write_backup(tmp_path / "by hand.zip").unlink()
    desk.open()
    assert row("Backups").is_ready
    set_clock("2026-03-02T16:20:00-08:00")
    assert "more than an hour without a backup" in state("Backups")
    backup.write_bytes(backup.read_bytes()[:40])
    assert "That folder has no backup" in state("Backups")
    shutil.rmtree(drive)
    assert (row("Backups").is_failing, "cannot be found" in state("Backups")) == (True, True)


@pytest.mark.parametrize("typed", ["backups", "/no/such/drive/backups", "/a\0b", "/" + "x" * 280])
def test_a_bad_backup_folder_is_refused_and_stays_in_its_box(admin, settings, tmp_path, typed):
    settings.DATA_DIR = tmp_path
    form = admin.post("/readiness/backups/", {"folder": typed, "create": "on"}).context["form"]
    assert (list(form.errors), form["folder"].value()) == (["folder"], typed)
    assert rotation.folder() == rotation.default_folder()


def test_a_drill_counts_once_it_has_been_worked_and_ended(admin, chief):
    admin.post("/readiness/drill/", action("drill.start"))
    admin.post("/readiness/drill/", action("drill.end"))
    assert "does not count" in state("Practice drill")
    drill = chief.do("drill.start")["outage"]
    chief.open(outage=drill)
    assert (row("Practice drill").is_ready, "still running" in state("Practice drill")) == (False, True)
    admin.post("/readiness/drill/", action("drill.end", outage=drill))
    assert row("Practice drill").is_ready


def test_the_drill_says_why_it_cannot_start_and_who_can_start_it(admin, desk):
    desk.open()
    assert "A drill would hide Outage 1" in admin.post("/readiness/drill/", action("drill.start")).text
    admin.force_login(create_user("administrator"))
    page = admin.get("/readiness/drill/").text
    assert all(
        text in page for text in ("Ask one of them", "chief", "Give yourself the Watch commander role")
    )
    assert "drill.start" not in page


@pytest.mark.parametrize("role", [role for role in Role.values if role != "viewer"])
def test_every_link_and_button_that_is_offered_is_allowed(agency, client, role):
    Numbering(is_suspended=True).save()
    client.force_login(create_user(role))
    page = client.get("/readiness/").text
    links = {unescape(link) for link in re.findall(r'<a[^>]*href="(/[^"]*)"', page.partition("<main")[2])}
    for link in list(links):
        if bar := re.search(r'id="setup-bar".*?</section>', client.get(link).content.decode("latin1"), re.S):
            links |= set(re.findall(r'href="(/[^"]*)"', bar[0]))
    assert dict.fromkeys(links, 200) == {link: client.get(link).status_code for link in links}
    for name in re.findall(r'name="name"\s+value="([^"]+)"', page):
        assert client.post("/readiness/", {"name": name}).status_code == 302, name
    assert "can do this." in page
    if role != "administrator":
        assert client.post("/readiness/", {"name": "one-person"}).status_code == 403


@pytest.mark.once
def test_an_upgraded_site_opens_on_the_board_and_keeps_what_it_had_done(tmp_path):
    shutil.unpack_archive(VERSIONS[0] / "data-folder.zip", tmp_path / "data")
    with Site(tmp_path / "data", DISPATCHFALLBACK_ADMIN_PASSWORD=PASSWORD) as site:
        site.run("recover", "chief")
        port = site.serve().port
        cookies, first_page = post_sign_in_form(port, "chief")
        page = get_page(port, "/readiness/", cookies)
    assert (first_page, "Readiness: Not ready" in page) == ("/", True)
    assert re.search(r'✓ Done</span>\s*</td>\s*<th scope="row">2\. People', page)
    # The roster and the drill fall due as the stored site ages, so only their being found is checked.
    assert re.search(r"(?s)3\. Units</th>\s*<td[^>]*>\s*Rows: .*Drill \d+ started on", page)
