"""Saves the agency's CAD profile, and records the change in the journal."""

from dataclasses import asdict

from catchup.cad.profiles import Profile
from catchup.models import StoredProfile
from dispatchfallback.core.actions import Action, Actor, Outcome, record
from dispatchfallback.core.administration import differences
from dispatchfallback.core.live.feeds import REDRAW


def save_profile(profile: Profile, *, actor: Actor) -> None:
    def apply(action: Action) -> Outcome:
        settings = asdict(profile)
        changes = differences(StoredProfile.current(), profile, tuple(settings))
        StoredProfile.objects.update_or_create(pk=1, defaults={"settings": settings})
        return Outcome(changes=changes, subjects={REDRAW})

    record(Action(type="profile.save", actor=actor), apply)
