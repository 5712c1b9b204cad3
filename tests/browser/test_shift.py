"""A shift's work on the console, by keyboard and by mouse."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.site import eventually


@pytest.fixture
def screen(site, sign_in):
    site.load("units", "unit\n1A12\n1A14\nENGINE 5")
    site.load("call-types", "code,priority\nROBBERY,1\nNOISE,4\nALARM,3")
    return sign_in()


def test_a_call_takes_four_keys_tab_takes_the_highlighted_type_and_typing_on_is_a_note(screen, site, server):
    screen.keys("[Alt+n]", "12 Alder St", "[Tab]", "rob", "[Tab]", "Just now", "[Enter]")
    screen.keys("suspect has a gun", "[Enter]")
    card = screen.saved_number()
    expect(screen.row(card)).to_contain_text("Just now Note: suspect has a gun")
    (stored,) = site.cards()
    assert (stored["call_type"], stored["priority"], stored["narrative"]) == ("ROBBERY", "1", "Just now")


def test_a_call_with_no_priority_is_listed_with_the_urgent_ones_and_asks_for_one(screen, server):
    noise = server.open(call_type="NOISE", time="-5")
    screen.keys("9 Elm St", "[Tab]", "shots fired", "[Tab]", "[Enter]")
    card = screen.saved_number()
    expect(screen.page.locator(".waiting .call").first).to_contain_text(
        re.compile("shots fired.*Priority?", re.S)
    )
    screen.click("Set priority 4", screen.card)
    expect(screen.page.locator(".waiting .call").first).to_have_id(f"call-{noise}")
    assert server.card(card)["priority"] == "4"


def test_a_more_urgent_type_offers_to_raise_a_priority_that_was_set_by_hand(screen, server):
    card = screen.log_call(location="9 Elm St", call_type="NOISE", priority="2")
    screen.command("ty robbery")
    screen.click("Raise to 1", screen.card)
    expect(screen.row(card).locator(".priority")).to_have_text("1")
    expect(screen.card).not_to_contain_text("Raise")


def test_a_call_on_hold_is_on_every_board_and_its_caret_is_where_it_was(screen, sign_in, site, server):
    other = sign_in()
    screen.keys("9 Elm St", "[Tab]", "[Tab]", "baby breathing", *["[ArrowLeft]"] * 9, "[Alt+n]")
    expect(other.page.locator(".call")).to_contain_text("Incomplete")
    screen.keys("2 Oak St", "[Enter]")
    screen.saved_number()
    screen.keys("[Alt+h]")
    expect(screen.new_call).to_contain_text("This is call #1")
    screen.keys("not ", "[Enter]")
    expect(other.page.locator(".call", has_text="9 Elm St")).to_contain_text("baby not breathing")
    expect(other.page.locator(".call", has_text="9 Elm St")).not_to_contain_text("Incomplete")
    assert [card["location"] for card in site.cards()] == ["9 Elm St", "2 Oak St"]


def test_signing_out_with_a_call_half_taken_leaves_it_for_the_others_to_finish(screen, sign_in, site):
    other = sign_in()
    screen.keys("[Tab]", "[Tab]", "baby not breathing")
    screen.click("Sign out", screen.menu("who"))
    expect(screen.page.get_by_label("User name")).to_be_visible()
    other.click("On hold 1")
    other.click("baby not breathing")
    other.keys("9 Elm St", "[Enter]")
    expect(other.page.locator(".call")).not_to_contain_text("Incomplete")
    assert [(card["location"], card["narrative"]) for card in site.cards()] == [
        ("9 Elm St", "baby not breathing")
    ]


def test_a_half_taken_call_that_is_left_alone_goes_on_the_board_and_its_form_stays(screen, site):
    screen.keys("9 Elm")
    screen.page.evaluate("{ const real = Date.now; Date.now = () => real() + 61_000 * (window.leap ?? 1); }")
    screen.page.evaluate("document.dispatchEvent(new Event('tick')); window.leap = 0")
    expect(screen.page.locator(".call")).to_contain_text("Incomplete")
    screen.keys(" St", "[Enter]")
    expect(screen.page.locator(".call")).not_to_contain_text("Incomplete")
    assert [card["location"] for card in site.cards()] == ["9 Elm St"]


def test_old_text_is_selected_in_a_field_that_is_clicked_and_in_a_refused_command(screen, server):
    card = screen.log_call(location="12 Alder St")
    screen.card.locator("#field-location").click()
    screen.keys("14 Oak St", "[Enter]")
    expect(screen.row(card).locator(".where b")).to_have_text("14 Oak St")
    screen.command("ar 9Z99", says="There is no unit")
    screen.command("d 1A12")
    assert [unit["unit"] for unit in server.card(card)["units"]] == ["1A12"]


def test_a_stamp_is_one_click_on_the_card_or_two_wherever_the_unit_is_shown(screen, server):
    card = screen.log_call(location="12 Alder St")
    screen.choose("1A12", "Dispatch to 1")
    screen.card.get_by_role("button", name="1A12 en route", exact=True).click()
    expect(screen.unit("1A12")).to_contain_text("En route")
    screen.row(card).locator(".chip").click()
    screen.click("On scene", screen.unit_menu)
    expect(screen.unit("1A12")).to_contain_text("On scene")
    screen.choose("1A12", "Transporting to…")
    screen.answer("Record status", destination="County Jail", mileage="48213")
    expect(screen.card).to_contain_text("To County Jail · starting mileage 48213")
    screen.choose("1A12", "Clear, and close")
    screen.answer("Clear", disposition="ARREST")
    stored = server.card(card)
    assert (stored["disposition"], stored["units"][0]["destination"]) == ("ARREST", "County Jail")
    assert all(stored["units"][0][name] for name in ("en_route", "arrived", "transporting", "cleared"))


def test_an_open_unit_menu_follows_the_board_and_enter_never_takes_another_item(screen, server):
    server.close(server.open())
    screen.has_reached(len(server.journal()))
    screen.unit("1A12").get_by_role("button").click()
    card = server.open("9 Elm St")
    expect(screen.unit_menu).to_contain_text("Dispatch to 2")
    expect(screen.unit_menu.get_by_role("button", name="Traffic stop")).to_be_focused()
    screen.unit_menu.get_by_role("button", name="Dispatch to 2").focus()
    server.dispatch(card, "1A12")
    expect(screen.unit_menu).to_contain_text("1A12 Dispatched")
    expect(screen.unit_menu).to_be_focused()

    screen.unit_menu.get_by_role("button", name="En route").hover()
    server.stamp(card, "1A12", "en_route")
    expect(screen.unit("1A12")).to_contain_text("En route")
    expect(screen.unit_menu.get_by_role("button", name="En route")).to_be_visible()
    screen.page.mouse.move(0, 0)
    expect(screen.unit_menu).to_contain_text("1A12 En route")


def test_busy_a_stop_a_move_a_tow_self_assigning_and_canceling_are_all_done_by_mouse(screen, site, server):
    screen.choose("1A14", "Busy")
    screen.click("Court", screen.dialog)
    screen.answer("Save", place="County Courthouse", minutes="90")
    expect(screen.unit("1A14").locator(".chip")).to_have_attribute("title", "1A14: Court County Courthouse")
    screen.choose("1A14", "Back in service")
    expect(screen.unit("1A14")).to_contain_text("Available")
    screen.choose("1A12", "Traffic stop")
    screen.answer("Log the stop", location="Main / 3rd", plate="4abc123")
    expect(screen.card).to_contain_text("plate 4ABC123")
    screen.choose("1A12", "Change location")
    screen.answer("Save", place="the bank's lot")
    screen.click("+ Tow", screen.card)
    screen.answer("Save", company="Ace Towing")
    screen.choose("1A14", "Self-assign to a call")
    screen.answer("Add to the call")
    expect(screen.card).to_contain_text("self-assigned")
    screen.click("Cancel the call…", screen.menu("card-more"))
    screen.answer("Cancel the call", is_asked="clears 1A12 (on scene), 1A14 (en route)", reason="Wrong car")
    (card,) = site.cards()
    assert (card["call_type"], card["disposition"]) == ("TRAFFIC STOP", "CANCELED")
    assert [(unit["dispatched"], unit.get("place")) for unit in card["units"]] == [
        (None, "the bank's lot"),
        (None, None),
    ]
    assert [entry["kind"] for entry in card["involved"]] == ["vehicle", "tow"]


def test_every_way_of_sending_a_unit_that_is_out_of_service_asks_the_same_question(screen, server):
    question = "ENGINE 5 is out of service (Flat tire), and will be put on duty."
    server.do("unit.duty", unit="Engine5", duty="out", reason="Flat tire")
    card = screen.log_call(location="12 Alder St")
    screen.command("d engine-5", says=question)
    screen.choose("ENGINE 5", "Dispatch to 1")
    expect(screen.page.locator("#notices")).to_contain_text(question)
    screen.page.get_by_role("button", name="No", exact=True).click()
    screen.choose("ENGINE 5", "Traffic stop")
    screen.keys("Main / 3rd", "[Enter]")
    expect(screen.dialog).to_contain_text(question)
    screen.keys("[Escape]")
    screen.enter("Units", "Engine5")
    expect(screen.card).to_contain_text(question)
    assert server.card(card)["units"] == []
    screen.keys("[Enter]")
    expect(screen.unit("ENGINE 5")).to_contain_text("Dispatched")
    expect(screen.page.locator(".unit")).to_have_count(3)


def test_closing_with_units_on_scene_takes_one_more_enter(screen, server):
    card = screen.log_call(location="12 Alder St")
    for line in ("d 1A12 1A14", "ar 1A12 1A14"):
        screen.command(line)
    screen.command("x", says="This clears 1A12 (on scene), 1A14 (on scene)")
    assert not server.card(card)["closed"]
    screen.keys("[Enter]")
    expect(screen.row(card)).to_have_count(0)


def test_a_call_whose_only_unit_is_reassigned_is_not_yet_answered_and_offers_dispatch(screen, server):
    card, other = server.open(priority="3"), server.open(priority="3")
    server.dispatch(card, "1A12")
    server.dispatch(other, "1A12", busy="reassign")
    expect(screen.row(card, "waiting")).to_contain_text("Not yet answered")
    screen.open(card)
    expect(screen.card.get_by_label("Units", exact=True)).to_be_focused()
    expect(screen.card.locator(".primary:visible")).to_have_text(["Dispatch"])


def test_a_handover_shows_what_is_in_effect_is_logged_and_reaches_the_relief(screen, sign_in, server):
    server.open("1 Late St", priority="2", time="-9")
    server.open("2 Hold St", priority="3", incomplete="yes")
    server.do("unit.busy", unit="1A14", activity="Meal", place="Diner")
    screen.call_form().locator("[name=location]").fill("3 Half St")
    screen.command("ho")
    lists = screen.page.locator("#handover-lists")
    for text in (
        "Overdue: 1.*1 Late St.*On hold: 2.*2 Hold St.*Not saved: 3 Half St"
        ".*Unsent at this workstation: none",
        "1A14 Meal.*Diner",
    ):
        expect(lists).to_contain_text(re.compile(text))
    screen.answer("Log the handover", to="supervisor", note="Records has not been told")
    (entry,) = eventually(lambda: server.journal("shift.hand_over"), "the handover")
    assert "Pending: #1, #2. Active: none. Overdue: #1. On hold: #2." in str(entry["changes"])
    relief = sign_in("supervisor")
    greeting = relief.page.get_by_text("Handover from dispatcher. Records has not been told")
    expect(greeting).to_be_in_viewport()
    relief.click("Show what is open", greeting)
    expect(relief.dialog).to_contain_text("1 Late St")
    relief.page.reload()
    expect(relief.is_live().page.locator("#notices")).to_be_empty()


def test_a_row_says_that_its_unit_has_another_call_first_or_that_its_address_has_a_call(screen, server):
    first, second, again = (
        server.open(place, priority="3") for place in ("1 Elm St", "2 Oak St", "1 elm st")
    )
    server.dispatch(first, "1A12")
    server.dispatch(second, "1A12", busy="stack")
    expect(screen.row(second)).to_contain_text("Waits for 1A12")
    expect(screen.row(again)).to_contain_text("Same address as 1")
    screen.command("ho")
    expect(screen.page.locator("#handover-lists")).to_contain_text("1A12 is on 1 first")
    server.stamp(first, "1A12", "cleared")
    expect(screen.row(second)).not_to_contain_text("Waits for")


def test_a_call_that_comes_back_from_hold_is_not_a_duplicate_of_itself(screen, server):
    server.open("11 Elm St", priority="3")
    screen.keys("9 Elm St", "[Alt+n]")
    expect(screen.page.locator(".call", has_text="9 Elm St")).to_contain_text("Incomplete")
    screen.keys("[Alt+h]")
    screen.new_call.locator("[name=location]").fill("9 Elm Street")
    hints = screen.page.locator(".hints:visible")
    expect(hints).to_contain_text("11 Elm St")
    expect(hints).not_to_contain_text("9 Elm St")


def test_the_undo_button_says_what_it_will_take_back_before_it_does(screen):
    screen.log_call(location="12 Alder St")
    screen.command("d 1A12")
    screen.page.get_by_role("button", name="Undo", exact=True).click()
    expect(screen.dialog).to_contain_text("1A12")
    expect(screen.unit("1A12")).to_contain_text("Dispatched")
    screen.answer("Undo it")
    expect(screen.unit("1A12")).to_contain_text("Available")


def test_a_change_by_mouse_says_what_followed_from_it_and_a_dialog_names_its_call(site, screen, server):
    site.load("call-types", "code,priority\nROBBERY,1\nTHEFT,3")
    server.open(call_type="ROBBERY")
    screen.command("o #1")
    screen.begin_edit("call_type", "THEFT")
    screen.click("Save", screen.editor)
    expect(screen.receipt).to_have_text("The new call type changed the priority from 1 to 3.")
    expect(screen.preview).to_be_empty()
    expect(screen.page.locator(".call")).to_contain_text("THEFT")
    screen.click("Person", screen.card)
    expect(screen.dialog).to_contain_text("Call 1 · THEFT · 12 Alder St")
