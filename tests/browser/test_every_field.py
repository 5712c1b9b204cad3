"""Every field of a new call works in the browser, with the server and without it."""

from playwright.sync_api import expect

from cards.fields import CALL_FIELDS, FIELDS


def test_each_call_field_is_shown_while_unsent_and_then_reaches_the_server(sign_in, cable, server):
    screen = sign_in(through=cable)
    values = {name: f"TEXT {index}" for index, name in enumerate(CALL_FIELDS)}
    cable.pulled = True
    screen.is_stale()
    for name, value in values.items():
        screen.new_call.get_by_label(FIELDS[name].label, exact=True).fill(value)
    screen.new_call.get_by_label("Location").press("Enter")
    screen.has_unsent(1)
    for name, value in values.items():
        expect(screen.card.get_by_label(f"{FIELDS[name].label}: {value}")).to_be_visible()
        expect(screen.unsent).to_contain_text(value)
    cable.pulled = False
    screen.is_live().has_sent_all()
    (opening,) = server.journal("card.open")
    card = server.card(opening["card"])
    assert {name: card[name] for name in values} == values
