"""Creates the demonstration: an agency in the middle of an outage. All of its data is made up."""

import random
import uuid
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.core.management import CommandError

from dispatchfallback.core import administration, clock, hooks, journal
from dispatchfallback.core.actions import COMMAND_LINE, perform
from dispatchfallback.core.lists.kinds import Change
from dispatchfallback.core.models import Agency, User
from dispatchfallback.core.roles import Role
from dispatchfallback.core.views.sign_in import DEMO_PASSWORD
from outages.models import Failure, LevelChange

STREETS = ("Alder St", "Quarry Rd", "Lantern Ave", "Mill Race Dr", "Heron Ct", "Foundry St", "Orchard Way")
CALLERS = ("Dana Example", "Nguyễn Thị Mẫu", "Sam Sample", "José Ejemplo", "Pat Madeup", "")
# Each is a call type, a priority, a narrative and a disposition.
CALLS = (
    ("ALARM", "2", "Rear door alarm; keyholder is 20 minutes out", "FA"),
    ("COLLISION", "2", "Two vehicles, one lane blocked, no injuries", "RPT"),
    ("NOISE", "4", "Loud music from the upstairs apartment", "ADV"),
    ("ROBBERY", "1", "Just occurred. Gray hoodie, ran north", "RPT"),
    ("WELFARE CHECK", "3", "Neighbor not seen for two days", "NR"),
    ("MEDICAL", "1", "Chest pain, conscious and breathing", "TRN"),
    ("THEFT", "4", "Bicycle stolen from the porch overnight", "RPT"),
    ("DISTURBANCE", "2", "Yelling in the parking lot, no weapons seen", "ADV"),
)
DISPOSITIONS = {
    "FA": "False alarm",
    "NR": "No report",
    "RPT": "Report taken",
    "ADV": "Advised",
    "TRN": "Transported",
}
HAZARD_ADDRESS = "12 Alder St"
PATROLS = [f"{district}A{number}" for district in (1, 2) for number in range(10, 20)]
MEDICS = ["M1", "M2", "M3", "M4"]
STAFF = {
    "Morgan Example": "Supervisor",
    "Avery Sample": "Dispatcher",
    "Jordan Madeup": "Dispatcher",
    "Riley Ejemplo": "Dispatcher",
    "Casey Placeholder": "Call taker",
    "Quinn Specimen": "Call taker",
}
VOLUNTEERS = ("Ray Example", "Kit Sample", "Lou Madeup", "Terry Placeholder")
# The number of calls in each state.
CLOSED, ACTIVE, PENDING = 24, 9, 5
# Only this active call has a unit that is overdue for a status check. More would flood the board with alerts.
OVERDUE_CALL = CLOSED + 2
# Each is a made-up name, its own role, and the further roles that were chosen for it.
CONTACTS = (
    ("Robin Example", "Radio service", ""),
    ("Alex Sample", "Records", ""),
    ("Pat Madeup", "Chief of Police", "Chief; Management"),
    ("Lee Example", "Operations commander", "Management; Duty officer"),
    ("Sam Sample", "Communications supervisor", ""),
    ("Kim Madeup", "Watch commander", ""),
    ("Chris Example", "Facilities supervisor", "Equipment supervisor"),
    ("Dana Sample", "City electrician", "Signal technician"),
    ("Jo Madeup", "IT manager", "Technical staff"),
    ("Example Telephone", "Phone company", ""),
    ("Terry Sample", "Sheriff's captain", "Neighboring commanders"),
    ("Example County 911", "Partner center", "Associated PSAPs; Neighboring dispatch centers"),
    ("Sample Valley 911", "", "Associated PSAPs; Neighboring dispatch centers"),
    ("Madeup Fire District", "", "All agencies; Agency pagers"),
    ("Example Ambulance", "", "All agencies; Agency pagers"),
)


def instructions() -> list[str]:
    return [
        "This is a DEMONSTRATION with made-up data. Delete its data folder to start over.",
        f"Sign in with a button, or as one of {', '.join(Role.values)} (password: {DEMO_PASSWORD}).",
    ]


def prepare() -> None:
    """Create the demonstration's data in its own data folder, unless it is already there."""
    existing = Agency.if_set_up()
    if not settings.DEMO or (existing and not existing.is_demo):
        raise CommandError(f"{settings.DATA_DIR} is not a demonstration folder, so it was not changed.")
    if existing:
        return
    agency = Agency(name="Exampleton Dispatch", timezone="America/Chicago", site_prefix="X", is_demo=True)
    with journal.writing(), clock.for_agency(agency):
        administration.save_agency(agency=agency, actor=COMMAND_LINE)
        for role in Role:
            user = User(username=role.value, name=f"Made-up {role.label.lower()}", roles=[role.value])
            user.set_password(DEMO_PASSWORD)
            administration.save_account(user=user, actor=COMMAND_LINE)
        _fill_lists()
        _play_outage(User.objects.get(username=Role.DISPATCHER))


