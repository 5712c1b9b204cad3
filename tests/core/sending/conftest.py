import pytest

from tests.support.receivers import MailServer, PagingServer, Webhook


@pytest.fixture
def mail():
    with MailServer() as server:
        yield server


@pytest.fixture
def pagers():
    with PagingServer() as server:
        yield server


@pytest.fixture
def hook():
    with Webhook() as server:
        yield server
