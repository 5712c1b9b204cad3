"""A relay unit files recommendations, and reviewers write the cause and the account."""

import uuid

import pytest

from catchup.models import Recommendation, Statement
from dispatchfallback.core.actions import Conflict, Forbidden, Invalid
from dispatchfallback.core.models import JournalEntry
from tests.catchup.reports import built, printed, rows
from tests.support.desk import Desk, create_user
from tests.support.pages import html_of


def post(client, path, kind, **fields):
    return client.post(path, {"id": uuid.uuid4(), "type": kind, **fields}, follow=True)


def end_outage(chief):
    for card in chief.cards():
        chief.close(card["number"])
    chief.do("entry.excuse_all", reason="Already in CAD")
    chief.do("outage.end")


@pytest.fixture
def sergeant(desk):
    return Desk(create_user("relay", "sergeant"))


def test_a_relay_unit_files_a_recommendation_after_the_outage_and_sees_no_caller(chief, sergeant, client):
    card = chief.open("77 Private Ln", caller_name="Dana Example")
    sergeant.do("card.note", card=card, text="Passed on")
    end_outage(chief)
    chief.do("review.recommend", text="Call Dana Example back", owner="Records")
    client.force_login(sergeant.user)
    assert 'href="/recommendations/">File a recommendation' in html_of(client.get("/relay/"))
    fields = {"outage": 1, "text": "Keep a charger in the car", "owner": "Fleet"}
    page = html_of(post(client, "/recommendations/", "review.recommend", **fields))
    assert "Your recommendation is saved" in page
    assert "Keep a charger in the car" in page
    assert "Dana" not in page
    assert "Private" not in page
    assert Recommendation.objects.last().username == "sergeant"
    assert [client.get(path).status_code for path in ("/review/1/", "/exports/after-action.pdf")] == [
        403,
        403,
    ]


def test_a_relay_unit_cannot_file_for_an_outage_that_they_did_not_work(chief, sergeant, client):
    chief.open()
    end_outage(chief)
    sergeant.open()
    client.force_login(sergeant.user)
    page = html_of(post(client, "/recommendations/", "review.recommend", outage=1, text="Mine", owner="Sam"))
    assert "does not show that you worked outage 1" in page
    assert ">Mine</textarea>" in page
    assert "Outage 2," in page
    assert "Outage 1," not in page
    assert not Recommendation.objects.exists()


@pytest.mark.parametrize("holder", ["Sergeant", "robin sample"])
def test_being_named_as_a_relay_counts_as_working_the_outage(chief, sergeant, holder):
    sergeant.user.name = "Robin Sample"
    sergeant.user.save()
    chief.do("relay.post", relay="Hilltop", holder="Someone Else")
    sergeant.refused(Forbidden, "review.recommend", text="More batteries", owner="Fleet")
    chief.do("relay.post", relay="Hilltop", holder=holder)
    sergeant.do("review.recommend", text="More batteries", owner="Fleet")


def test_a_relay_unit_cannot_change_or_settle_a_recommendation(chief, sergeant):
    sergeant.open()
    number = chief.do("review.recommend", text="Buy pencils", owner="Sam")["recommendation"]
    sergeant.refused(Forbidden, "review.recommend", recommendation=number, state="dropped")
    sergeant.refused(Forbidden, "review.recommend", recommendation=number, text="Buy nothing")
    sergeant.refused(Forbidden, "review.recommend", text="Buy pens", owner="Sam", state="done")


@pytest.mark.parametrize("kind", ["review.cause", "review.account"])
def test_a_second_editor_must_name_the_version_that_they_replace(chief, kind):
    other = Desk(create_user("supervisor"))
    chief.open()
    assert chief.do(kind, text="First")["version"] == 1
    for stale in ({}, {"replaces": 0}, {"replaces": 2}):
        refusal = other.refused(Conflict, kind, text="Second", **stale)
        assert refusal.facts == {"version": 1, "text": "First"}
    entry = JournalEntry.objects.get(seq=other.do(kind, text="Second", replaces=1)["seq"])
    assert (entry.username, entry.changes[0]["was"], entry.changes[0]["value"]) == (
        "supervisor",
        "First",
        "Second",
    )
    assert chief.do(kind, text="Second", replaces=1)["version"] == 2
    assert [(each.username, each.text) for each in Statement.objects.all()] == [
        ("chief", "First"),
        ("supervisor", "Second"),
    ]
    chief.refused(Invalid, kind, text=" ", replaces=2)


def test_the_report_marks_recommendations_filed_or_changed_after_the_sign_off(chief, client):
    chief.open()
    end_outage(chief)
    chief.do("review.recommend", text="Buy pencils", owner="Sam")
    number = chief.do("review.recommend", text="Buy paper", owner="Sam")["recommendation"]
    chief.do("review.sign")
    assert "since then" not in built().sign_off_status
    Desk(create_user("supervisor")).do("review.recommend", recommendation=number, state="dropped")
    chief.do("review.recommend", text="Buy pens", owner="Sam")
    kept, dropped, added = (row.rpartition(" | ")[2] for row in rows("Recommendations"))
    assert (kept, added) == ("Open", "Open / Filed after the sign-off.")
    assert dropped.startswith("Dropped / By supervisor, Mar 2")
    assert dropped.endswith("15:00:00. / Changed after the sign-off.")
    client.force_login(chief.user)
    for text in (html_of(client.get("/review/1/")), " ".join(printed())):
        assert "does not cover recommendations. Recommendations filed or changed since then: 2." in text
        assert "By supervisor" in text
