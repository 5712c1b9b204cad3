import pytest

from dispatchfallback.core.models import JournalEntry
from tests.support.board import Board
from tests.support.desk import action, at


@pytest.fixture
def hand_in(desk, agency, client):
    client.force_login(desk.user)

    def send(sent, **more):
        about = {"username": "dispatcher", "position": "Desk 4", "label": "", "is_real": True}
        step = {"action": sent, "lineage": agency.lineage, "epoch": agency.epoch, **about, **more}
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
    """Hands in one step that a cut-off desk took at this time of day."""

    def send(time, kind, /, knew_closed=False, **fields):
        return hand_in(action(kind, at=at(time), **fields), knew_closed=knew_closed)

    return send


@pytest.fixture
def undo_last(desk):
    def undo():
        entries = JournalEntry.objects.exclude(type="undo")
        return desk.do("undo", action=str(entries.last().action_id))

    return undo
