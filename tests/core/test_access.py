"""Checks every route, socket and action against every role, and against someone who is not signed in."""

import pytest
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve
from websockets.exceptions import InvalidStatus

from cards.models import Relay
from dispatchfallback.core import hooks, tokens
from dispatchfallback.core.actions import COMMAND_LINE
from dispatchfallback.core.roles import Role
from tests.support.desk import action, add_list_rows, create_user

EVERYONE = set(Role.values)
WORKERS = {"dispatcher", "relay", "commander", "supervisor"}
EXPORTERS = WORKERS - {"relay"}
REVIEWERS = {"commander", "supervisor"}
ADMINISTRATORS = {"administrator"}
LIST_MANAGERS = {"commander", "supervisor", "administrator"}
PUBLIC = [
    "/healthz",
    "/sign-in/",
    "/sign-out/",
    "/setup/code/",
    "/renew",
    "/help/",
    "/help/api.md",
    "/code/",
    "/worker.js",
    "/trust/",
    "/trust/authority.crt",
]
POSTED = {"/plan", "/suggest", "/actions", "/api/v1/actions", "/held", "/tokens/revoke/"}
GUARDED = {
    "/": EVERYONE,
    "/session": EVERYONE,
    "/emergencies": EVERYONE,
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
    "/recommendations/": REVIEWERS | {"relay"},
    "/review/": REVIEWERS,
    "/review/1/": REVIEWERS,
    "/review/1/board/": REVIEWERS,
    "/account/": EVERYONE,
    "/access-log/": {"supervisor", "administrator"},
    "/admit/": LIST_MANAGERS,
    "/tokens/revoke/": ADMINISTRATORS,
    "/held": WORKERS,
    "/held/": WORKERS,
    "/offline/board/": WORKERS,
    "/readiness/": EVERYONE - {"viewer"},
    "/readiness/procedures/": ADMINISTRATORS,
    "/readiness/details/": ADMINISTRATORS,
    "/readiness/backups/": ADMINISTRATORS,
    "/readiness/drill/": EVERYONE - {"viewer"},
    "/readiness/partner-pack.zip": LIST_MANAGERS,
    "/people/": ADMINISTRATORS,
    "/people/1/": ADMINISTRATORS,
    "/agency/": ADMINISTRATORS,
    "/paging/": ADMINISTRATORS,
    "/messages/": ADMINISTRATORS,
    "/messages/recent": ADMINISTRATORS,
    "/messages/services/": ADMINISTRATORS,
    "/messages/services/email/": ADMINISTRATORS,
    "/api/v1/messages": EXPORTERS,
    "/wall/": EVERYONE,
    "/windows/pending/": EVERYONE,
    "/lists/": EVERYONE - {"viewer"},
    "/lists/hazards/": EVERYONE - {"viewer"},
    "/roles/": EVERYONE - {"viewer"},
    "/lists/contacts.csv": EVERYONE - {"viewer"},
    "/lists/users.csv": ADMINISTRATORS,
    "/load/streets/": LIST_MANAGERS,
    "/load/cards/": LIST_MANAGERS,
    "/load/users/": ADMINISTRATORS,
    "/report-numbers/": LIST_MANAGERS,
    "/command/": WORKERS,
    "/command/callback/": WORKERS,
    "/command/volunteers/": WORKERS,
    "/relay/": WORKERS,
    "/relay/1/log.pdf": WORKERS,
    "/radio/": WORKERS,
    "/drills/new/": {"commander", "supervisor"},
    "/diagnosis": {"commander", "supervisor"},
    "/procedures/": EVERYONE - {"viewer"},
    "/procedures/radio/": EVERYONE - {"viewer"},
    "/procedures/radio.toml": EVERYONE - {"viewer"},
    "/procedures/radio/1/steps/": ADMINISTRATORS,
    "/procedures/channels/first/": ADMINISTRATORS,
    "/plan": WORKERS,
    "/suggest": WORKERS,
    "/actions": WORKERS,
    "/api/v1/actions": WORKERS,
    "/api/v1/cards/M26-0001": WORKERS,
    "/api/v1/journal": EXPORTERS,
}

SOCKETS = {
    "board": EVERYONE,
    "wall": EVERYONE,
    "command": WORKERS,
    "relay": WORKERS,
    "radio": WORKERS,
    "callback": WORKERS,
    "volunteers": WORKERS,
    "catch-up": EXPORTERS,
}
ACTIONS = {
    name: roles
    for roles, names in (
        (
            WORKERS,
            "card.open card.carry card.note card.close card.reopen card.link card.attach card.unlink "
            "card.hand card.receive card.divert card.broadcast card.answer card.end_broadcast "
            "card.edit unit.dispatch unit.stamp "
            "unit.primary unit.duty unit.remove unit.rename timer.acknowledge report.next report.issue "
            "lookout.post lookout.cancel relay.post relay.stand_down roll.start roll.mark signal.start "
            "signal.lift signal.read time.correct note.strike undo failure.acknowledge checklist.mark "
            "checklist.answer post.fill staff.call log.write drill.end card.cancel card.complete "
            "involved.save involved.remove alert.resolve shift.hand_over unit.join unit.transport "
            "unit.busy unit.available unit.check unit.move unit.emergency notice.send notice.reach",
        ),
        (WORKERS, "message.retry message.dismiss unit.page"),
        (
            EXPORTERS,
            "cad.back entry.take entry.release entry.accept entry.done entry.excuse entry.excuse_all "
            "entry.take_back batch.freeze batch.confirm batch.withdraw blank.print blank.account card.paper",
        ),
        (
            REVIEWERS,
            "failure.declare failure.restore failure.backdate outage.plan outage.end drill.start drill.speed "
            "report.resume review.cause",
        ),
        (REVIEWERS | {"relay"}, "review.recommend"),
        ({"supervisor"}, "review.account review.sign"),
        (
            WORKERS,
            "volunteer.call volunteer.check_in volunteer.change volunteer.log volunteer.check_out "
            "volunteer.check_out_all staff.send",
        ),
    )
    for name in names.split()
}


