import pytest

from dispatchfallback.core.models import JournalEntry
from tests.support.board import Board
from tests.support.desk import action, at


@pytest.fixture
def hand_in(desk, agency, client):
    """Sends an action to the server as a late entry, as a browser does when it reconnects."""
    client.force_login(desk.user)

    def send(late_action, **more):
        step_defaults = {"username": "dispatcher", "position": "Desk 4", "label": "", "is_real": True}
        step = {
            "action": late_action,
            "lineage": agency.lineage,
            "epoch": agency.epoch,
            **step_defaults,
            **more,
        }
        answer = client.post("/held", {"step": step}, "application/json").json()
        if "receipt" in answer:
            send.receipts.append(answer["receipt"])
        return {name: answer[name] for name in ("card", "review") if name in answer}

    send.receipts = []
    return send


@pytest.fixture
def board(desk):
    return Board()


@pytest.fixture
def held(desk, hand_in):
    """Sends a late entry that a disconnected workstation recorded at this time of day."""

    def send(time, kind, /, knew_closed=False, **fields):
        return hand_in(action(kind, at=at(time), **fields), knew_closed=knew_closed)

    return send


@pytest.fixture
def undo_last(desk):
    def undo():
        entries = JournalEntry.objects.exclude(type="undo")
        return desk.do("undo", action=str(entries.last().action_id))

    return undo
