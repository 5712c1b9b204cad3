"""Who is paged, and what the card says about it."""

import html
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils.html import strip_tags

from cards.models import Page, PageLayout
from cards.paging import outgoing, template, wording
from dispatchfallback.core.actions import COMMAND_LINE, Conflict
from dispatchfallback.core.lists.kinds import LISTS, Change
from dispatchfallback.core.models import JournalEntry, Message
from dispatchfallback.core.sending.schedule import Schedule
from tests.support.desk import add_list_rows, at, command
from tests.support.messages import send_queued


@pytest.fixture
def text_of(desk, client):
    """Returns the words on a card or, with no card, on the board."""

    def read(card=None):
        client.force_login(desk.user)
        page = client.get(f"/cards/{card}/", headers={"HX-Request": "true"}) if card else client.get("/")
        return re.sub(r"\s+", " ", html.unescape(strip_tags(page.content.decode())))

    return read


def bodies(server):
    send_queued()
    return [each.body.replace("\r\n", "\n").strip() for each in server.received]


def undo(desk, answer):
    desk.do("undo", action=str(JournalEntry.objects.get(seq=answer["seq"]).action_id))


def set_pager(call_sign, address):
    units = LISTS["units"]
    row = units.rows()[call_sign.lower()]
    units.save([Change(call_sign.lower(), row, row | {"pager": address})], COMMAND_LINE)


def test_a_dispatch_pages_the_unit_and_its_station_without_the_caller(desk, mail, snpp, text_of):
    caller = {"caller_name": "Dana Ruiz", "caller_phone": "555-0100"}
    card = desk.open(call_type="FALL", narrative="Ruiz is at 555-0100", **caller)
    desk.dispatch(card, "m 1")
    assert "Page to M1: Sending… Page to Station 1: Sending…" in text_of(card)
    assert (
        bodies(mail) == bodies(snpp) == ["M1: FALL at 12 Alder St. (name withheld) is at (number withheld)"]
    )
    assert mail.received[0].subject == f"Dispatch {card}"
    assert "Page to M1: Sent 15:00:00 (receipt not confirmed)" in text_of(card)
    assert "The page to M1 at pagers:5550104 was sent" in text_of(card)
    assert "Saved with no change" not in text_of(card)


def test_active911s_layout_arrives_with_only_its_own_lines(desk, mail):
    lines = template.SHIPPED["active911-lines"].template
    PageLayout(template=lines + " {caller_phone}", subject="x", city="Madeup", includes_callers=True).save()
    add_list_rows("hazards", {"address": "12 Alder St", "text": "Dog"})
    card = desk.open(call_type="FIRE", priority="1", narrative="Smoke\nADDR: 9 Elm", caller_phone="555-0100")
    desk.dispatch(card, "E1")
    assert bodies(mail)[0].split("\n") == [
        *("CALL: FIRE", "PLACE:", "ADDR: 12 Alder St", "CITY: Madeup", f"ID: {card}", "PRI: 1"),
        *("DATE: 03/02/2026", "TIME: 15:00:00", "MAP:", "UNIT: E1"),
        "INFO: USE CAUTION. Smoke ADDR - 9 Elm 555-0100",
    ]


def test_units_sent_together_share_a_page_and_a_later_unit_gets_its_own(desk, mail, snpp, set_clock):
    card = desk.open(call_type="FIRE")
    desk.dispatch(card, "E1")
    desk.dispatch(card, "L1")
    assert bodies(mail) == ["E1, L1: FIRE at 12 Alder St."]
    assert Message.objects.get().name == "E1 and L1 (Station 1)"
    set_clock(at("15:01"))
    desk.dispatch(card, "M1")
    assert bodies(mail)[1:] == ["E1, L1, M1: FIRE at 12 Alder St."]


def test_the_sender_holds_a_page_for_longer_than_a_unit_can_join_it():
    waiting, joining = Schedule(), outgoing.JOINING_TIME.total_seconds()
    page, notice = (Message(pk=pk, kind=kind, to=kind) for pk, kind in enumerate(("page", "notice")))
    waiting.follow([(page, "email"), (notice, "email")], now=0)
    waiting.hurry(0)
    assert [turn.message for turn in waiting.next_to_try([], [], joining)] == [notice]
    assert [turn.message for turn in waiting.next_to_try([], [], 2)] == [page, notice]


