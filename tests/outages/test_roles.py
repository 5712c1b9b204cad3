"""Tying each role that the procedures notify to contacts."""

import pytest
from django.urls import reverse

from dispatchfallback.core import hooks
from dispatchfallback.core.actions import COMMAND_LINE
from dispatchfallback.core.models import JournalEntry
from outages.models import Contact
from outages.notices import choosing, suggestions
from outages.notices.directory import Directory, roles_needed
from outages.procedures import library
from tests.outages.work import declare, lines
from tests.support.desk import add_list_rows, command, create_user
from tests.support.pages import html_of

PAT = {"name": "Pat", "role": "Chief of Police", "phone": "555-0101"}


@pytest.fixture
def page(chief, client):
    client.force_login(chief.user)
    return client


def key(name):
    return Contact.objects.get(name=name).key


def members(role):
    return [contact.name for contact in Directory().members(role)]


def needed(name):
    return next(role for role in roles_needed() if role.name == name)


def save(client, role, **fields):
    return client.post(reverse("roles", query={"role": role}), fields)


def load(tmp_path, text, *options):
    (tmp_path / "contacts.csv").write_text(text, encoding="utf-8")
    return command("load", "contacts", tmp_path / "contacts.csv", *options)


def test_a_chosen_contact_gives_the_checklist_its_number(chief, page):
    add_list_rows("contacts", PAT)
    assert not needed("Chief").is_covered
    assert "Perhaps Pat?" in html_of(page.get("/roles/"))
    assert save(page, "Chief", member=key("Pat")).status_code == 302
    assert needed("Chief").is_covered
    assert lines(declare(chief, "radio", "5"))["notify.chief"].phones == ["Pat: 555-0101"]
    entry = JournalEntry.objects.get(type="role.choose")
    assert (entry.username, entry.changes[0]["value"]["notify_as"]) == ("chief", "Chief")


def test_a_contact_fills_the_role_that_is_its_role_organization_or_name(desk):
    add_list_rows(
        "contacts",
        {"name": "A", "role": "partner CENTER"},
        {"name": "B", "organisation": "Partner centre"},  # codespell:ignore centre
        {"name": "Partner center"},
        {"name": "D", "role": "Partner"},
    )
    assert members("Partner center") == ["A", "B", "Partner center"]


def test_a_contact_with_no_way_to_be_reached_is_not_a_number_and_does_not_cover_a_role(chief):
    add_list_rows("contacts", {"name": "Sam", "role": "Records"})
    assert not needed("Records").is_covered
    assert lines(declare(chief, "cad", "down"))["notify.records"].phones == []


def test_an_address_covers_a_role_only_while_a_message_can_be_sent_to_it(page, settings):
    add_list_rows("contacts", {"name": "Sam", "role": "Records", "email": "sam@example.org"})
    assert not needed("Records").is_covered
    html = html_of(page.get("/roles/"))
    assert ("No mail server is set" in html, "Send a test" in html) == (True, False)
    settings.SMTP_URL = "smtp://127.0.0.1:25?from=dispatch@example.org"
    assert needed("Records").is_covered


def test_a_matching_contact_can_be_left_out_and_a_later_one_still_joins(page):
    add_list_rows("contacts", *({"name": name, "organisation": "Records"} for name in "AB"))
    save(page, "Records", shown=[key("A"), key("B")], member=[key("A")])
    add_list_rows("contacts", {"name": "C", "role": "Records"})
    assert members("Records") == ["A", "C"]
    save(page, "Records", member=[key("B")])
    assert members("Records") == ["A", "B", "C"]


def test_two_people_who_edit_one_role_keep_both_choices(page):
    add_list_rows("contacts", {"name": "A"}, {"name": "B"})
    save(page, "Management", member=key("A"))
    save(page, "Management", member=key("B"))
    assert members("Management") == ["A", "B"]


def test_a_new_contact_is_added_on_the_page_and_the_next_role_opens(page):
    first, second = roles_needed()[:2]
    response = save(page, first.name, name=" Lee  Example ", phone="555-0102")
    assert response.url == reverse("roles", query={"role": second.name})
    assert members(first.name) == ["Lee Example"]
    assert save(page, second.name, name="Kim", another="").url == response.url


@pytest.mark.parametrize(
    ("fields", "error"),
    [
        ({}, "This cannot be empty."),
        ({"name": "x" * 101}, "the limit is 100"),
        ({"name": "Lee", "email": "lee at example"}, "is not an address"),
        ({"name": "Kim"}, "This is already in the list."),
        ({"name": "Lee", "member": "gone | | "}, "Someone has just changed one of those contacts."),
        ({"name": "Lee", "exemption": "absent"}, "This role has Lee."),
    ],
)
def test_a_refused_choice_says_why_keeps_what_was_typed_and_stores_nothing(page, fields, error):
    add_list_rows("contacts", {"name": "Kim"})
    html = html_of(save(page, "Chief", phone="555-0177", **fields))
    assert error in html
    assert 'value="555-0177"' in html
    assert (Contact.objects.count(), members("Chief")) == (1, [])


