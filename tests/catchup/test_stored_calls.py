"""Calls that an earlier release sent to CAD must still work after cards gain new fields."""

import json
import shutil
import sqlite3
from contextlib import closing

import pytest

from tests.stored import VERSIONS
from tests.support.desk import action
from tests.support.site import Site


@pytest.mark.parametrize("version", VERSIONS, ids=lambda path: path.name)
def test_a_card_entered_before_a_field_existed_can_be_changed_and_comes_back_as_a_correction(
    version, tmp_path
):
    shutil.unpack_archive(version / "data-folder.zip", tmp_path / "data")
    with closing(sqlite3.connect(tmp_path / "data" / "db.sqlite3")) as database, database:
        card, sent = database.execute(
            "SELECT number, sent FROM catchup_entry JOIN cards_card ON id = card_id WHERE state = 'entered'"
        ).fetchone()
        # Remove a field from the stored call, as if cards had gained that field in a later release.
        database.execute("UPDATE catchup_entry SET sent = json_remove(sent, '$.fields.caller_phone')")
    assert "caller_phone" in json.loads(sent)["fields"]
    with Site(tmp_path / "data") as site:
        site.tokens["chief"] = json.loads((version / "expected.json").read_text(encoding="utf-8"))["token"]
        server = site.serve()
        server.do("card.note", card=card, text="Owner called back")
        server.do("cad.back")
        server.do("entry.take", desk="one", card=card)
        with server.socket(path="/ws/catch-up/") as socket:
            workbench = socket.recv(timeout=30)
    assert f"Manual card {card} corrected" in workbench
    assert "Owner called back" in workbench


@pytest.mark.parametrize("version", VERSIONS, ids=lambda path: path.name)
def test_an_entered_card_does_not_become_a_correction_by_upgrading(version, tmp_path):
    def entered():
        with closing(sqlite3.connect(tmp_path / "data" / "db.sqlite3")) as database:
            query = "SELECT number FROM catchup_entry JOIN cards_card ON id = card_id WHERE state = 'entered'"
            return [number for (number,) in database.execute(query)]

    shutil.unpack_archive(version / "data-folder.zip", tmp_path / "data")
    before = entered()
    with Site(tmp_path / "data") as site:
        site.tokens["chief"] = json.loads((version / "expected.json").read_text(encoding="utf-8"))["token"]
        server = site.serve()
        # Adding a note and undoing it makes the server compare the card again with what CAD was given.
        mistake = action("card.note", card=before[0], text="Wrong card")
        server.send(mistake)
        assert before[0] not in entered()
        server.do("undo", action=mistake["id"])
        assert entered() == before
