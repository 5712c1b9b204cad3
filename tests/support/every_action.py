"""A made-up half hour that uses every type of action."""

from cards import queries
from tests.support.desk import Desk, action, add_list_rows


def play_every_action(desk):
    """Yield each action's type and sequence number once it is stored."""
    sent, answers = [], []

    def do(kind, /, **fields):
        sent.append(action(kind, **fields))
        answer = desk.send(sent[-1])
        yield kind, answer["seq"]
        answers.append(answer)
        return answer.get("card")

    yield from do("drill.start", scenario="police", speed=0)
    drill = answers[-1]["outage"]
    yield from do("drill.speed", speed=0)
    yield from do("card.open", location="Drill St", outage=drill)
    yield from do("staff.call", name="Pat Madeup", state="open", outage=drill)
    yield from do("staff.send", report_to="the station", outage=drill)
    yield from do("drill.end")
    yield from do("outage.plan", planned_for="2069-01-01 0200")
    yield from do("outage.end")
    yield from do("review.recommend", outage=drill, text="Buy pencils", owner="Sam Sample")
    yield from do("review.cause", outage=drill, text="A backhoe cut the fiber.")
    yield from do("review.account", outage=drill, text="We were on cards in two minutes.")
    yield from do("review.sign", outage=drill)
    alarm = yield from do("card.open", location="12 Alder St", call_type="ALARM", priority="3")
    crash = yield from do("card.open", location="Quarry Rd", priority="1", narrative="Two cars")
    paper = yield from do("card.open", location="9 Heron Ct", priority="3", time="-30")
    yield from do("card.edit", card=alarm, field="priority", was="3", value="0")
    yield from do("card.note", card=alarm, text="Keyholder is coming")
    yield from do("note.strike", card=alarm, note=desk.card(alarm)["notes"][0]["id"])
    for unit in ("E10", "E2", "M1", "TYPO"):
        yield from do("unit.dispatch", card=alarm, unit=unit)
    yield from do("unit.remove", card=alarm, unit="TYPO")
    for stamp in ("en_route", "arrived", "transporting", "at_hospital"):
        yield from do("unit.stamp", card=alarm, unit="M1", stamp=stamp)
    yield from do("unit.dispatch", card=crash, unit="E2", busy="reassign")
    yield from do("unit.dispatch", card=crash, unit="E10", busy="stack")
    was = desk.card(crash)["received"]
    yield from do("time.correct", card=crash, stamp="received", was=was, value="-45")
    yield from do("card.close", card=alarm, disposition="FALSE ALARM")
    was = desk.times(alarm, "cleared")[-1]
    yield from do("time.correct", card=alarm, unit="M1", stamp="cleared", was=was, value=None)
    yield from do("card.reopen", card=alarm)
    yield from do("unit.stamp", card=crash, unit="E2", stamp="cleared")
    yield from do("unit.stamp", card=crash, unit="E10", stamp="cleared", disposition="REPORT")
    yield from do("card.close", card=paper)
    yield from do("undo", action=sent[-1]["id"])
    yield from do("timer.acknowledge", card=paper)
    own = yield from do("card.open", location="Foundry St", unit="E3")
    yield from do("timer.acknowledge", card=own, unit="E3")
    carried = yield from do(
        "card.carry", cad_number="881", location="Mill Rd", units="E4, E5", status="arrived"
    )
    yield from do("unit.primary", card=carried, unit="E5")
    yield from do("report.issue", card=carried)
    yield from do("report.next", number="26-00100")
    yield from do("report.issue", card=own)
    yield from do("card.link", card=own, other=carried)
    yield from do("card.attach", card=paper, other=own)
    yield from do("card.unlink", card=own, other=paper)
    for duty in ("on", "out", "off"):
        yield from do("unit.duty", unit="E6", duty=duty, district="North")
    yield from do("unit.duty", unit="E3", duty="off")
    yield from do("lookout.post", text="Gray van")
    yield from do("lookout.post", text="Red bicycle")
    yield from do("lookout.cancel", lookout=sent[-2]["id"])

    yield from do("unit.busy", unit="E8", activity="Meal", place="Joe's Diner", minutes=30)
    yield from do("unit.check", unit="E8")
    yield from do("unit.available", unit="E8")
    stop = yield from do("card.open", location="Main St", unit="E8", stop="yes", plate="4ABC123")
    yield from do("unit.join", card=stop, unit="E9", status="arrived")
    yield from do("unit.move", unit="E9", place="Rear alley")
    yield from do("unit.emergency", unit="E9")
    yield from do("unit.emergency", unit="E9", over="yes")
    yield from do("involved.save", card=stop, kind="person", role="Driver", name="Lee Madeup")
    yield from do("involved.save", card=stop, kind="tow", company="Wrong Towing")
    yield from do("involved.remove", card=stop, entry=sent[-1]["id"])
    trip = {"destination": "County Jail", "mileage": "48213"}
    yield from do("unit.stamp", card=stop, unit="E8", stamp="transporting", **trip)
    yield from do("unit.transport", card=stop, unit="E8", end_mileage="48220")
    yield from do("card.edit", card=stop, field="location", was="Main St", value="Main St / 3rd St")
    yield from do("alert.resolve", card=stop, kind="changed")
    on_hold = yield from do("card.open", location="Pier Rd", incomplete="yes")
    yield from do("shift.hand_over", to="Pat Madeup", note="The generator is low", unsent=0)
    yield from do("card.complete", card=on_hold)
    yield from do("card.cancel", card=on_hold, reason="The caller called back")

    yield from do("failure.declare", procedure="radio", level="1")
    failure, change = answers[-1]["failure"], answers[-1]["change"]
    yield from do("failure.acknowledge", change=change)
    yield from do("failure.backdate", failure=failure, time="-20")
    yield from do("checklist.answer", failure=failure, question="eoc_works", answer="yes")
    yield from do("checklist.mark", failure=failure, item="notify.radio_service", state="reached")
    yield from do("post.fill", name="Phone operator", holder="Sam Sample")
    yield from do("staff.call", name="Pat Madeup", state="coming")
    yield from do("volunteer.call", name="Ray Example", state="coming")
    yield from do("volunteer.check_in", name="Ray Example")
    yield from do("volunteer.check_in", name="Kit Sample", identifier="ARES 7")
    yield from do("volunteer.change", name="Ray Example", task="Hospital")
    yield from do("volunteer.log", name="Ray Example", text="Passed two messages")
    yield from do("volunteer.check_out", name="Ray Example")
    yield from do("volunteer.check_out_all")
    yield from do("log.write", text="Generator is running")
    yield from do("relay.post", relay="Hilltop", holder="Sgt Example", callback="555-0150")
    urgent = yield from do("card.open", location="Bank St", priority="1")
    yield from do("card.divert", card=urgent, diverted="yes")
    yield from do("card.broadcast", card=urgent)
    yield from do("card.end_broadcast", card=urgent)
    yield from do("card.broadcast", card=urgent)
    yield from do("card.answer", card=urgent, unit="E7", location="Mill Rd")
    yield from do("card.hand", card=urgent, to="Hilltop")
    yield from do("card.receive", card=urgent)
    yield from do("unit.dispatch", card=urgent, unit="E7", relay="Hilltop")
    yield from do("unit.stamp", card=urgent, unit="E7", stamp="arrived")
    yield from do("failure.declare", procedure="channels", level="split")
    yield from do("notice.send", failure=answers[-1]["failure"])
    yield from do("unit.duty", unit="E7", channel="channel 2")
    yield from do("signal.start", card=urgent)
    signal = sent[-1]["id"]
    yield from do("signal.read", signal=signal, script="start")
    yield from do("signal.lift", signal=signal, unit="E7")
    yield from do("card.hand", card=urgent, to="Dispatch")
    yield from do("relay.stand_down", relay="Hilltop")
    yield from do("roll.start")
    yield from do("roll.mark", unit="E2", result="not_heard", sent="E10")
    yield from do("failure.restore", failure=failure)

    yield from do("blank.print", count=3)
    yield from do("blank.account", first="1", reason="Spoiled")
    rows = '[{"unit": "TYPO", "dispatched": "0101", "arrived": "0105", "cleared": "0109"}]'
    written = yield from do(
        "card.paper", blank="2", date="2026-03-01", received="0100", units=rows, closed="0110"
    )
    yield from do("unit.rename", card=written, unit="TYPO", value="E1")
    yield from do("cad.back")
    yield from do("entry.take", desk="one")
    yield from do("entry.release", desk="one", card=written)
    yield from do("entry.take", desk="two")
    yield from do("entry.accept", card=written, flag="Closed with no disposition.", reason="Not recorded")
    yield from do("entry.done", desk="two", card=written, cad_number="900")
    yield from do("entry.take_back", card=written)
    yield from do("entry.excuse", card=written, reason="Not a call")
    yield from do("batch.freeze", count=2)
    yield from do("batch.withdraw", batch=1)
    yield from do("batch.freeze", count=4)
    yield from do("batch.confirm", batch=2)
    yield from do("entry.excuse_all", reason="Already in CAD")
    yield from do("failure.declare", procedure="cad", level="down")

    # A real server would add the page's result to the journal at a moment of its own.
    if isinstance(desk, Desk):
        add_list_rows("contacts", {"name": "Dee Madeup", "role": "Records"})
        cad = answers[-1]["failure"]
        yield from do("notice.reach", failure=cad, item="notify.records", member="Dee Madeup")
        paged = yield from do("card.open", location="3 Pager Way")
        yield from do("unit.dispatch", card=paged, unit="P1")
        call_sign = queries.find(paged).units[0].call_sign
        add_list_rows("units", {"call_sign": call_sign, "pager": "p1@example.org"})
        yield from do("unit.page", card=paged, unit="P1")
        yield from do("card.cancel", card=paged)
