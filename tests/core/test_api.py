"""The HTTP routes of a real server."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from tests.support.desk import action


def test_each_outcome_has_its_status(server):
    payload = action("card.open", location="12 Alder St", at="2026-03-02T22:05:09Z")
    assert server.request("/healthz", user=None) == (200, {"status": "ok"})
    assert server.send(payload) == server.send(payload) == {"seq": len(server.journal()), "card": "M26-0001"}
    assert server.card("m26-0001")["received"] == "2026-03-02T14:05:09-08:00"
    for status, path, body, user in (
        (401, "/api/v1/actions", payload, None),
        (403, "/api/v1/actions", payload, "viewer"),
        (404, "/api/v1/cards/M26-9999", None, "chief"),
        (404, "/api/v1/nothing", None, "chief"),
        (405, "/api/v1/actions", None, "chief"),
        (409, "/api/v1/actions", payload | {"location": "Elsewhere"}, "chief"),
        (413, "/api/v1/actions", payload | {"narrative": "x" * 300_000}, "chief"),
        (422, "/api/v1/actions", b"{not json", "chief"),
        (422, "/api/v1/actions", b"\xff\xfe\xfd", "chief"),
        (422, "/api/v1/actions", [payload], "chief"),
        (422, "/api/v1/journal?after=-1", None, "chief"),
    ):
        actual_status, answer = server.request(path, body, user)
        assert actual_status == status, answer
        assert all(isinstance(messages[0], str) for messages in answer["errors"].values())


def test_fifty_cards_opened_at_once_around_new_year_get_fifty_different_numbers(site):
    servers = [site.serve(), site.serve()]
    times = ["2025-12-31T23:59:59-08:00", "2026-01-01T00:00:00-08:00", "2025-12-31T16:30:00-08:00"]
    with ThreadPoolExecutor(50) as pool:
        numbers = list(pool.map(lambda index: servers[index % 2].open(at=times[index % 3]), range(50)))
    assert [number[:3] for number in numbers] == ["M26" if index % 3 == 1 else "M25" for index in range(50)]
    assert sorted(number[4:] for number in numbers) == [f"{n:04}" for n in range(1, 51)]
    entries = servers[0].journal()
    assert [entry["seq"] for entry in entries] == list(range(1, len(entries) + 1))
    assert {entry["outage"] for entry in entries if "card" in entry} == {1}


def test_one_action_sent_twenty_times_at_once_is_stored_once(server):
    payload = action("card.open", location="12 Alder St")
    with ThreadPoolExecutor(20) as pool:
        answers = list(pool.map(server.send, [payload] * 20))
    assert answers == [answers[0]] * 20
    assert len(server.journal("card.open")) == 1


def test_acknowledged_actions_survive_when_the_server_is_killed(site, server):
    numbers = [server.open() for _ in range(5)]
    server.kill()
    assert [card["number"] for card in site.cards()] == numbers


def test_a_failing_database_gives_503_and_the_same_action_works_afterward(sqlite_site):
    server = sqlite_site.serve()
    payload = action("card.open", location="12 Alder St")
    with closing(sqlite3.connect(sqlite_site.folder / "db.sqlite3", isolation_level=None)) as database:
        database.execute("ALTER TABLE cards_card RENAME TO away")
        assert server.request("/api/v1/actions", payload)[0] == 503
        database.execute("ALTER TABLE away RENAME TO cards_card")
    assert server.send(payload)["card"].endswith("-0001")


def test_report_numbers_asked_for_at_once_on_two_servers_all_differ(site):
    servers = [site.serve(), site.serve()]
    servers[0].do("report.next", number="26-00998")
    cards = [servers[0].open() for _ in range(20)]
    with ThreadPoolExecutor(20) as pool:
        answers = pool.map(lambda index: servers[index % 2].do("report.issue", card=cards[index]), range(20))
        assert sorted(answer["report_number"] for answer in answers) == [
            f"26-{n:05}" for n in range(998, 1018)
        ]