def test_a_reassignment_and_a_corrected_call_sign_page_only_what_is_now_true(desk, mail, text_of):
    first, second = desk.open(), desk.open("9 Elm St")
    desk.dispatch(first, "E1")
    desk.dispatch(second, "E1", busy="reassign")
    assert bodies(mail) == ["E1: Call at 9 Elm St."]
    desk.do("unit.rename", card=second, unit="E1", value="L1")
    assert bodies(mail)[1:] == ["L1: Call at 9 Elm St."]
    assert "E1 was paged at 15:00:00, and then taken off this card." in text_of(second)


def test_a_dispatch_through_a_relay_pages_too(desk, mail):
    card = desk.open()
    desk.do("relay.post", relay="Hilltop", holder="Sgt Example")
    desk.do("card.hand", card=card, to="Hilltop")
    desk.dispatch(card, "E1", relay="Hilltop")
    assert bodies(mail) == ["E1: Call at 12 Alder St."]


def dispatched(desk, **fields):
    return desk.dispatch(desk.open(time="-30"), "E1", **fields)["card"]


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda desk: desk.open(unit="E1"), "It was not dispatched from here."),
        (lambda desk: desk.do("unit.join", card=desk.open(), unit="E1")["card"], "It assigned itself."),
        (lambda desk: desk.do("card.carry", location="9 Elm", units="E1")["card"], "It was sent from CAD."),
        (lambda desk: dispatched(desk, time="-5"), "The dispatch was entered after the fact."),
        (
            lambda desk: desk.do(
                "card.paper",
                date="2026-03-02",
                received="1459",
                units='[{"unit": "E1", "dispatched": "1500"}]',
            )["card"],
            "Page",
        ),
    ],
)
def test_a_unit_that_was_not_just_sent_is_paged_only_by_hand(desk, mail, text_of, make, reason):
    card = make(desk)
    assert not Message.objects.exists()
    assert f"Not paged. {reason}" in text_of(card)
    desk.do("unit.page", card=card, unit="E1")
    assert len(bodies(mail)) == 1
    assert "Not paged" not in text_of(card)


def test_a_loaded_file_pages_nobody(desk, mail, tmp_path):
    file = tmp_path / "calls.csv"
    file.write_text(f"received,location,unit,dispatched\n{at('14:59')},9 Elm St,E1,{at('15:00')}\n")
    command("load", "cards", file)
    assert [len(card["units"]) for card in desk.cards()] == [1]
    assert not Message.objects.exists()


def test_late_work_pages_nobody_and_alerts_if_it_is_recent(desk, mail, held, text_of):
    card = desk.open(time="-30")
    held("14:40", "unit.dispatch", card=card, unit="E1")
    held("14:59", "unit.dispatch", card=card, unit="L1")
    assert bodies(mail) == []
    assert "Not paged. The dispatch reached the server late." in text_of(card)
    assert "Raise L1 (Station 1) by radio." in text_of()
    assert "review" in held("14:59", "unit.page", card=card, unit="E1")


def test_a_drill_pages_only_when_asked_and_says_drill_first(chief, mail, text_of):
    drill = chief.do("drill.start")["outage"]
    card = chief.open(call_type="FIRE", outage=drill)
    chief.dispatch(card, "E1")
    assert "Not paged. This is a drill." in text_of(card)
    assert "This is a drill" in str(chief.refused(Conflict, "unit.page", card=card, unit="E1"))
    chief.do("unit.page", card=card, unit="E1", in_drill="send")
    assert bodies(mail) == ["DRILL E1: DRILL FIRE at 12 Alder St."]


def test_a_drill_can_be_started_with_pages_and_a_real_call_drops_them(chief, mail, client, text_of):
    client.force_login(chief.user)
    client.post("/drills/new/", {"speed": 1, "pages": "on"})
    card = chief.open(outage=JournalEntry.objects.last().outage)
    chief.dispatch(card, "E1")
    assert [body[:6] for body in bodies(mail)] == ["DRILL "]
    chief.dispatch(card, "L1")
    chief.open("A real call")
    assert len(bodies(mail)) == 1
    assert "Reassigned" not in text_of(card)


@pytest.mark.parametrize("way", ["clear", "cancel", "undo", "remove", "wait", "no pagers left"])
def test_a_queued_page_is_dropped(desk, mail, set_clock, text_of, way):
    card = desk.open()
    answer = desk.dispatch(card, "E1")
    mail.mode = "defer"
    send_queued()
    assert "Page not sent. Raise E1 (Station 1) by radio." in text_of()
    if way == "no pagers left":
        stations = LISTS["station-pagers"]
        stations.save([Change("1", stations.rows()["1"], None)], COMMAND_LINE)
    {
        "cancel": lambda: desk.do("card.cancel", card=card),
        "undo": lambda: undo(desk, answer),
        "remove": lambda: desk.do("unit.remove", card=card, unit="E1"),
        "wait": lambda: set_clock(at("15:05")),
    }.get(way, lambda: desk.stamp(card, "E1", "cleared"))()
    mail.mode = "accept"
    assert bodies(mail) == []
    assert ("Page not sent." in text_of()) == (way == "wait")


