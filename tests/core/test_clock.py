"""Dates follow the agency's date order wherever a person sees them."""

import io
import json
from datetime import datetime

import pytest
from django.core.management import call_command
from django.template import Context, Template

from dispatchfallback.core import clock, hooks
from dispatchfallback.core.commands import DataCommand
from dispatchfallback.core.live import hub, periodic_tasks
from dispatchfallback.core.live.feeds import Audience, Feed, Part
from dispatchfallback.core.live.screens import Screen
from dispatchfallback.core.models import AccessEvent, Agency
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.times.typed import read_typed

# This is still December 23 in the agency's time zone.
MOMENT = datetime.fromisoformat("2026-12-24T02:32:07Z")
DAYS = {"mdy": "Dec 23, 2026", "dmy": "23 Dec 2026"}


@pytest.fixture(params=DAYS)
def order(request, agency):
    """Save each date order in the agency's settings, without making it the current one."""
    agency.date_order = request.param
    agency.save()
    return request.param


def test_every_date_format_follows_the_order_and_makes_no_query(agency, order, django_assert_num_queries):
    template = Template("{{ at|short_day_text }} / {{ at|day_text }} / {{ at|full_text }}")
    short = {"mdy": "Dec 23", "dmy": "23 Dec"}[order]
    with django_assert_num_queries(0), clock.for_agency(agency):
        assert template.render(Context({"at": MOMENT})) == f"{short} / {DAYS[order]} / {DAYS[order]} 18:32:07"
        assert clock.text_beside(MOMENT, MOMENT.replace(day=1)) == f"{DAYS[order]} 18:32:07"


def test_a_date_and_time_can_be_typed_back_as_shown(agency, order):
    with clock.for_agency(agency):
        text = clock.full_text(MOMENT)
    assert read_typed(text, now=MOMENT, zone=agency.zone, date_order=order).instant == MOMENT


def test_exports_put_the_day_first_in_either_order(agency, order):
    with clock.for_agency(agency):
        with clock.for_export():
            assert clock.full_text(MOMENT) == "23 Dec 2026 18:32:07"
        assert clock.day_text(MOMENT) == DAYS[order]


def test_a_page_shows_dates_in_the_order(chief, client, order):
    AccessEvent.objects.create(at=MOMENT, text="Signed in")
    client.force_login(chief.user)
    assert f"{DAYS[order]} 18:32:07" in client.get("/access-log/").text


@pytest.mark.parametrize("path", ["/", "/wall/", "/offline/board/", "/sign-in/", "/nowhere"])
def test_every_page_gives_the_order_to_browser_code(desk, client, order, path):
    client.force_login(desk.user)
    assert f'data-date-order="{order}"' in client.get(path).text


def test_a_request_reads_the_agency_only_once_for_the_zone_and_the_order(
    client, order, django_assert_num_queries
):
    with django_assert_num_queries(1):
        assert f'data-date-order="{order}"' in client.get("/nowhere").text


def test_the_order_does_not_stay_on_the_thread_after_a_request_or_an_error(agency, client):
    Agency.objects.update(date_order="dmy")
    assert 'data-date-order="dmy"' in client.get("/sign-in/").text
    assert clock.date_order() == "mdy"
    with pytest.raises(KeyError), clock.for_agency(Agency.current()):
        raise KeyError
    assert clock.date_order() == "mdy"


def test_a_command_shows_dates_in_the_order(order):
    class PrintDay(DataCommand):
        def handle(self, *args, **options):
            return clock.day_text(MOMENT)

    assert call_command(PrintDay(), stdout=io.StringIO()) == DAYS[order]


def test_a_periodic_task_shows_dates_in_the_order(order, monkeypatch):
    days = []
    monkeypatch.setattr(hooks, "periodic_tasks", {"day": lambda: days.append(clock.day_text(MOMENT))})
    periodic_tasks._run_each(set())
    assert days == [DAYS[order]]


def test_the_live_feed_shows_dates_in_the_order(desk, order):
    feed = Feed(Permission.WATCH_BOARD, (lambda *_: [Part("day", "days", html=clock.day_text(MOMENT))],))
    screen = Screen(feed=feed, audience=Audience(), user=desk.user, session_key=None, seq=None, heard=0)
    _, frames = hub._read([screen], beat=False)
    assert [part["html"] for part in json.loads(frames[screen])["parts"]] == [DAYS[order]]
