"""Everything that can be done to a card. docs/api.md lists each action's fields."""

from cards.actions import calls, corrections, units
from dispatchfallback.core.actions import register
from dispatchfallback.core.roles import Permission


def register_all() -> None:
    for name, form, apply in (
        ("card.open", calls.OpenForm, calls.open_card),
        ("card.note", calls.NoteForm, calls.add_note),
        ("card.close", calls.CloseForm, calls.close_card),
        ("card.reopen", calls.ReopenForm, calls.reopen_card),
        ("unit.dispatch", units.DispatchForm, units.dispatch),
        ("unit.stamp", units.StampForm, units.stamp),
        ("card.edit", corrections.EditForm, corrections.edit_field),
        ("time.correct", corrections.TimeForm, corrections.correct_time),
        ("note.strike", corrections.StrikeForm, corrections.strike_note),
        ("unit.remove", corrections.RemoveForm, corrections.remove_unit),
    ):
        register(name, Permission.WORK_CARDS, form, apply)
