"""What version 0.1 stored still works with the shipped procedures, although they are worded differently."""

import pytest

from catchup.paper import binder
from dispatchfallback.core.actions import COMMAND_LINE
from dispatchfallback.core.models import Agency
from outages.models import Failure, Outage, StoredProcedure
from outages.procedures import editing, library
from outages.procedures.definitions import PLACEHOLDER
from outages.procedures.reading import read
from outages.role_names import role_key
from tests.outages.work import declare, lines, mark
from tests.stored import VERSIONS
from tests.support.desk import add_list_rows
from tests.support.pdf import pages_of
from tests.support.site import ROOT

OLD_RADIO = (VERSIONS[0] / "procedure.toml").read_text(encoding="utf-8")
OLD_PARTNER = "Partner centre"  # codespell:ignore centre
OLD_COMMANDERS = "Neighbouring commanders"  # codespell:ignore neighbouring
OLD_CENTERS = "Neighbouring dispatch centres"  # codespell:ignore neighbouring,centres
# Each role whose spelling changed: its procedure, level and item, then its spelling in 0.1 and today.
RESPELLED_ROLES = [
    ("systems", "building", "partner", OLD_PARTNER, "Partner center"),
    ("radio", "5", "neighbour_commanders", OLD_COMMANDERS, "Neighboring commanders"),  # codespell:ignore
    ("radio", "5", "neighbour_centres", OLD_CENTERS, "Neighboring dispatch centers"),  # codespell:ignore
]


def store_procedure(source):
    library.save(source, actor=COMMAND_LINE)


def unstaffed_positions(client):
    return client.get("/command/").context["unstaffed"]


@pytest.mark.parametrize("procedure_is_old", [False, True], ids=["old contact", "old procedure"])
@pytest.mark.parametrize(("procedure", "level", "item", "old", "new"), RESPELLED_ROLES)
def test_a_contact_is_found_under_either_spelling_of_its_role(
    chief, client, procedure, level, item, old, new, procedure_is_old
):
    if procedure_is_old:
        store_procedure(library.shipped()[procedure].replace(new, old))
    add_list_rows(
        "contacts",
        {"name": "Robin", "role": new if procedure_is_old else old, "phone": "555-0140"},
        {"name": "Alex", "role": "Partner agency", "phone": "555-0141"},
    )
    line = lines(declare(chief, procedure, level))[f"notify.{item}"]
    assert (line.text, line.phones) == (old if procedure_is_old else new, ["Robin: 555-0140"])
    client.force_login(chief.user)
    assert "Robin: 555-0140" in client.get(f"/procedures/{procedure}/").text
    assert "Robin: 555-0140" in " ".join(pages_of(binder.pdf_file(Agency.current())))


def test_the_radio_procedure_keeps_its_released_ids_placeholders_and_roles():
    old, new = read(OLD_RADIO), read(library.shipped()["radio"])
    for name in ("conditions", "details", "questions", "levels"):
        assert list(getattr(old, name)) == list(getattr(new, name))
    for level in old.levels.values():
        new_items = new.levels[level.id].items
        assert list(level.items) == [key for key in new_items if key in level.items]
        for key, item in level.items.items():
            assert PLACEHOLDER.findall(item.text) == PLACEHOLDER.findall(new_items[key].text)
            if item.kind in ("notify", "position"):
                assert role_key(item.text) == role_key(new_items[key].text)


def test_a_position_that_was_staffed_under_the_old_spelling_is_staffed_and_can_be_relieved(chief, client):
    client.force_login(chief.user)
    failure = declare(chief, "systems", "paging")
    assert unstaffed_positions(client) == []
    mark(chief, failure, "steps.transfer")
    assert unstaffed_positions(client) == ["Partner center"]
    chief.do("post.fill", name=OLD_PARTNER, holder="Sam")
    assert unstaffed_positions(client) == []
    chief.do("post.fill", name="Partner center", holder="Pat")
    assert [post.holder for post in Outage.objects.get().posts.filter(until=None)] == ["Pat"]
    chief.do("post.fill", name="Partner center")
    assert unstaffed_positions(client) == ["Partner center"]


def test_a_position_that_two_procedures_spell_differently_is_listed_once(chief, client):
    client.force_login(chief.user)
    store_procedure(OLD_RADIO)
    declare(chief, "radio", "5"), declare(chief, "systems", "paging")
    assert [role_key(name) for name in unstaffed_positions(client)].count("partner center") == 1


def test_someone_spelled_both_ways_in_one_procedure_is_told_of_the_restoration_once(chief):
    store_procedure(
        editing.with_item(
            library.shipped()["systems"], "evacuated", "notify", "partner", {"who": OLD_PARTNER}
        )
    )
    failure = declare(chief, "systems", "building")
    mark(chief, failure, "notify.partner", "reached")
    chief.do("failure.restore", failure=failure)
    assert lines(failure)["restoration_notify.partner"].title.startswith("Ask them to transfer back")


def test_an_agency_keeps_its_edited_copy_and_local_details(chief):
    source = editing.with_details(OLD_RADIO, {"eoc_room": "B12", "relay_locations": "Hilltop"})
    StoredProcedure.objects.create(id="radio", source=source)
    entry = library.entries()["radio"]
    assert (entry.procedure.source, entry.is_as_shipped) == (source, False)
    assert library.relay_locations() == ["Hilltop"]
    assert "Room: B12" in lines(declare(chief, "radio", "1"))["steps.test_eoc"].text


def test_a_procedure_that_was_only_turned_off_stays_off_and_as_shipped(chief):
    StoredProcedure.objects.create(id="radio", enabled=False, source="")
    entry = library.entries()["radio"]
    assert (entry.enabled, entry.is_as_shipped) == (False, True)


def test_a_failure_declared_before_an_upgrade_keeps_its_wording_and_its_marks(chief):
    store_procedure(OLD_RADIO)
    failure = declare(chief, "radio", "2")
    mark(chief, failure, "scripts.failure", "read")
    mark(chief, failure, "steps.relay")
    store_procedure(editing.with_details(library.shipped()["radio"], {"eoc_room": "B12"}))
    checklist = lines(failure)
    assert (checklist["scripts.failure"].is_settled, checklist["steps.relay"].is_settled) == (True, True)
    assert "Room: B12" in checklist["steps.test_eoc"].text
    assert declare(chief, "radio", "4") == failure
    assert Failure.objects.get().source == OLD_RADIO


@pytest.mark.parametrize(
    "path", sorted((ROOT / "outages/procedures/shipped").glob("*.toml")), ids=lambda p: p.stem
)
def test_saving_unchanged_local_details_leaves_a_procedure_as_shipped(path):
    source = path.read_text(encoding="utf-8")
    unchanged = {name: detail.value for name, detail in read(source).details.items()}
    assert editing.with_details(source, unchanged) == source
