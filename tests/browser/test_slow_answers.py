"""What is entered while the server is slow to answer is stored as it was entered, and reported truly."""

import pytest
from playwright.sync_api import expect

from tests.browser.stall import Stall
from tests.catchup.work import finished

pytestmark = pytest.mark.slow


def notes(server, card):
    return [note["text"] for note in server.card(card)["notes"]]


def units(server, card):
    return [each["unit"] for each in server.card(card)["units"]]


def move(screen, *cards):
    for card in cards:
        screen.open(card)


MOVES = pytest.mark.parametrize("moves", [0, 1, 2], ids=["staying", "leaving", "leaving and returning"])


@MOVES
def test_each_entered_note_is_stored_apart_and_a_half_typed_one_stays(sign_in, server, moves):
    card, other = server.open("Old St"), server.open("New St")
    screen = sign_in()
    screen.open(card)
    stall = Stall(screen)
    box = screen.card.get_by_label("Note", exact=True)
    box.focus()
    screen.keys("one\n", "two\n", "\n", "two\n", "hal")
    move(screen, *[other, card][:moves])
    stall.until(lambda: len(notes(server, card)) == 3)
    screen.open(card)
    expect(box).to_have_value("hal")
    assert (notes(server, card), notes(server, other)) == (["one", "two", "two"], [])


def test_enter_on_a_reopened_card_does_not_repeat_the_note_that_is_on_its_way(sign_in, server):
    card, other = server.open("Old St"), server.open("New St")
    screen = sign_in()
    screen.open(card)
    stall = Stall(screen)
    screen.enter("Note", "one")
    move(screen, other, card)
    box = screen.card.get_by_label("Note", exact=True)
    box.focus()
    screen.keys("[End]", "\n", "two\n")
    stall.release()
    expect(box).to_have_value("")
    assert notes(server, card) == ["one", "two"]


def test_notes_on_calls_that_are_still_being_saved_each_reach_their_own(sign_in, site, server):
    screen = sign_in()
    stall = Stall(screen)
    screen.keys("[Alt+n]", "1 First St\n", "one\n", "two\n", "[Alt+n]", "2 Second St\n", "one\n", "hal")
    stall.until(lambda: len(server.journal("card.note")) == 3)
    expect(screen.card.get_by_label("Note", exact=True)).to_have_value("hal")
    stored = {card["location"]: [note["text"] for note in card["notes"]] for card in site.cards()}
    assert stored == {"1 First St": ["one", "two"], "2 Second St": ["one"]}


@MOVES
def test_each_entered_unit_is_dispatched_and_a_half_typed_call_sign_is_not(sign_in, site, server, moves):
    site.load("units", "unit\nE1\nE2\nE3\nE4\nE41\n")
    card, other = server.open("Old St"), server.open("New St")
    screen = sign_in()
    screen.open(card)
    stall = Stall(screen)
    screen.keys("E1\n", "E2\n", "\n", "E3\n", "E4")
    move(screen, *[other, card][:moves])
    stall.until(lambda: len(units(server, card)) == 3)
    screen.open(card)
    expect(screen.card.get_by_label("Units", exact=True)).to_have_value("E4")
    assert (units(server, card), units(server, other)) == (["E1", "E2", "E3"], [])


def test_each_entered_edit_reaches_its_own_field_and_card(sign_in, server):
    card, other = server.open("Old St"), server.open("New St")
    screen = sign_in()
    screen.open(card)
    stall = Stall(screen)
    screen.begin_edit("location", "1 Old St")
    screen.keys("\n", " rear\n")
    screen.begin_edit("caller_name", "Dana")
    screen.keys("\n")
    screen.open(other)
    screen.begin_edit("caller_phone", "555")
    stall.until(lambda: server.card(card)["caller_name"])
    assert (server.card(card)["location"], server.card(card)["caller_name"]) == ("1 Old St rear", "Dana")
    assert len(server.journal("card.edit")) == 3
    expect(screen.editor.locator("[name=value]")).to_have_value("555")


