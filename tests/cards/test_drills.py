import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

from cards import nearby
from cards.drills import scenarios
from cards.drills.player import play_due_calls
from cards.models import Relay
from dispatchfallback.core.actions import Conflict
from outages import queries
from outages.models import Outage
from tests.outages.work import declare
from tests.support.desk import at, command
from tests.support.pdf import pages_of


@pytest.fixture
def drill(chief, client):
    client.force_login(chief.user)
    return chief.do("drill.start")["outage"]


def test_drill_data_never_reaches_real_cards_numbers_or_exports(chief, client, tmp_path):
    chief.do("report.next", number="R100")
    drill = chief.do("drill.start")["outage"]
    card = chief.open("12 Drill St", outage=drill)
    chief.dispatch(card, "E1")
    chief.do("report.next", number="R500", outage=drill)
    chief.do("lookout.post", text="Pretend van", outage=drill)
    assert (card, chief.do("report.issue", card=card)["report_number"]) == ("DRILL-0001", "DRILL-R0001")
    real = chief.open("Real St")
    chief.dispatch(real, "E1")
    assert (real, chief.do("report.issue", card=real)["report_number"]) == ("M26-0001", "R100")
    assert chief.card(chief.open("Held St", outage=drill))["outage"] == drill
    client.force_login(chief.user)
    command("export", "catchup", "--output", tmp_path / "batch.txt")
    for text in (client.get("/").text, (tmp_path / "batch.txt").read_text()):
        assert "Real St" in text
        assert not any(each in text for each in ("Drill St", "Held St", "Pretend van"))
    assert nearby.earlier_calls("12 Drill St") == []
    command("export", "cards", "--outage", drill, "--output", tmp_path / "drill.csv")
    with pytest.raises(CommandError, match="from a drill"):
        command("load", "cards", tmp_path / "drill.csv", "--outage", "1")


def test_every_page_and_printout_is_marked_as_a_drill(chief, client, drill):
    card = chief.open(outage=drill, relay="Hilltop")
    for path in (
        "/",
        "/wall/",
        "/command/",
        "/relay/",
        "/radio/",
        "/cards/",
        f"/cards/{card}/",
        "/exports/",
        "/lists/",
    ):
        assert 'class="drill">DRILL' in client.get(path).text, path
    assert client.get("/exports/catchup.txt").text.startswith("# DRILL")
    for path in ("/exports/stack.pdf", f"/relay/{Relay.objects.get().pk}/log.pdf"):
        response = client.get(path)
        assert "DRILL" in response["Content-Disposition"]
        assert all("DRILL: NOT REAL" in page for page in pages_of(response.content))


def test_a_real_failure_ends_a_drill_and_a_drill_never_hides_real_work(chief, drill):
    declare(chief, "radio", "4", outage=drill)
    assert queries.on_screen().is_drill
    declare(chief, "cad", "down")
    assert [str(each) for each in queries.failures_in_effect(queries.on_screen())] == ["CAD down"]
    assert "which is real" in str(chief.refused(Conflict, "drill.start"))
    chief.refused(Conflict, "failure.declare", procedure="radio", level="5", outage=drill)


def test_reopening_a_real_card_ends_a_drill(chief):
    card = chief.open()
    chief.close(card)
    chief.do("drill.start")
    chief.do("card.reopen", card=card)
    assert not queries.on_screen().is_drill


def test_a_file_of_past_calls_plays_at_the_chosen_speed_without_its_callers(chief, client, set_clock):
    client.force_login(chief.user)
    rows = "".join(f"2019-05-01 10:{minute:02},{minute} Past St,Real Person\n" for minute in (0, 10, 20, 30))
    client.post(
        "/drills/new/",
        {"file": SimpleUploadedFile("past.csv", f"received,address,caller\n{rows}".encode()), "speed": 10},
    )

    def played_by(time):
        set_clock(at(time))
        play_due_calls(), play_due_calls()
        return len(chief.cards())

    assert [played_by(time) for time in ("15:00:59", "15:01:00")] == [1, 2]
    chief.do("drill.speed", speed=0)
    assert played_by("15:30") == 2
    chief.do("drill.speed", speed=1)
    assert [played_by(time) for time in ("15:39", "15:40")] == [2, 3]
    chief.do("drill.end")
    assert played_by("17:00") == 3
    assert {card["caller_name"] for card in chief.cards()} == {""}
    assert not Outage.objects.filter(is_drill=False).exists()


@pytest.mark.parametrize("name", scenarios.SHIPPED)
def test_each_built_in_scenario_lasts_about_half_an_hour(agency, name):
    assert 25 * 60 < scenarios.shipped(name).calls[-1][0] < 35 * 60