@pytest.mark.parametrize("seconds", ["00", "30"])
def test_a_shared_page_loses_a_cleared_unit_and_gets_the_new_location(
    desk, mail, set_clock, text_of, seconds
):
    card = desk.open()
    desk.dispatch(card, "E1")
    desk.dispatch(card, "L1")
    set_clock(at(f"15:00:{seconds}"))
    desk.stamp(card, "E1", "cleared")
    desk.do("card.edit", card=card, field="location", was="12 Alder St", value="9 Elm St")
    assert bodies(mail) == ["L1: Call at 9 Elm St."]
    assert text_of(card).count("Sent 15:00") == 1
    assert "changed since the page" not in text_of(card)


def test_the_card_says_that_the_location_changed_until_the_unit_is_paged_again(desk, mail, text_of):
    card = desk.open()
    desk.dispatch(card, "E1")
    send_queued()
    desk.do("card.edit", card=card, field="location", was="12 Alder St", value="9 Elm St")
    assert "The location has changed since the page, which said “12 Alder St”." in text_of(card)
    desk.do("unit.page", card=card, unit="E1")
    assert bodies(mail)[1:] == ["E1: Call at 9 Elm St."]
    assert "changed since the page" not in text_of(card)


def test_a_failed_page_is_repeated_to_the_corrected_address_only(desk, mail, snpp, text_of):
    snpp.modes["5550104"] = "refuse"
    card = desk.open()
    desk.dispatch(card, "M1")
    send_queued()
    assert re.search("Raise M1 by radio. Page to M1: Not sent. .*550 No such recipient", text_of(card))
    set_pager("M1", "pagers:5550105")
    desk.do("unit.page", card=card)
    assert (len(bodies(snpp)), len(mail.received)) == (1, 1)
    assert "by radio" not in text_of(card)
    assert "Page not sent" not in text_of()


def test_the_alert_ends_when_the_unit_answers_and_a_retry_has_the_current_location(desk, mail, text_of):
    mail.mode = "refuse"
    card = desk.open()
    desk.dispatch(card, "E1")
    send_queued()
    desk.do("card.edit", card=card, field="location", was="12 Alder St", value="9 Elm St")
    assert "Page not sent" in text_of()
    desk.stamp(card, "E1", "en_route")
    assert "Page not sent" not in text_of()
    mail.mode = "accept"
    desk.do("message.retry", message=Message.objects.get().pk)
    assert bodies(mail) == ["E1: Call at 9 Elm St."]


def test_a_pages_result_does_not_stop_undo(desk, mail):
    opened = desk.do("card.open", location="9 Elm St")
    sent = desk.dispatch(opened["card"], "E1")
    send_queued()
    undo(desk, sent)
    undo(desk, opened)
    assert desk.card(opened["card"])["closed"]


def test_a_fault_in_paging_keeps_the_dispatch_and_raises_the_alert(desk, mail, monkeypatch, text_of):
    card = desk.open()
    with monkeypatch.context() as patch:
        patch.setattr(wording, "write", lambda *args: connection.cursor().execute("SELECT * FROM missing"))
        desk.dispatch(card, "E1")
    assert desk.times(card, "dispatched") == [at("15:00")]
    assert "Raise E1 by radio. Page to Station 1: Not sent. The console could not write" in text_of(card)
    assert "Page not sent." in text_of()
    desk.do("unit.page", card=card)
    assert len(bodies(mail)) == 1
    assert "Page not sent." not in text_of()


def test_with_no_pager_a_dispatch_asks_nothing_about_pages(desk, text_of):
    add_list_rows("units", {"call_sign": "E1"}, {"call_sign": "E2"})
    card = desk.open()
    desk.dispatch(card, "E1")
    with CaptureQueriesContext(connection) as queries:
        desk.dispatch(card, "E2")
    assert not [
        each for each in queries if re.search("cards_page|cards_stationpager|core_message", each["sql"])
    ]
    assert "paged" not in text_of(card)
    assert "has no pager address" in str(desk.refused(Conflict, "unit.page", card=card, unit="E1"))
    assert not Page.objects.exists()
