"""Everything that can be done to cards and units. docs/api.md lists each action's fields."""

from cards.actions import (
    calls,
    corrections,
    drills,
    duty,
    handoffs,
    links,
    lookouts,
    numbers,
    restores,
    roll_calls,
    signals,
    undo,
    units,
)
from cards.actions.work import Work
from dispatchfallback.core.roles import Permission
from outages.actions import offer


def register_all() -> None:
    offer(
        Work,
        Permission.WORK_CARDS,
        [
            ("card.open", calls.OpenForm, calls.open_card),
            ("card.carry", calls.CarryForm, calls.carry_over),
            ("card.note", calls.NoteForm, calls.add_note),
            ("card.close", calls.CloseForm, calls.close_card),
            ("card.reopen", calls.ReopenForm, calls.reopen_card),
            ("card.link", links.PairForm, links.link),
            ("card.attach", links.PairForm, links.attach),
            ("card.unlink", links.PairForm, links.unlink),
            ("card.hand", handoffs.HandForm, handoffs.hand),
            ("card.receive", handoffs.ReceiveForm, handoffs.receive),
            ("card.divert", handoffs.DivertForm, handoffs.mark_diverted),
            ("card.broadcast", signals.NoUnitsForm, signals.broadcast_no_units),
            ("unit.dispatch", units.DispatchForm, units.dispatch),
            ("unit.stamp", units.StampForm, units.stamp),
            ("unit.primary", units.PrimaryForm, units.name_primary),
            ("unit.duty", duty.DutyForm, duty.set_duty),
            ("timer.acknowledge", units.AcknowledgeForm, units.acknowledge),
            ("report.next", numbers.NextForm, numbers.set_next),
            ("report.issue", numbers.IssueForm, numbers.issue),
            ("lookout.post", lookouts.PostForm, lookouts.post),
            ("lookout.cancel", lookouts.CancelForm, lookouts.cancel),
            ("relay.post", handoffs.PostForm, handoffs.post_relay),
            ("relay.stand_down", handoffs.StandDownForm, handoffs.stand_down),
            ("roll.start", roll_calls.StartForm, roll_calls.start),
            ("roll.mark", roll_calls.MarkForm, roll_calls.mark),
            ("signal.start", signals.StartForm, signals.start),
            ("signal.lift", signals.LiftForm, signals.lift),
            ("signal.read", signals.ReadForm, signals.mark_read),
            ("card.edit", corrections.EditForm, corrections.edit_field),
            ("time.correct", corrections.TimeForm, corrections.correct_time),
            ("note.strike", corrections.StrikeForm, corrections.strike_note),
            ("unit.remove", corrections.RemoveForm, corrections.remove_unit),
            ("unit.rename", corrections.RenameForm, corrections.rename_unit),
            ("undo", undo.UndoForm, undo.undo),
        ],
    )
    offer(
        Work,
        Permission.COMMAND,
        [
            ("report.resume", restores.ResumeForm, restores.resume),
            ("drill.start", drills.StartForm, drills.start),
            ("drill.speed", drills.SpeedForm, drills.set_speed),
        ],
    )
