"""No test here uses the mouse."""

from datetime import datetime

from playwright.sync_api import expect

from tests.browser.stall import Stall


def test_a_call_is_worked_from_open_to_closed_by_commands(sign_in, site, server):
    site.load("units", "unit\n1A12\n97\n")
    site.load("call-types", "code,priority\nALARM,2\n")
    screen = sign_in()
    presses = ["[Tab]", "[Tab]", "[Tab]", "[Tab]", "[Enter]"]
    texts = ["12 Alder St", "alarm", "Rear door", "Dana Example", "555-0142"]
    screen.keys(*(step for pair in zip(texts, presses, strict=True) for step in pair))
    card = screen.saved_number()
    screen.keys("[F2]", "d #1 1A12 97")
    expect(screen.preview).to_have_text("Enter:Dispatch 1A12, 97 to 1 · ALARM · 12 Alder St")
    # Typed straight on, without waiting for any answer.
    screen.keys("[Enter]", "er 1A12\nar 1A12 97\nnt 97 all secure\nrn #1\ncl 97\n10-8 1A12 RPT\n")
    expect(screen.preview).to_contain_text("closing it as RPT")
    expect(screen.row(card)).to_have_count(0)
    stored = server.card(card)
    assert [stored[key] for key in ("priority", "caller_phone", "report_number", "disposition", "flags")] == [
        "2",
        "555-0142",
        "TEMP-0001",
        "RPT",
        [],
    ]
    screen.keys("[ArrowUp]", "[ArrowUp]")
    expect(screen.line).to_have_value("cl 97")


def test_a_call_is_worked_from_open_to_closed_by_forms(sign_in, server):
    screen = sign_in()
    screen.keys("[Alt+n]", "12 Alder St\n")
    card = screen.saved_number()
    expect(screen.card).to_be_visible()
    screen.keys("[Alt+k]", "E1\n")
    expect(screen.card).to_contain_text("E1 is not on the board")
    screen.keys("[Enter]")
    expect(screen.row(card, "active")).to_be_visible()
    screen.keys("[Alt+a]", "[Tab]")
    for status in ("En route", "On scene", "Available"):
        screen.keys("[Enter]", "[Enter]")
        expect(screen.unit("E1")).to_contain_text(status)
    expect(screen.row(card, "waiting")).to_be_visible()
    screen.keys("[Alt+w]", "[Enter]", "[Tab]", "[Enter]")
    expect(screen.dialog.get_by_label("Disposition")).to_be_focused()
    screen.keys("RPT\n")
    expect(screen.row(card)).to_have_count(0)
    assert server.card(card)["flags"] == []


def test_a_mistake_keeps_the_line_and_an_unknown_unit_takes_one_more_enter(sign_in, server):
    card = server.open()
    screen = sign_in()
    screen.command("dipsatch #1 E7", says="is not a command")
    expect(screen.line).to_have_value("dipsatch #1 E7")
    screen.keys("[Tab]")
    expect(screen.line).to_have_value("dispatch #1 E7")
    screen.keys("[Enter]")
    expect(screen.preview).to_contain_text("Press Enter again")
    assert server.card(card)["units"] == []
    screen.keys("[Enter]")
    expect(screen.unit("E7")).to_contain_text("Dispatched")
    screen.keys("[Alt+z]")
    expect(screen.preview).to_have_text(f"Enter:Undo on {card}: E7 dispatched")
    screen.keys("[Enter]")
    expect(screen.unit("E7")).to_have_count(0)


def test_a_command_whose_reply_is_lost_is_done_once(sign_in, server, cable):
    card = server.open()
    screen = sign_in(through=cable)
    for text in ("first", "second"):
        screen.command(f"nt #1 {text}", says=f"✓ Note on 1 · 12 Alder St: {text}")
    cable.replies_to_lose = 1
    screen.command("undo", says="may not have been saved")
    screen.page.reload()
    screen.is_live().command("")
    assert [note["struck"] for note in server.card(card)["notes"]] == [False, True]


def test_half_taken_calls_are_held_through_a_reload_and_keep_when_they_began(sign_in, server):
    screen = sign_in()
    screen.keys("First St")
    began = screen.new_call.get_by_label("Received").get_attribute("placeholder")
    expect(screen.page.locator("#clock")).not_to_have_text(began)
    screen.keys("[Alt+n]", "Second St", "[Alt+n]", "Third St")
    expect(screen.page.locator(".call .incomplete")).to_have_count(2)
    expect(screen.page.locator(".call-form")).to_have_count(1)
    screen.page.reload()
    screen.is_live()
    expect(screen.page.locator("#on-hold button")).to_contain_text(["First St", "Second St"])
    screen.keys("[Enter]")
    assert server.card(screen.saved_number())["location"] == "Third St"
    for location in ("First St", "Second St", "First St"):
        screen.keys("[Alt+h]")
        expect(screen.new_call.get_by_label("Location")).to_have_value(location)
    screen.keys("[Enter]")
    card = server.card(screen.saved_number())
    expect(screen.page.locator(".call:has(.incomplete)")).to_contain_text(["Second St"])
    expect(screen.page.locator(".call .incomplete")).to_have_count(1)
    assert len(server.journal("card.open")) == 3
    assert (card["location"], card["received"][11:19]) == ("First St", began)
    assert datetime.fromisoformat(card["entered"]) > datetime.fromisoformat(card["received"])


