"""Nothing that is typed is lost, doubled or overwritten unseen."""

import pytest
from playwright.sync_api import expect


def test_edits_to_different_fields_are_both_kept(sign_in, server):
    card = server.open()
    one, other = sign_in(), sign_in("supervisor")
    for screen, field, text in ((one, "location", "14 Alder St"), (other, "caller_name", "Sam Sample")):
        screen.open(card)
        screen.begin_edit(field, text)
    for screen in (one, other):
        screen.page.keyboard.press("Enter")
        expect(screen.editor).to_be_hidden()
    assert (server.card(card)["location"], server.card(card)["caller_name"]) == ("14 Alder St", "Sam Sample")


@pytest.mark.parametrize(("choice", "kept"), [("Save mine", "16 Alder St"), ("Keep theirs", "14 Alder St")])
def test_the_second_edit_of_a_field_shows_both_values(sign_in, server, choice, kept):
    card = server.open()
    screen = sign_in()
    screen.open(card)
    screen.begin_edit("location", "16 Alder St")
    server.do("card.edit", card=card, field="location", was="12 Alder St", value="14 Alder St")
    expect(screen.card.locator("#field-location")).to_have_text("14 Alder St")
    screen.page.keyboard.press("Enter")
    expect(screen.editor).to_contain_text("is now “14 Alder St”; yours is “16 Alder St”")
    screen.editor.get_by_role("button", name=choice).click()
    expect(screen.editor).to_be_hidden()
    assert server.card(card)["location"] == kept


def test_text_caret_and_focus_stay_through_20_pushes(sign_in, server):
    card = server.open()
    screen = sign_in()
    screen.open(card)
    screen.begin_edit("narrative", "")
    keyboard = screen.page.keyboard
    for tab, selector in (
        ("new", "#new-call [name=narrative]"),
        ("card", "#note [name=text]"),
        ("card", "#editor [name=value]"),
    ):
        screen.page.locator(f"#tab-{tab}").click()
        box = screen.page.locator(selector)
        box.fill("[]")
        box.press("ArrowLeft")
        for index, letter in enumerate("abcdefghijklmnopqrst"):
            keyboard.type(letter)
            if index % 5:
                server.open(f"{index} Quarry Rd")
            else:
                server.do("card.note", card=card, text=f"{selector} {index}")
        screen.has_reached(len(server.journal()))
        expect(screen.card.locator(".notes")).to_contain_text(f"{selector} 15")
        expect(box).to_be_focused()
        expect(box).to_have_value("[abcdefghijklmnopqrst]")
        assert box.evaluate("box => [box.selectionStart, box.selectionEnd]") == [21, 21]


def test_a_double_click_makes_one_card_one_note_and_one_stamp(sign_in, server):
    screen = sign_in()
    screen.new_call.get_by_label("Location").fill("12 Alder St")
    screen.new_call.get_by_role("button", name="Save call").dblclick()
    screen.saved_number()
    screen.card.get_by_label("Note", exact=True).fill("Once")
    screen.card.get_by_role("button", name="Add", exact=True).dblclick()
    screen.dispatch("E1", unknown=1)
    # Slow enough for the next stamp's button to arrive between the two clicks.
    screen.card.get_by_role("button", name="E1 en route").dblclick(delay=200)
    screen.enter("Note", "Last")
    expect(screen.card.locator(".notes")).to_contain_text("Last")
    kinds = [entry["type"] for entry in server.journal() if "card" in entry]
    assert sorted(kinds) == ["card.note", "card.note", "card.open", "unit.dispatch", "unit.stamp"]


def test_an_action_whose_reply_is_lost_is_sent_again_unaided_and_stored_once(sign_in, server, cable):
    screen = sign_in(through=cable)
    cable.replies_to_lose = 1
    card = screen.log_call(location="12 Alder St")
    # The feed may show the card before the second try is over, and a note would then wait behind that.
    screen.has_sent_all().open(card)
    assert cable.replies_to_lose == 0
    cable.replies_to_lose = 1
    screen.enter("Note", "Once")
    expect(screen.card.get_by_label("Note", exact=True)).to_have_value("")
    screen.has_sent_all()
    assert cable.replies_to_lose == 0
    assert [each["type"] for each in server.journal() if "card" in each] == ["card.open", "card.note"]


def test_in_a_browser_without_storage_a_retry_is_stored_once(sign_in, server, cable):
    screen = sign_in(through=cable)
    screen.page.add_init_script("indexedDB.open = () => { throw new DOMException('Refused'); }")
    screen.page.reload()
    screen.is_live()
    location = screen.new_call.get_by_label("Location")
    cable.replies_to_lose = 1
    location.fill("12 Alder St")
    location.press("Enter")
    expect(screen.new_call).to_contain_text("may not have been saved")
    screen.page.reload()
    screen.is_live()
    expect(location).to_have_value("12 Alder St")
    location.press("Enter")
    card = screen.saved_number()

    cable.replies_to_lose = 1
    screen.enter("Note", "Once")
    expect(screen.card).to_contain_text("may not have been saved")
    screen.page.keyboard.press("Enter")
    expect(screen.card.get_by_label("Note", exact=True)).to_have_value("")
    assert len(server.journal("card.open")) == 1
    assert [note["text"] for note in server.card(card)["notes"]] == ["Once"]


def test_a_new_call_starts_blank_after_opening_a_card(sign_in, server):
    screen = sign_in()
    card = screen.log_call(
        location="12 Alder St", call_type="ALARM", caller_name="Dana", narrative="Rear door"
    )
    screen.open(card)
    screen.page.keyboard.press("Alt+n")
    expect(screen.new_call.get_by_label("Location")).to_be_focused()
    assert set(screen.new_call.locator("[name]").evaluate_all("all => all.map((box) => box.value)")) == {""}
    second = screen.log_call(location="9 Heron Ct")
    assert (server.card(second)["call_type"], server.card(second)["caller_name"]) == ("", "")


def test_a_half_typed_note_stays_with_its_own_card(sign_in, server):
    first, second = server.open("First St"), server.open("Second St")
    screen = sign_in()
    note = screen.card.get_by_label("Note", exact=True)
    screen.open(first)
    note.fill("About the first")
    screen.open(second)
    expect(note).to_have_value("")
    screen.open(first)
    expect(note).to_have_value("About the first")


def test_a_refused_call_keeps_its_text_and_says_why_beside_the_field(sign_in):
    screen = sign_in()
    screen.new_call.get_by_label("Location").fill("12 Alder St")
    screen.new_call.get_by_label("Received").fill("soon")
    screen.page.keyboard.press("Enter")
    expect(screen.new_call.get_by_label("Received")).to_have_attribute("aria-invalid", "true")
    expect(screen.new_call).to_contain_text("“soon” is not a time")
    expect(screen.new_call.get_by_label("Location")).to_have_value("12 Alder St")


def test_a_note_that_was_left_is_marked_guards_the_tab_and_is_added_at_sign_out(sign_in, server):
    card, screen = server.open(), sign_in()
    screen.open(card)
    screen.card.get_by_label("Note", exact=True).fill("Shooter in a white van")
    screen.keys("[Alt+n]")
    expect(screen.row(card)).to_contain_text("Note not added")
    assert screen.page.evaluate("!dispatchEvent(new Event('beforeunload', {cancelable: true}))")
    screen.command("ho")
    expect(screen.dialog).to_contain_text("Note not added to 1: Shooter in a white van")
    screen.click("Sign out", screen.menu("who"))
    expect(screen.page.get_by_label("User name")).to_be_visible()
    assert [note["text"] for note in server.card(card)["notes"]] == ["Shooter in a white van"]
