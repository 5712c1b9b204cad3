"""The live feed, over real sockets."""

import asyncio
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from channels.layers import InMemoryChannelLayer
from websockets.exceptions import InvalidStatus

from dispatchfallback.core.live.doorbell import GROUP, Doorbell
from dispatchfallback.core.live.hub import Hub
from dispatchfallback.core.live.screens import MAX_UNSENT_FRAMES, Screen, no_longer_allowed
from tests.support.site import TIMEOUT_SECONDS, next_frame


def test_a_screen_gets_the_board_then_changes_and_catches_up_after_reconnecting(server):
    first = server.open("First St")
    with server.socket() as socket:
        board = next_frame(socket)
        assert (board["type"], "First St" in str(board["parts"])) == ("board", True)
        seq = server.dispatch(first, "E1")["seq"]
        change = next_frame(socket)
        assert (change["type"], change["seq"], change["cards"]) == ("changes", seq, [first])
    missed = [server.open("Second St"), server.open("Third St")]
    with server.socket(f"?after={seq}") as socket:
        assert next_frame(socket)["cards"] == missed
    for invalid_seq in ("999999", "soon"):
        with server.socket(f"?after={invalid_seq}") as socket:
            assert next_frame(socket)["type"] == "board"


def test_a_board_of_over_a_megabyte_is_sent(server):
    for _ in range(110):
        server.do("card.hand", card=server.open(narrative="x" * 10_000), to="Hilltop")
    with server.socket(path="/ws/relay/") as socket:
        assert len(socket.recv(timeout=TIMEOUT_SECONDS)) > 1 << 20


def test_a_socket_needs_a_user_and_a_viewer_gets_no_free_text(server):
    for options in ({"user": None}, {"user": "wrong"}, {"path": "/ws/nothing/"}):
        with pytest.raises(InvalidStatus, match="403"), server.socket(**options):
            pass
    server.open(narrative="SECRET", caller_name="SECRET")
    for user, sees in (("viewer", False), ("dispatcher", True)):
        with server.socket(user=user) as socket:
            assert ("SECRET" in str(next_frame(socket))) == sees


def test_with_twenty_writers_250_sockets_each_get_every_card_in_order(server):
    with ExitStack() as stack:
        head = len(server.journal())
        sockets = [stack.enter_context(server.socket(f"?after={head}")) for _ in range(250)]
        with ThreadPoolExecutor(20) as pool:
            numbers = set(pool.map(server.open, ["Quarry Rd"] * 20))
        for socket in sockets:
            seen, seq = set(), head
            while seq < head + 20:
                frame = next_frame(socket)
                assert frame["seq"] > seq
                seq = frame["seq"]
                seen.update(frame["cards"])
            assert seen == numbers


def test_cards_loaded_by_another_process_reach_a_screen(site, server, tmp_path):
    (tmp_path / "calls.csv").write_text("received,location\n2026-03-02 14:00,Loaded St\n")
    with server.socket() as socket:
        next_frame(socket)
        site.run("load", "cards", "calls.csv")
        assert "Loaded St" in str(next_frame(socket))


def test_a_socket_still_gets_updates_after_the_channel_group_expires(site):
    short_expiry = (
        "from dispatchfallback import cli, settings;"
        "settings.CHANNEL_LAYERS['default']['CONFIG'] = {'group_expiry': 1}; cli.main()"
    )
    site.environment["PYTHONPATH"] = str(site.program[1].parent)
    server = site.serve(program=[sys.executable, "-c", short_expiry])
    with server.socket() as socket:
        for _ in range(4):
            next_frame(socket, lambda frame: frame["type"] == "beat")
        card = server.open()
        assert next_frame(socket)["cards"] == [card]


def test_the_doorbell_rejoins_the_channel_group_before_it_expires():
    async def scenario():
        layer, rung = InMemoryChannelLayer(group_expiry=1), asyncio.Event()
        listening = asyncio.create_task(Doorbell().run(layer, rung.set))
        while GROUP not in layer.groups:
            await asyncio.sleep(0)
        # This member joins after the doorbell and never rejoins. By the time it expires, the doorbell would
        # have expired too if it had not rejoined.
        await layer.group_add(GROUP, "forgetful")
        while "forgetful" in layer.groups[GROUP]:
            layer._clean_expired()
            await asyncio.sleep(0.05)
        await layer.group_send(GROUP, {"type": "ring", "sender": "another process"})
        heard = await rung.wait()
        listening.cancel()
        return heard

    assert asyncio.run(asyncio.wait_for(scenario(), TIMEOUT_SECONDS))


def screen_of(user, session_key=None):
    return Screen(feed=None, audience="", user=user, session_key=session_key, seq=0, heard=0)


def test_a_slow_or_silent_screen_is_dropped_not_waited_for():
    hub, slow, silent = Hub(), screen_of(None), screen_of(None, "a browser's")
    hub.screens = {slow, silent}
    silent.heard = float("-inf")
    hub.deliver(silent, "frame")
    for _ in range(MAX_UNSENT_FRAMES):
        hub.deliver(slow, "frame")
    assert hub.screens == {slow}
    hub.deliver(slow, "frame")
    assert hub.screens == set()


@pytest.mark.parametrize("change", [{"is_active": False}, {"roles": ["viewer"]}, {"password": "other"}])
def test_changing_an_account_disconnects_its_screens(desk, change):
    screens = [screen_of(desk.user)]
    assert no_longer_allowed(screens) == []
    type(desk.user).objects.update(**change)
    assert no_longer_allowed(screens) == screens
