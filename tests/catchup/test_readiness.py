import io
import zipfile

from catchup.readiness import items
from dispatchfallback.core.backups import rotation
from tests.support.desk import add_list_rows


def item(label):
    (found,) = [each for group in items.groups().values() for each in group if each.label.startswith(label)]
    return found


def test_each_item_becomes_due_again_as_time_passes(chief, client, set_clock):
    labels = ("Units", "Four charged portable radios", "Annual review", "Last drill", "Blank cards")
    assert not any(item(label).is_ready for label in (*labels, "Last backup", "Sealed"))
    client.force_login(chief.user)
    add_list_rows("units", {"call_sign": "E1"})
    for name in ("portables", "review"):
        client.post("/readiness/", {"name": name})
    chief.do("drill.start")
    chief.do("blank.print", count=50)
    assert all(item(label).is_ready for label in labels)
    client.post("/readiness/", {"name": "kit", "wanting": "on", "note": "No pencils"})
    assert "No pencils" in client.get("/readiness/").text
    assert not item("The manual dispatch kit").is_ready
    set_clock("2026-07-02T15:00:00-07:00")
    assert [item(label).is_ready for label in labels] == [False, False, True, True, True]
    assert "121 days ago" in item("Units").state


def test_the_partner_packet_is_out_of_date_once_anything_in_it_changes(chief, client):
    client.force_login(chief.user)
    add_list_rows("units", {"call_sign": "E1"})
    assert "Download the packet" in client.post("/readiness/", {"name": "partner"}).text
    with zipfile.ZipFile(io.BytesIO(client.get("/readiness/partner-pack.zip").content)) as packet:
        assert {"binder.pdf", "radio.toml", "hazards.csv"} <= set(packet.namelist())
        assert "users.csv" not in packet.namelist()
        assert b"E1" in packet.read("units.csv")
    client.post("/readiness/", {"name": "partner"})
    assert item("The partner").is_ready
    add_list_rows("units", {"call_sign": "E2"})
    assert "OUT OF DATE: units." in item("The partner").state


def test_only_an_administrator_chooses_the_backup_folder_and_it_must_be_writable(
    desk, chief, client, settings, tmp_path
):
    settings.DATA_DIR = tmp_path
    client.force_login(desk.user)
    assert client.post("/readiness/", {"name": "folder", "note": tmp_path}).status_code == 403
    client.force_login(chief.user)
    assert "cannot write" in client.post("/readiness/", {"name": "folder", "note": tmp_path / "gone"}).text
    client.post("/readiness/", {"name": "folder", "note": tmp_path.parent})
    assert (rotation.folder(), item("Backup folder").is_ready) == (tmp_path.parent, True)
