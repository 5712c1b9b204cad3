from dataclasses import asdict

from catchup.cad.profiles import Profile
from catchup.models import StoredProfile
from dispatchfallback.core.actions import Action, Actor, Outcome, record
from dispatchfallback.core.live.feeds import REDRAW


def save_profile(profile: Profile, *, actor: Actor) -> None:
    def apply(action: Action) -> Outcome:
        before, after = asdict(StoredProfile.current()), asdict(profile)
        StoredProfile.objects.update_or_create(pk=1, defaults={"settings": after})
        changes = [
            {"what": key, "was": before[key], "value": value}
            for key, value in after.items()
            if value != before[key]
        ]
        return Outcome(changes=changes, subjects={REDRAW})

    record(Action(type="profile.save", actor=actor), apply)