def test_a_role_that_needs_no_contact_is_covered_until_that_is_taken_back(page):
    save(page, "Watch commander", exemption="in_person")
    save(page, "Signal technician", exemption="absent")
    assert [role.name for role in roles_needed() if role.is_covered] == [
        "Watch commander",
        "Signal technician",
    ]
    save(page, "Watch commander", exemption="")
    add_list_rows("contacts", {"name": "Sam", "role": "Signal technician"})
    assert [role.name for role in roles_needed() if role.exemption] == []


def test_only_the_roles_of_enabled_procedures_are_needed(desk):
    assert {"All agencies", "Duty officer"} <= {role.name for role in roles_needed()}
    for name, procedure in library.enabled().items():
        library.save(procedure.source, actor=COMMAND_LINE, enabled=name == "cad")
    assert [role.name for role in roles_needed()] == [
        "Watch commander",
        "Records",
        "Communications supervisor",
    ]


def test_choices_survive_a_file_without_the_column_and_an_export_that_is_loaded_again(desk, tmp_path):
    add_list_rows("contacts", PAT | {"addresses": "pagers:101"})
    choosing.choose("Chief; or deputy", actor=COMMAND_LINE, add=[key("Pat")])
    load(tmp_path, "name,title,phone,address\nPat,Chief of Police,555-0199,12 Alder St\n", "--replace")
    exported = hooks.lists["contacts"].csv_file().decode("utf-8-sig")
    Contact.objects.all().delete()
    load(tmp_path, exported)
    [pat] = Directory().members("Chief; or deputy")
    assert (pat.phone, pat.addresses) == ("555-0199", "pagers:101")


def test_a_choice_survives_renaming_the_contact(page):
    add_list_rows("contacts", PAT)
    save(page, "Chief", member=key("Pat"))
    url = reverse("list", args=["contacts"], query={"row": key("Pat")})
    context = page.get(url).context
    page.post(url, context["form"].initial | {"name": "Pat Example", "seen": context["seen"]})
    assert members("Chief") == ["Pat Example"]


@pytest.mark.parametrize(
    "text", ["name,role\nLee,Chief of Police\n", "name,role,notify_as\nPat,Chief of Police,\n"]
)
def test_a_file_that_takes_a_role_away_says_so(desk, tmp_path, text):
    add_list_rows("contacts", PAT | {"notify_as": "Chief; not Records"})
    assert "Pat will no longer be the chosen contact for: Chief." in load(tmp_path, text, "--replace")


def test_only_an_administrator_adds_a_message_address_but_a_supervisor_can_edit_its_contact(desk, client):
    url = reverse("list", args=["contacts"])
    supervisor = create_user("supervisor")
    client.force_login(supervisor)
    assert "Only an administrator can add a message address" in html_of(
        client.post(url, PAT | {"addresses": "pagers:1"})
    )
    client.force_login(create_user("administrator"))
    client.post(url, PAT | {"addresses": "pagers:1"})
    client.force_login(supervisor)
    url = reverse("list", args=["contacts"], query={"row": key("Pat")})
    context = client.get(url).context
    client.post(url, context["form"].initial | {"name": "Pat Example", "seen": context["seen"]})
    assert Contact.objects.values_list("name", "addresses").get() == ("Pat Example", "pagers:1")


def test_a_dispatcher_reads_the_roles_and_cannot_change_them(desk, client):
    client.force_login(desk.user)
    assert "Choose…" not in html_of(client.get("/roles/?role=Chief"))
    assert save(client, "Chief", name="Lee").status_code == 403


@pytest.mark.parametrize(
    ("given", "is_followed"), [("/readiness/", True), ("//example.org/", False), ("javascript:x", False)]
)
def test_the_way_back_leads_only_to_this_site(page, given, is_followed):
    assert (f'href="{given}"' in html_of(page.get("/roles/", {"next": given}))) == is_followed


@pytest.mark.parametrize(
    ("role", "expected"),
    [
        ("Chief", ["Chief of Police", "Assistant Fire Chief, Operations"]),
        ("Associated PSAPs", ["North County PSAP", "Dispatch supervisor"]),
        ("Radio service", ["Radio shop"]),
        ("Facilities supervisor", ["Building maintenance"]),
        ("Watch commander", []),
    ],
)
def test_likely_contacts_are_suggested_closest_first(role, expected):
    titles = (
        "Assistant Fire Chief, Operations",
        "Chief of Police",
        "Dispatch supervisor",
        "North County PSAP",
        "Radio shop",
        "Building maintenance",
        "Animal services",
    )
    contacts = [Contact(name="Sam", role=title) for title in titles]
    assert [contact.role for contact in suggestions.likely(role, contacts)] == expected