def routes(patterns, prefix=""):
    for pattern in patterns:
        route = prefix + str(pattern.pattern)
        yield from routes(pattern.url_patterns, route) if isinstance(pattern, URLResolver) else [route]


def request_path(client, path, **options):
    if path.endswith("/actions"):
        return client.post(path, action("card.open", location="x"), "application/json", **options)
    if path in POSTED:
        return client.post(
            path,
            {},
            "application/json",
            follow=path == "/tokens/revoke/" and "_auth_user_id" in client.session,
            **options,
        )
    return client.get(path, **options)


def test_no_route_socket_or_action_is_missing_from_these_tests():
    assert (SOCKETS.keys(), ACTIONS.keys()) == (hooks.feeds.keys(), hooks.actions.keys())
    assert {resolve(path).route for path in [*PUBLIC, *GUARDED]} == set(routes(get_resolver().url_patterns))
    assert all(resolve(path).func.permission is None for path in PUBLIC)


@pytest.mark.parametrize("role", Role.values)
def test_each_role_reaches_only_its_own_routes(desk, client, role):
    desk.open(relay="Hilltop")
    desk.do("blank.print", count=1)
    user = create_user(role, "someone")
    ids = {
        "/people/1/": f"/people/{user.pk}/",
        "/relay/1/log.pdf": f"/relay/{Relay.objects.get().pk}/log.pdf",
    }
    client.force_login(user)
    headers = {"Authorization": f"Bearer {tokens.issue(user=user, actor=COMMAND_LINE)}"}
    for path, roles in GUARDED.items():
        status = request_path(client, ids.get(path, path), headers=headers).status_code
        assert status in ((200, 204) if role in roles else (403,)), path


@pytest.mark.parametrize("role", [*Role.values, "stranger"])
def test_each_role_may_send_only_its_own_actions(desk, client, role):
    headers = {"Accept": "application/json"}
    if role != "stranger":
        user = create_user(role, "someone")
        client.force_login(user)
        headers["Authorization"] = f"Bearer {tokens.issue(user=user, actor=COMMAND_LINE)}"
    for name, roles in ACTIONS.items():
        for path in ("/actions", "/api/v1/actions"):
            # The action has no id, so a role that may send it gets a validation error instead of a 403.
            status = client.post(path, {"type": name}, "application/json", headers=headers).status_code
            assert status == (422 if role in roles else 401 if role == "stranger" else 403), (name, path)


def test_each_role_may_open_only_its_own_sockets(server):
    def opens(name, user):
        try:
            with server.socket(user=user, path=f"/ws/{name}/") as socket:
                return bool(socket.recv(timeout=30))
        except InvalidStatus:
            return False

    assert {
        name: {user for user in (*EVERYONE, None, "wrong") if opens(name, user)} for name in SOCKETS
    } == SOCKETS


def test_someone_who_is_not_signed_in_reaches_no_protected_route(desk, client):
    desk.open()
    for path in GUARDED:
        response = request_path(client, path, headers={"Authorization": "Bearer wrong"})
        if path.startswith("/api/"):
            assert (response.status_code, list(response.json()["errors"])) == (401, ["authorization"])
        else:
            assert response.url.startswith("/sign-in/"), path


def test_a_session_cookie_is_not_accepted_by_the_api_or_without_a_csrf_token(desk):
    client = Client(enforce_csrf_checks=True)
    client.force_login(desk.user)
    assert request_path(client, "/api/v1/actions").status_code == 401
    assert request_path(client, "/actions").status_code == 403


def test_a_page_left_open_cannot_credit_work_to_the_next_person(desk, client):
    client.force_login(create_user("supervisor"))
    assert request_path(client, "/actions", headers={"X-Signed-In-As": str(desk.user.pk)}).status_code == 401


def test_a_viewer_sees_the_call_but_not_the_caller(desk, client):
    card = desk.open(caller_name="SECRET", caller_phone="SECRET", narrative="SECRET")
    desk.do("card.note", card=card, text="SECRET")
    desk.do("log.write", text="SECRET")
    desk.do("lookout.post", text="SECRET")
    desk.do("unit.duty", unit="E1", duty="out", reason="SECRET", crew="SECRET")
    add_list_rows("hazards", {"address": "12 Alder St", "text": "SECRET"})
    for user, path in ((create_user("viewer"), "/"), (desk.user, "/wall/")):
        client.force_login(user)
        page = client.get(path).text
        assert "12 Alder St" in page
        assert "SECRET" not in page
        assert "data-send" not in page
