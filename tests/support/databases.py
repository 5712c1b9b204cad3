"""Creates and drops databases for tests, on the PostgreSQL server that the environment names."""

import os
import uuid
from urllib.parse import urlsplit

import psycopg
import pytest

ON_POSTGRESQL = os.environ.get("DISPATCHFALLBACK_TEST_ON") == "postgresql"


def variable_or_skip(variable):
    """Return an environment variable's value, or skip the test if it is not set."""
    return os.environ.get(variable) or pytest.skip(f"{variable} is not set")


def _administer(statement):
    with psycopg.connect(variable_or_skip("DISPATCHFALLBACK_TEST_POSTGRES"), autocommit=True) as connection:
        connection.execute(statement)


def create(like=None):
    """Create a database, as a copy of the one at the URL `like` if given, and return its URL."""
    name = f"dispatchfallback_test_{uuid.uuid4().hex}"
    _administer(f"CREATE DATABASE {name}" + (f" TEMPLATE {urlsplit(like).path[1:]}" if like else ""))
    return urlsplit(variable_or_skip("DISPATCHFALLBACK_TEST_POSTGRES"))._replace(path=f"/{name}").geturl()


def drop(url):
    _administer(f"DROP DATABASE {urlsplit(url).path[1:]} WITH (FORCE)")