def test_a_suggestion_is_taken_only_when_picked(sign_in, site, server):
    site.load("streets", "street,district\nALDER ST,North\n")
    screen = sign_in()
    for keys, location in ((["[Enter]"], "12 Adler"), (["[ArrowDown]", "[Tab]", "[Enter]"], "12 ALDER ST")):
        screen.keys("[Alt+n]", "12 Adler")
        expect(screen.choices).to_have_text(["12 ALDER ST"])
        screen.keys(*keys)
        assert server.card(screen.saved_number())["location"] == location


def test_the_keys_are_listed_and_a_card_is_found(sign_in, server):
    card = server.open(caller_name="Dana Example")
    server.close(card)
    screen = sign_in()
    screen.keys("?")
    expect(screen.page.get_by_role("dialog")).to_contain_text("10-8")
    screen.keys("[Escape]", "Why?")
    expect(screen.new_call.get_by_label("Location")).to_have_value("Why?")
    screen.keys("[Alt+s]", "dana")
    expect(screen.page.locator("#found")).to_contain_text("1 found")
    screen.keys("[Enter]")
    expect(screen.card).to_have_attribute("data-card", card)


def test_the_first_minutes_are_copied_row_by_row(sign_in, server):
    screen = sign_in()
    screen.keys(
        "[Alt+g]", "881", "[Tab]", "Mill Rd", "[Tab]", "FIRE", "[Tab]", "[Tab]", "e1 e2", "[Tab]", "On\n"
    )
    screen.keys("882", "[Tab]", "Quay St\n")
    expect(screen.page.locator(".waiting .call")).to_contain_text(["Quay St"])
    expect(screen.unit("E2")).to_contain_text("On scene")
    for label, text in (("Units that were available", "E3 E4"), ("CAD's next report number", "26-00100")):
        screen.page.get_by_label(label).fill(text)
        screen.keys("[Enter]")
    expect(screen.page.locator("#units-count")).to_have_text("2 of 4 available")
    expect(screen.page.locator("#next-number")).to_contain_text("26-00100")
    assert server.journal("card.carry")[0]["sent"]["units"] == "E1, E2"


def test_typing_far_ahead_of_a_slow_server_puts_everything_where_it_was_meant(sign_in, site, server):
    site.load("units", "unit\nE1\nE2\nE3\nE8\nE9\n")
    old = server.open("Old St")
    screen = sign_in()
    screen.open(old)
    network = screen.page.context.new_cdp_session(screen.page)
    network.send("Network.enable")
    slow = {"offline": False, "latency": 200, "downloadThroughput": -1, "uploadThroughput": -1}
    network.send("Network.emulateNetworkConditions", slow)
    screen.keys("E8\n", "E9\n")
    screen.card.get_by_label("Note", exact=True).focus()
    screen.keys("first note\n", "ok\n", "[Alt+n]", "100 First St", "[Tab]", "[Tab]", "bike\n")
    expect(screen.page.locator(".call")).to_have_count(2)
    screen.keys("[Alt+n]", "200 Second St\n", "[F2]", "d E1\nn 300 Third St\nd E2\n")
    expect(screen.unit("E2")).to_contain_text("Dispatched")
    # Both lines must be entered before the server refuses the first, however slowly this machine types.
    stall = Stall(screen, "**/plan")
    screen.keys("n 400 Fourth St @2599\nd E3\n")
    stall.release()
    expect(screen.page.locator("#notices")).to_contain_text("Not done")
    assert [
        (card["location"], card["narrative"], [each["unit"] for each in card["units"]])
        for card in site.cards()
    ] == [
        ("Old St", "", ["E8", "E9"]),
        ("100 First St", "bike", []),
        ("200 Second St", "", ["E1"]),
        ("300 Third St", "", ["E2"]),
    ]
    assert [note["text"] for note in server.card(old)["notes"]] == ["first note", "ok"]


def test_a_line_begun_before_the_last_one_was_refused_does_not_go_to_the_open_card(sign_in, site, server):
    site.load("units", "unit\nE3\nE4\n")
    old = server.open("Old St")
    screen = sign_in()
    screen.open(old)
    stall = Stall(screen, "**/plan")
    screen.keys("[F2]", "n 400 Fourth St @2599\n", "d E")
    stall.release()
    expect(screen.page.locator("#notices")).to_contain_text("Not done")
    screen.keys("3\n")
    expect(screen.preview.locator(".error")).to_be_visible()
    assert server.card(old)["units"] == []
    screen.keys("[Escape]", "d E4\n")
    expect(screen.unit("E4")).to_contain_text("Dispatched")
    assert [unit["unit"] for unit in server.card(old)["units"]] == ["E4"]


def test_a_change_to_the_open_card_does_not_stop_another_from_opening(sign_in, server):
    old, new = server.open("Old St"), server.open("New St")
    screen, waiting = sign_in(), []
    screen.open(old)
    screen.page.route(f"**/cards/{new}/", lambda route: waiting.append(route))
    with screen.page.expect_request(f"**/cards/{new}/"):
        screen.row(new).get_by_role("link").first.click()
    server.dispatch(old, "E1")
    expect(screen.row(old, "active")).to_contain_text("E1")
    waiting[0].continue_()
    expect(screen.card.locator("#field-location")).to_have_text("New St")
    # The browser's own copy, which shows at first, has no history.
    expect(screen.card.locator(".history")).to_contain_text("New St")
