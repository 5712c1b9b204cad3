"""Two processes on a real PostgreSQL and Redis."""

import os
import uuid
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import psycopg
import pytest

from tests.support.every_action import play_every_action
from tests.support.site import Site, next_frame


@pytest.fixture
def database_url():
    url = os.environ.get("DISPATCHFALLBACK_TEST_POSTGRES") or pytest.skip(
        "DISPATCHFALLBACK_TEST_POSTGRES is not set"
    )
    name = f"dispatchfallback_test_{uuid.uuid4().hex}"
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        yield urlsplit(url)._replace(path=f"/{name}").geturl()
        connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


def test_two_processes_share_numbers_a_journal_and_a_board(database_url, tmp_path):
    redis = os.environ.get("DISPATCHFALLBACK_TEST_REDIS") or pytest.skip(
        "DISPATCHFALLBACK_TEST_REDIS is not set"
    )
    with Site(tmp_path / "data", DATABASE_URL=database_url, REDIS_URL=redis) as site:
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
        psycopg.connect(database_url) as connection,
        pytest.raises(psycopg.IntegrityError, match="append-only"),
    ):
        connection.execute("UPDATE core_journalentry SET username = 'x'")
