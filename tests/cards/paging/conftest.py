import pytest

from dispatchfallback.core.sending import schedule
from tests.support.desk import add_list_rows
from tests.support.messages import add_service
from tests.support.receivers import MailServer, PagingServer


@pytest.fixture
def mail(desk, monkeypatch):
    """A mail server for Station 1, which has E1 and L1."""
    # These tests send only when they have finished dispatching, so the sender need not hold a page.
    monkeypatch.setattr(schedule, "PAGE_DELAY_SECONDS", 0)
    add_list_rows("units", {"call_sign": "E1", "station": "STA 01"}, {"call_sign": "L1", "station": "1"})
    add_list_rows("station-pagers", {"name": "Station 1", "pager": "one@example.org"})
    with MailServer() as server:
        add_service("email", server.url)
        yield server


@pytest.fixture
def snpp(mail):
    """A paging server for M1, which is also in Station 1."""
    add_list_rows("units", {"call_sign": "M1", "station": "1", "pager": "pagers:5550104"})
    with PagingServer() as server:
        add_service("pagers", server.url)
        yield server
