"""Registers the actions and hooks of the staff callback and of the volunteers."""

from dispatchfallback.core.roles import Permission
from outages import hooks
from outages.actions import register_actions
from outages.actions.work import OutageWork
from outages.notices import callback, callback_actions, roster_ties, volunteers, volunteers_actions


def register_all() -> None:
    register_actions(
        OutageWork,
        Permission.WORK_CARDS,
        [
            ("staff.call", callback_actions.CallBackForm, callback_actions.record_callback),
            ("staff.send", callback_actions.SendForm, callback_actions.send),
            ("volunteer.call", volunteers_actions.ReplyForm, volunteers_actions.record_reply),
            ("volunteer.check_in", volunteers_actions.ShiftForm, volunteers_actions.check_in),
            ("volunteer.change", volunteers_actions.ShiftForm, volunteers_actions.change_shift),
            ("volunteer.log", volunteers_actions.ActivityForm, volunteers_actions.record_activity),
            ("volunteer.check_out", volunteers_actions.CheckOutForm, volunteers_actions.check_out),
            ("volunteer.check_out_all", volunteers_actions.CheckOutAllForm, volunteers_actions.check_out_all),
        ],
    )
    hooks.role_members.register(volunteers.ROLE, volunteers.as_contacts)
    hooks.loose_ends.register("staff on the way", callback.describe_on_the_way)
    hooks.loose_ends.register("volunteers on duty", volunteers.describe_on_duty)
    for name, tie in roster_ties.TIES.items():
        hooks.ties.register(name, tie)