def test_each_entered_line_of_the_log_is_stored_apart(sign_in, server):
    server.open()
    screen = sign_in("commander").go("Commander")
    stall = Stall(screen)
    box = screen.page.get_by_label("Add to the log")
    box.focus()
    screen.keys("one\n", "two\n", "three\n", "hal")
    stall.release()
    expect(box).to_have_value("hal")
    assert [entry["changes"][0]["value"] for entry in server.journal("log.write")] == ["one", "two", "three"]


def test_each_entered_free_unit_comes_on_duty_and_a_half_typed_one_does_not(sign_in, server):
    server.open()
    screen = sign_in()
    stall = Stall(screen)
    screen.keys("[Alt+g]")
    box = screen.page.get_by_label("Units that were available")
    box.focus()
    screen.keys("E1\n", "E2\n", "E3\n", "E4")
    stall.release()
    expect(box).to_have_value("E4")
    expect(screen.page.locator("[data-region=units] [data-unit] b")).to_have_text(["E1", "E2", "E3"])
    assert len(server.journal("unit.duty")) == 3


def test_a_call_that_reaches_the_board_before_its_reply_is_lost_is_reported_as_saved(sign_in, server):
    screen = sign_in()
    stall = Stall(screen)
    screen.keys("[Alt+n]", "12 Alder St\n")
    server.send(stall.first().request.post_data_json)
    expect(screen.stored_calls).to_have_count(1)
    stall.first().abort()
    assert server.card(screen.saved_number())["location"] == "12 Alder St"


def test_a_call_that_is_taken_back_is_no_longer_reported_as_kept(sign_in, server, cable):
    screen = sign_in(through=cable)
    cable.pulled = True
    screen.is_stale()
    screen.log_unsent_call(location="12 Alder St")
    screen.click("Take back", screen.menu("unsent"))
    screen.has_sent_all()
    expect(screen.page.get_by_text("Kept in this browser as")).to_have_count(0)


def test_a_call_that_is_finished_offline_is_reported_as_saved_once_it_is(sign_in, server, cable):
    card = server.open(incomplete="yes")
    screen = sign_in(through=cable)
    cable.pulled = True
    screen.is_stale()
    screen.page.locator("#tab-hold").click()
    screen.page.locator("#on-hold [data-resume]").click()
    screen.new_call.locator("[name=caller_name]").fill("Dana")
    screen.click("Save call", screen.new_call)
    expect(screen.receipt).to_contain_text("It has not been sent yet")
    cable.pulled = False
    assert screen.saved_number() == card
    assert server.card(card)["caller_name"] == "Dana"


def test_a_handover_is_called_unsent_only_until_it_is_sent(sign_in, server, cable):
    server.open()
    screen = sign_in(through=cable)
    cable.pulled = True
    screen.is_stale()
    screen.command("handover", says="")
    screen.answer("Log the handover", to="supervisor")
    notices = screen.page.locator("#notices")
    expect(notices).to_contain_text("The handover has not been sent yet")
    cable.pulled = False
    expect(notices).to_contain_text("The handover is logged")
    expect(notices).not_to_contain_text("has not been sent")
    assert len(server.journal("shift.hand_over")) == 1


def test_a_card_can_be_marked_entered_while_the_reply_that_gave_it_is_on_its_way(sign_in, server):
    cards = [finished(server, minute=minute) for minute in range(3)]
    screen, late = sign_in().go("Catch-up"), []
    entry = screen.page.locator(".entry:visible")
    screen.keys("[Enter]")
    expect(entry).to_have_attribute("data-card", cards[0])

    def delay_the_reply(route):
        if route.request.post_data_json["type"] != "entry.take" or late:
            route.continue_()
            return
        late.append(route)
        assert server.request("/api/v1/actions", route.request.post_data_json, "dispatcher")[0] == 200

    screen.page.route("**/actions", delay_the_reply)
    screen.keys("881\n")
    expect(entry).to_have_attribute("data-card", cards[1])
    screen.keys("881\n")
    screen.click("Yes, it is the same incident")
    expect(screen.page.locator("#progress")).to_contain_text("2 of 3 done")
    late[0].continue_()
    expect(entry).to_have_attribute("data-card", cards[2])
