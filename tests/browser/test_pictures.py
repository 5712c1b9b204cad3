import pytest
from PIL import Image

from tests.pictures.camera import take_all
from tests.support.site import ROOT


@pytest.mark.slow
def test_the_script_still_takes_every_picture_in_the_manual(browser, sqlite_site, tmp_path):
    def sizes(folder):
        found = {}
        for path in folder.glob("*.png"):
            with Image.open(path) as picture:
                found[path.name] = picture.size
        return found

    take_all(browser, sqlite_site, tmp_path / "pictures")
    assert sizes(tmp_path / "pictures") == sizes(ROOT / "docs/pictures")
