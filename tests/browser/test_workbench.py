import io
from concurrent.futures import ThreadPoolExecutor

from PIL import Image
from playwright.sync_api import expect

from cards.fields import DETAILS
from tests.catchup.work import finished
from tests.support.pdf import scan


def held(screen):
    return screen.page.locator(".entry:visible")


def test_a_closed_card_takes_five_keys_and_cads_number_on_plain_http(sign_in, server):
    first, second = finished(server, narrative="Rear door"), finished(server, minute=1)
    screen = sign_in().go("Catch-up")
    assert screen.page.evaluate("navigator.clipboard") is None
    cad = screen.page.context.new_page()
    cad.set_content("<input autofocus>")
    screen.keys("[Enter]")
    expect(held(screen)).to_have_attribute("data-card", first)
    lines = [
        "12 Alder St",
        "CU, E1, 260302130000, 130030, , 130050, 140000, REPORT",
        f"Manual card {first} / Rear door",
    ]
    assert scan(Image.open(io.BytesIO(screen.page.screenshot()))) == lines
    for line in lines:
        screen.keys("[Enter]")
        cad.locator("input").fill("")
        cad.keyboard.press("ControlOrMeta+v")
        expect(cad.locator("input")).to_have_value(line)
    screen.keys("881", "[Enter]")
    expect(held(screen)).to_have_attribute("data-card", second)
    assert server.card(first)["cad_number"] == "881"
    expect(screen.page.locator("#progress")).to_contain_text("1 of 2 done")
    screen.keys("881", "[Enter]")
    screen.click("Yes, it is the same incident")
    expect(screen.page.locator("#progress")).to_contain_text("2 of 2 done")


def test_two_browsers_never_hold_the_same_card(sign_in, server):
    cards = [finished(server, minute=minute) for minute in range(8)]
    screens, entered = [sign_in().go("Catch-up") for _ in range(2)], []
    for screen in screens:
        screen.keys("[Enter]")
    for turn in range(3):
        for screen in screens:
            expect(held(screen)).to_have_count(1)
        entered += [held(screen).get_attribute("data-card") for screen in screens]
        for index, screen in enumerate(screens):
            screen.keys(f"{turn}{index}", "[Enter]")
        for screen, card in zip(screens, entered[-2:], strict=True):
            expect(screen.page.locator(f"#entry-{card}")).to_have_count(0)
    assert sorted(entered) == cards[:6]
    one, other = screens
    taken = held(one).get_attribute("data-card")
    other.click("Release", held(other))
    expect(held(other)).to_have_count(0)
    other.click(f"Take over {taken}")
    other.answer("Take over")
    expect(held(other)).to_contain_text("Check CAD first")
    expect(one.page.locator("#workbench-message")).to_have_text(f"You are no longer entering {taken}.")
    for minute in range(20):
        finished(server, minute=minute)
    with ThreadPoolExecutor(20) as pool:
        assert len(set(pool.map(lambda desk: server.do("entry.take", desk=desk)["card"], range(20)))) == 20


def test_cads_return_is_held_back_and_a_flag_is_corrected_in_place(sign_in, server):
    server.do("failure.declare", procedure="cad", level="down")
    card = server.open()
    server.close(card, "")
    board, screen = sign_in(), sign_in("commander").go("Catch-up")
    screen.click("CAD is back…")
    screen.answer("CAD is back")
    expect(board.page.locator("body")).to_contain_text("Do not announce it yet")
    screen.click("Take next")
    expect(held(screen)).to_contain_text("Closed with no disposition.")
    screen.click("Correct disposition")
    screen.answer("Save", value="RPT")
    expect(held(screen).locator("code").nth(1)).to_contain_text(", RPT")
    expect(screen.page.locator("#next")).to_be_focused()


def test_a_paper_card_is_typed_in_with_enter_alone(sign_in, server):
    screen = sign_in()
    screen.page.goto("/paper/")
    details = "".join("North\n" if field.name == "district" else "\n" for field in DETAILS)
    screen.keys(f"\n2026-03-02\n1400\nQuarry Rd\nALARM\n2\n{details}Rear door\n\n\n\n")
    screen.keys("E1\n1401\n\n1405\n\n\n1420\n\nRPT\n\n\n")
    expect(screen.page.locator("body")).to_contain_text("Saved as M26-0001")
    card = server.card("M26-0001")
    assert (card["narrative"], card["closed"]) == ("Rear door", "2026-03-02T14:20:00-08:00")
    assert card["district"] == "North"
    expect(screen.page.get_by_label("Date", exact=True)).to_have_value("2026-03-02")