def _fill_lists() -> None:
    districts = ("North", "South")
    rows: dict[str, list[dict[str, Any]]] = {
        "units": [
            *(
                {
                    "call_sign": name,
                    "kind": "Patrol",
                    "discipline": "Police",
                    "district": districts[int(name[0]) - 1],
                }
                for name in PATROLS
            ),
            *({"call_sign": name, "kind": "Ambulance", "discipline": "EMS"} for name in MEDICS),
        ],
        "streets": [{"name": name, "district": districts[index % 2]} for index, name in enumerate(STREETS)],
        "call-types": [
            {"code": code, "priority": priority, "discipline": "EMS" if code == "MEDICAL" else "Police"}
            for code, priority, _, _ in (*CALLS, ("TRAFFIC STOP", "3", "", ""))
        ],
        "dispositions": [{"code": code, "description": meaning} for code, meaning in DISPOSITIONS.items()],
        "hazards": [{"address": HAZARD_ADDRESS, "text": "Guard dog loose in the yard"}],
        "contacts": [
            {
                "name": name,
                "role": role,
                "notify_as": notify_as,
                "phone": f"555-01{40 + index}",
                "email": f"{name.lower().replace(' ', '.')}@example.org",
            }
            for index, (name, role, notify_as) in enumerate(CONTACTS)
        ],
        "staff": [
            {
                "name": name,
                "job": job,
                "phone": f"555-01{60 + order}",
                "addresses": f"{name.split()[0].lower()}@example.org",
                "call_order": order,
            }
            for order, (name, job) in enumerate(STAFF.items(), start=1)
        ],
        "volunteers": [
            {
                "name": name,
                "phone": f"555-01{80 + number}",
                "addresses": f"{name.split()[0].lower()}@example.org",
                "call_sign": f"N0FAKE{number}",
                "identifier": f"Exampleton Ham {number}",
            }
            for number, name in enumerate(VOLUNTEERS, start=1)
        ],
    }
    for name, list_rows in rows.items():
        kind = hooks.lists[name]
        kind.save([Change(kind.key_of(row), None, kind.blank() | row) for row in list_rows], COMMAND_LINE)


def _play_outage(dispatcher: User) -> None:
    """Create the outage by performing the same actions that real users would."""
    rng, now = random.Random(7), clock.now()
    patrols, medics = list(PATROLS), list(MEDICS)

    def act(kind: str, at: datetime, user: User = dispatcher, **fields: Any) -> str:
        action = {"id": str(uuid.uuid4()), "type": kind, "at": at.isoformat(), **fields}
        return str(perform(action, user=user, position="Desk 1").get("card"))

    ages = [*range(36 + 4 * CLOSED, 36, -4), *range(10 + 2 * ACTIVE, 10, -2), *range(PENDING, 0, -1)]
    for index, minutes in enumerate(ages):
        call_type, priority, narrative, disposition = CALLS[index % len(CALLS)]
        at = now - timedelta(minutes=minutes, seconds=rng.randrange(60))
        caller = rng.choice(CALLERS)
        card = act(
            "card.open",
            at,
            location=HAZARD_ADDRESS
            if index in (8, len(ages) - 3)
            else f"{rng.randrange(10, 2400)} {rng.choice(STREETS)}",
            call_type=call_type,
            priority=priority,
            narrative=narrative,
            caller_name=caller,
            caller_phone=f"555-01{rng.randrange(100):02}" if caller else "",
        )
        if index >= CLOSED + ACTIVE:
            continue
        pool = medics if call_type == "MEDICAL" else patrols
        stamps = ["en_route", "arrived", *(["transporting", "at_hospital"] if pool is medics else [])]
        for _ in range(2 if priority in "12" else 1):
            unit, stamped_at = pool.pop(0), at + timedelta(seconds=rng.randrange(25, 70))
            act("unit.dispatch", stamped_at, card=card, unit=unit)
            is_overdue = index == OVERDUE_CALL
            for stamp in stamps if index < CLOSED else stamps[: 1 if is_overdue else 3]:
                stamped_at += timedelta(seconds=rng.randrange(40, 240))
                act("unit.stamp", stamped_at, card=card, unit=unit, stamp=stamp)
            if index < CLOSED:
                pool.append(unit)
            elif not is_overdue:
                act("unit.check", now, unit=unit)
        if index % 5 == 0:
            act("card.note", at + timedelta(minutes=3), card=card, text="Caller will meet the unit outside")
        if index < CLOSED:
            act(
                "card.close",
                at + timedelta(minutes=rng.randrange(19, 33)),
                card=card,
                disposition=disposition,
            )
    commander = User.objects.get(username=Role.COMMANDER)
    began = now - timedelta(minutes=ages[0] + 2)
    act("failure.declare", began, commander, procedure="cad", level="down")
    failure = Failure.objects.get().pk
    for item, state in (
        ("notify.commander", "reached"),
        ("notify.records", "tried"),
        ("steps.cards", "done"),
    ):
        act(
            "checklist.mark", began + timedelta(minutes=3), commander, failure=failure, item=item, state=state
        )
    act("failure.acknowledge", began, change=LevelChange.objects.get().pk)
    for name, state in zip(STAFF, ("arrived", "coming", "called"), strict=False):
        act("staff.call", now - timedelta(minutes=25), commander, name=name, state=state)
    act("relay.post", now - timedelta(minutes=20), relay="Hilltop", holder="Sgt Example", callback="555-0150")
    act("card.hand", now, card=card, to="Hilltop")
    act(
        "card.open",
        now - timedelta(minutes=2),
        stop="yes",
        unit=patrols[0],
        location="Quarry Rd / Foundry St",
        plate="4ABC123",
        vehicle="blue Honda Civic",
    )
    act("unit.busy", now - timedelta(minutes=12), unit=patrols[1], activity="Meal", place="Example Diner")
    act("report.next", now, number=f"{now:%y}-04417")
    act("unit.duty", now - timedelta(minutes=9), unit=patrols[-1], duty="out", reason="Flat tire")
    act(
        "lookout.post",
        now - timedelta(minutes=4),
        text="Robbery suspect: gray hoodie, on foot, north on Foundry St",
    )
