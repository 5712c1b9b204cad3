"""Every route against every role and a stranger."""

import pytest
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve

from dispatchfallback.core import tokens
from dispatchfallback.core.actions import COMMAND_LINE
from dispatchfallback.core.roles import Role
from tests.support.desk import action, fill, person

EVERYONE = set(Role.values)
WORKERS = {"dispatcher", "relay", "commander", "supervisor"}
EXPORTERS = WORKERS - {"relay"}
REVIEWERS = {"commander", "supervisor"}
ADMINISTRATORS = {"administrator"}
KEEPERS = {"commander", "supervisor", "administrator"}
PUBLIC = ["/healthz", "/sign-in/", "/sign-out/", "/setup/code/"]
GUARDED = {
    "/": EVERYONE,
    "/session": EVERYONE,
    "/cards/": WORKERS,
    "/cards/M26-0001/": WORKERS,
    "/exports/": EXPORTERS,
    "/exports/cards.json": EXPORTERS,
    "/exports/binder.pdf": EVERYONE - {"viewer"},
    "/exports/after-action.pdf": REVIEWERS,
    "/cards/M26-0001/card.pdf": EXPORTERS,
    "/catch-up/": EXPORTERS,
    "/cad-profile/": ADMINISTRATORS,
    "/paper/": EXPORTERS,
    "/paper/blanks/": EXPORTERS,
    "/paper/blanks/1.pdf": EXPORTERS,
    "/review/": REVIEWERS,
    "/review/1/": REVIEWERS,
    "/review/1/board/": REVIEWERS,
    "/people/": ADMINISTRATORS,
    "/people/1/": ADMINISTRATORS,
    "/agency/": ADMINISTRATORS,
    "/wall/": EVERYONE,
    "/lists/": EVERYONE - {"viewer"},
    "/lists/hazards/": EVERYONE - {"viewer"},
    "/lists/contacts.csv": EVERYONE - {"viewer"},
    "/lists/users.csv": ADMINISTRATORS,
    "/load/streets/": KEEPERS,
    "/load/cards/": KEEPERS,
    "/load/users/": ADMINISTRATORS,
    "/report-numbers/": KEEPERS,
    "/command/": WORKERS,
    "/relay/": WORKERS,
    "/relay/1/log.pdf": WORKERS,
    "/radio/": WORKERS,
    "/drills/new/": {"commander", "supervisor"},
    "/diagnosis": {"commander", "supervisor"},
    "/procedures/": EVERYONE - {"viewer"},
    "/procedures/radio/": EVERYONE - {"viewer"},
    "/procedures/radio.toml": EVERYONE - {"viewer"},
    "/procedures/radio/1/steps/": ADMINISTRATORS,
    "/plan": WORKERS,
    "/suggest": WORKERS,
    "/actions": WORKERS,
    "/api/v1/actions": WORKERS,
    "/api/v1/cards/M26-0001": WORKERS,
    "/api/v1/journal": EXPORTERS,
}


def routes(patterns, prefix=""):
    for each in patterns:
        route = prefix + str(each.pattern)
        yield from routes(each.url_patterns, route) if isinstance(each, URLResolver) else [route]


def ask(client, path, **options):
    if path.endswith("/actions"):
        return client.post(path, action("card.open", location="x"), "application/json", **options)
    return (client.post if path in ("/plan", "/suggest") else client.get)(path, **options)


def test_no_route_is_missing_from_these_tests():
    assert {resolve(path).route for path in [*PUBLIC, *GUARDED]} == set(routes(get_resolver().url_patterns))
    assert all(resolve(path).func.permission is None for path in PUBLIC)


@pytest.mark.parametrize("role", Role.values)
def test_each_role_reaches_only_its_own_routes(desk, client, role):
    desk.open(relay="Hilltop")
    desk.do("blank.print", count=1)
    user = person(role, "someone")
    client.force_login(user)
    headers = {"Authorization": f"Bearer {tokens.issue(user=user, actor=COMMAND_LINE)}"}
    for path, roles in GUARDED.items():
        status = ask(client, path, headers=headers).status_code
        assert status in ((200, 204) if role in roles else (403,)), path


def test_a_stranger_reaches_none(desk, client):
    desk.open()
    for path in GUARDED:
        response = ask(client, path, headers={"Authorization": "Bearer wrong"})
        if path.startswith("/api/"):
            assert (response.status_code, list(response.json()["errors"])) == (401, ["authorization"])
        else:
            assert response.url.startswith("/sign-in/"), path


def test_a_cookie_counts_for_nothing_in_the_api_or_without_its_csrf_token(desk):
    client = Client(enforce_csrf_checks=True)
    client.force_login(desk.user)
    assert ask(client, "/api/v1/actions").status_code == 401
    assert ask(client, "/actions").status_code == 403


def test_a_page_left_open_cannot_credit_work_to_the_next_person(desk, client):
    client.force_login(person("supervisor"))
    assert ask(client, "/actions", headers={"X-Signed-In-As": str(desk.user.pk)}).status_code == 401


def test_a_viewer_sees_the_call_but_not_the_caller(desk, client):
    card = desk.open(caller_name="SECRET", caller_phone="SECRET", narrative="SECRET")
    desk.do("card.note", card=card, text="SECRET")
    desk.do("log.write", text="SECRET")
    desk.do("lookout.post", text="SECRET")
    desk.do("unit.duty", unit="E1", duty="out", reason="SECRET", crew="SECRET")
    fill("hazards", {"address": "12 Alder St", "text": "SECRET"})
    for user, path in ((person("viewer"), "/"), (desk.user, "/wall/")):
        client.force_login(user)
        page = client.get(path).text
        assert "12 Alder St" in page
        assert "SECRET" not in page
        assert "data-send" not in page
