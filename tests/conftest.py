"""The fixtures and command-line options that all tests share."""

import os
from datetime import datetime
from pathlib import Path

import pytest
from django.utils import timezone
from hypothesis import settings as hypothesis_settings

from dispatchfallback.core import clock, limits
from dispatchfallback.core.models import Agency
from dispatchfallback.core.roles import Role
from tests.support import chromium, databases, san_francisco
from tests.support.desk import ZONE, Desk, create_user
from tests.support.site import Site

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis_settings.load_profile("seeded")

SLOW_TESTS_LEFT_OUT = pytest.StashKey[int]()


@pytest.fixture
def agency(db):
    agency = Agency.objects.create(name="Madeup Dispatch", timezone=ZONE)
    limits.SIGN_INS._left.clear()
    with clock.for_agency(agency):
        yield agency


@pytest.fixture
def set_clock(monkeypatch):
    """Returns a function that stops the clock at an ISO 8601 time."""
    return lambda iso: monkeypatch.setattr(timezone, "now", lambda: datetime.fromisoformat(iso))


@pytest.fixture
def desk(agency, set_clock):
    """A dispatcher who sends actions in this process, with the clock stopped at 15:00 on March 2, 2026."""
    set_clock("2026-03-02T15:00:00-08:00")
    return Desk(create_user("dispatcher"))


@pytest.fixture
def chief(desk):
    """Like `desk`, for a user who has every role."""
    user = create_user("commander", "chief")
    user.roles = Role.values
    user.save()
    return Desk(user)


@pytest.fixture(scope="session")
def prepared_sqlite_site(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("prepared"))
    site.prepare()
    return site


@pytest.fixture(scope="session")
def prepared_site(request, tmp_path_factory):
    """The data folder that `site` copies. Each worker prepares it once, and no test may change it."""
    if not databases.ON_POSTGRESQL:
        yield request.getfixturevalue("prepared_sqlite_site")
        return
    with Site.empty(tmp_path_factory.mktemp("prepared")) as site:
        site.prepare()
        yield site


@pytest.fixture
def site(prepared_site, tmp_path):
    """The test's own data folder, with an agency and one user for each role, for real processes to use."""
    with prepared_site.copy_to(tmp_path / "data") as site:
        yield site


@pytest.fixture
def sqlite_site(prepared_sqlite_site, tmp_path):
    """Like `site`, but on SQLite even when the other tests run on PostgreSQL."""
    with prepared_sqlite_site.copy_to(tmp_path / "data") as site:
        yield site


@pytest.fixture
def empty_site(tmp_path):
    """A data folder in which no agency is set up."""
    with Site.empty(tmp_path / "empty") as site:
        yield site


@pytest.fixture
def server(site):
    """A running server on `site`."""
    return site.serve()


@pytest.fixture(scope="session")
def real_files():
    """The folder of public CAD files. A test that uses it is marked as slow."""
    folder = os.environ.get("DISPATCHFALLBACK_TEST_DATA")
    if not folder:
        pytest.skip("DISPATCHFALLBACK_TEST_DATA does not name the folder of public files")
    return Path(folder)


@pytest.fixture(scope="session")
def day(real_files):
    """One day of San Francisco's fire calls."""
    return san_francisco.calls(real_files)


def pytest_addoption(parser):
    parser.addoption(
        "--slow", action="store_true", help="also run the long fault, packaging and exhaustive tests"
    )
    parser.addoption(
        "--network-delay",
        type=int,
        metavar="SEED",
        help="delay the browser's requests, replies and feed frames by random amounts, to find races",
    )


def pytest_configure():
    Site.forks = True


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """Use more workers than cores, because browser tests spend much of their time waiting on real timers."""
    return None if os.environ.get("PYTEST_XDIST_AUTO_NUM_WORKERS") else (os.cpu_count() or 1) + 1


def _could_differ_on_postgresql(item):
    """False for a test that uses no database, or that chooses its own."""
    if "browser" in item.fixturenames:
        return item.get_closest_marker("storage") and "server" in item.fixturenames
    return {"db", "site", "empty_site"} & set(item.fixturenames) and not item.get_closest_marker("once")


def _keep_only(config, items, condition):
    """Deselect the tests that do not meet the condition, and return how many those were."""
    deselected = [item for item in items if not condition(item)]
    config.hook.pytest_deselected(items=deselected)
    items[:] = filter(condition, items)
    return len(deselected)


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        if "real_files" in item.fixturenames:
            item.add_marker("slow")
    # pytest applies -k and -m here.
    yield
    if databases.ON_POSTGRESQL:
        _keep_only(config, items, _could_differ_on_postgresql)
    if not config.getoption("--slow"):
        count = _keep_only(config, items, lambda item: not item.get_closest_marker("slow"))
        config.stash[SLOW_TESTS_LEFT_OUT] = count
        if hasattr(config, "workeroutput"):
            config.workeroutput["slow_tests_left_out"] = count


@pytest.hookimpl(optionalhook=True)
def pytest_testnodedown(node):
    """Under xdist, the workers collect the tests and the controller prints the summary."""
    if count := getattr(node, "workeroutput", {}).get("slow_tests_left_out"):
        node.config.stash[SLOW_TESTS_LEFT_OUT] = count


def pytest_terminal_summary(terminalreporter, config):
    if count := config.stash.get(SLOW_TESTS_LEFT_OUT, 0):
        terminalreporter.write_line(f"Slow tests left out: {count}. Add --slow to run them.", yellow=True)
    if (seed := config.getoption("--network-delay")) is not None:
        terminalreporter.write_line(f"The browser tests ran with --network-delay {seed}.")
    if any(chromium.MISSING in str(report.longrepr) for report in terminalreporter.stats.get("skipped", [])):
        terminalreporter.write_sep("!", "THE BROWSER TESTS WERE SKIPPED", red=True, bold=True)
        terminalreporter.write_line(chromium.MISSING, red=True, bold=True)
