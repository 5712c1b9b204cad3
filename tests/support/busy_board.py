"""A made-up busy shift: 140 units, 20 pending calls and 40 active ones."""

import random

POLICE = [f"{area}A{number}" for area in (1, 2, 3, 4) for number in range(10, 36)]
MEDICS = [f"M{number}" for number in range(1, 17)]
FIRE = [*(f"E{number}" for number in range(1, 15)), *(f"T{number}" for number in range(1, 7))]
STREETS = ("Alder St", "Quarry Rd", "Lantern Ave", "Mill Race Dr", "Heron Ct", "Foundry St", "Orchard Way")
CALLS = (
    ("ALARM", "2", "Police", "Rear door, keyholder 20 minutes away"),
    ("COLLISION", "2", "Police", "Two cars, one lane blocked"),
    ("NOISE", "4", "Police", "Loud music upstairs"),
    ("ROBBERY", "1", "Police", "Gun seen, gray hoodie, ran north"),
    ("WELFARE CHECK", "3", "Police", "Neighbor not seen for two days"),
    ("MEDICAL", "1", "EMS", "Chest pain, conscious and breathing"),
    ("THEFT", "3", "Police", "Bicycle taken overnight"),
    ("DISTURBANCE", "2", "Police", "Shouting in the parking lot"),
)
HAZARDOUS = "12 Alder St"


def fill_lists(site):
    units = [
        *(f"{name},Patrol,Police,{'North' if name < '3' else 'South'}" for name in POLICE),
        *(f"{name},Ambulance,EMS," for name in MEDICS),
        *(f"{name},{'Engine' if name < 'T' else 'Truck'},Fire," for name in FIRE),
    ]
    types = [",".join(call[:3]) for call in (*CALLS, ("TRAFFIC STOP", "3", "Police"))]
    streets = [f"{name},{('North', 'South')[index % 2]}" for index, name in enumerate(STREETS)]
    site.load("units", "\n".join(["unit,kind,discipline,district", *units]))
    site.load("call-types", "\n".join(["code,priority,discipline", *types]))
    site.load("streets", "\n".join(["name,district", *streets]))
    site.load("dispositions", "code,description\nRPT,Report taken\nADV,Advised\nFA,False alarm\nARR,Arrest")
    site.load("hazards", f"address,hazard\n{HAZARDOUS},Resident has threatened officers")


def play(server, pending=20, active=40):
    """Log the calls, none of which is overdue at first. Returns the pending cards and the active ones."""
    rng = random.Random(10)
    police, medics, cards = rng.sample(POLICE, len(POLICE)), list(MEDICS), []
    server.do("failure.declare", procedure="cad", level="down", time="-134")
    for index in range(active + pending):
        kind, priority, discipline, story = CALLS[index % len(CALLS)]
        is_active = index < active
        card = server.open(
            HAZARDOUS if index == active + 3 else f"{rng.randrange(10, 2000)} {rng.choice(STREETS)}",
            call_type=kind,
            narrative=story,
            caller_name="Pat Madeup",
            caller_phone=f"555-01{index % 100:02}",
            time=f"-{rng.randrange(3, 40)}" if is_active else "",
        )
        cards.append(card)
        for _ in range((2 if priority in "12" else 1) if is_active else 0):
            unit = (medics if discipline == "EMS" else police).pop(0)
            server.dispatch(card, unit, time="-2")
            server.stamp(card, unit, rng.choice(["en_route", "arrived", "arrived"]), time="-1")
    return cards[active:], cards[:active]
