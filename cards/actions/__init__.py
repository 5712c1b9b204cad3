"""Everything that a dispatcher can do. docs/api.md lists each action's fields."""

from collections.abc import Callable
from functools import partial

from cards.actions import calls, corrections, duty, links, lookouts, numbers, undo, units
from cards.actions.work import Work
from dispatchfallback.core.actions import Action, Outcome, register
from dispatchfallback.core.roles import Permission


def register_all() -> None:
    for name, form, do in (
        ("card.open", calls.OpenForm, calls.open_card),
        ("card.carry", calls.CarryForm, calls.carry_over),
        ("card.note", calls.NoteForm, calls.add_note),
        ("card.close", calls.CloseForm, calls.close_card),
        ("card.reopen", calls.ReopenForm, calls.reopen_card),
        ("card.link", links.PairForm, links.link),
        ("card.attach", links.PairForm, links.attach),
        ("card.unlink", links.PairForm, links.unlink),
        ("unit.dispatch", units.DispatchForm, units.dispatch),
        ("unit.stamp", units.StampForm, units.stamp),
        ("unit.primary", units.PrimaryForm, units.name_primary),
        ("unit.duty", duty.DutyForm, duty.set_duty),
        ("timer.acknowledge", units.AcknowledgeForm, units.acknowledge),
        ("report.next", numbers.NextForm, numbers.set_next),
        ("report.issue", numbers.IssueForm, numbers.issue),
        ("lookout.post", lookouts.PostForm, lookouts.post),
        ("lookout.cancel", lookouts.CancelForm, lookouts.cancel),
        ("card.edit", corrections.EditForm, corrections.edit_field),
        ("time.correct", corrections.TimeForm, corrections.correct_time),
        ("note.strike", corrections.StrikeForm, corrections.strike_note),
        ("unit.remove", corrections.RemoveForm, corrections.remove_unit),
        ("undo", undo.UndoForm, undo.undo),
    ):
        register(name, Permission.WORK_CARDS, form, partial(_apply, do))


def _apply(do: Callable[[Work], None], action: Action) -> Outcome:
    work = Work(action)
    do(work)
    return work.finish()
