"""Two processes on a real PostgreSQL and Redis."""

from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from tests.support.every_action import play_every_action
from tests.support.site import Site, next_frame


@pytest.mark.slow
def test_two_processes_share_numbers_a_journal_and_a_board(tmp_path):
    with Site.empty(tmp_path / "data", on_postgresql=True) as site:
        site.prepare()
        servers = [site.serve(), site.serve()]
        with servers[1].socket() as socket:
            next_frame(socket)
            for _, seq in play_every_action(servers[0]):
                assert next_frame(socket, lambda frame, seq=seq: frame["seq"] >= seq)["seq"] == seq
        with ThreadPoolExecutor(50) as pool:
            assert len(set(pool.map(lambda index: servers[index % 2].open(), range(50)))) == 50
        entries = servers[1].journal()
        assert [entry["seq"] for entry in entries] == list(range(1, len(entries) + 1))
        with (
            psycopg.connect(site.own_database) as connection,
            pytest.raises(psycopg.IntegrityError, match="append-only"),
        ):
            connection.execute("UPDATE core_journalentry SET username = 'x'")
