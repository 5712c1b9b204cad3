"""A card that an earlier release stored can take every field that cards have today."""

import json
import shutil

import pytest

from cards.fields import FIELDS
from tests.stored import VERSIONS
from tests.support.site import Site


@pytest.mark.parametrize("version", VERSIONS, ids=lambda path: path.name)
def test_every_field_can_be_set_on_an_earlier_releases_card(version, tmp_path):
    shutil.unpack_archive(version / "data-folder.zip", tmp_path / "data")
    with Site(tmp_path / "data") as site:
        site.tokens["chief"] = json.loads((version / "expected.json").read_text(encoding="utf-8"))["token"]
        card, server = site.cards()[0], site.serve()
        for name in FIELDS:
            server.do("card.edit", card=card["number"], field=name, was=card[name] or "", value="ZEBRA")
        edited = server.card(card["number"])
        assert {edited[name] for name in FIELDS} == {"ZEBRA"}
        site.run("verify")
