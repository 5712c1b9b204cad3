import pytest

from dispatchfallback.core import first_run, tokens
from dispatchfallback.core.actions import COMMAND_LINE
from dispatchfallback.core.models import Agency, User
from dispatchfallback.core.roles import Role
from tests.support.desk import PASSWORD, create_user

SETUP = {"name": "Madeup Fire", "timezone": "europe/dublin", "date_order": "dmy", "username": "Chief"}


@pytest.fixture
def administrator(agency, client):
    user = create_user("administrator")
    client.force_login(user)
    return user


def test_setup_needs_its_link_and_a_strong_password_and_works_once(db, client):
    link = f"/setup/{first_run.setup_code()}/"
    assert client.post("/setup/guess/", SETUP | {"password": PASSWORD}).status_code == 404
    assert "too common" in client.post(link, SETUP | {"password": "password"}).text
    assert not User.objects.exists()
    assert client.post(link, SETUP | {"password": PASSWORD}).url == "/"
    assert client.post(link, SETUP | {"password": PASSWORD, "username": "other"}).status_code == 410
    agency, user = Agency.objects.get(), User.objects.get()
    assert (agency.timezone, agency.paper) == ("Europe/Dublin", "a4")
    assert (user.username, user.roles) == ("chief", Role.values)


def test_a_new_person_signs_in_whatever_the_case_of_their_name(administrator, client):
    client.post(
        "/people/", {"username": "Dana", "roles": ["relay"], "is_active": "on", "new_password": PASSWORD}
    )
    client.logout()
    assert "do not match" in client.post("/sign-in/", {"username": "dana", "password": "wrong"}).text
    assert client.post("/sign-in/", {"username": " DANA ", "password": PASSWORD}).url == "/relay/"


def test_a_user_name_cannot_be_taken_twice(administrator, client):
    fields = {"username": "ADMINISTRATOR", "roles": ["relay"], "new_password": PASSWORD}
    assert "already has this user name" in client.post("/people/", fields).text


def test_the_last_administrator_cannot_be_removed(administrator, client):
    response = client.post(f"/people/{administrator.pk}/", {"roles": ["viewer"], "is_active": "on"})
    assert "only administrator" in response.text
    assert User.objects.get().roles == ["administrator"]


def test_disabling_someone_stops_their_token(administrator, client):
    user = create_user("dispatcher")
    header = f"Bearer {tokens.issue(user=user, actor=COMMAND_LINE)}"
    assert tokens.find(header).user == user
    client.post(f"/people/{user.pk}/", {"roles": ["dispatcher"]})
    assert tokens.find(header) is None


def test_new_cards_use_a_changed_prefix(administrator, client, desk):
    assert desk.open() == "M26-0001"
    client.post("/agency/", SETUP | {"paper": "a4", "site_prefix": "EOC"})
    # The outage already has a card #1, so the new prefix continues from 2.
    assert desk.open() == "EOC26-0002"
