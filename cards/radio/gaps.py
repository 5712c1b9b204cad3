"""Finds and fills the gaps in a signal's script, so that none is logged with a word missing.

A gap is a local detail that was blank when the script was written, or the address in a script that version
0.1 stored. Other square brackets were typed by someone, and are left alone.
"""

import json
from collections.abc import Mapping

from dispatchfallback.core.actions import Invalid
from outages.procedures import library, radio_scripts
from outages.procedures.definitions import Procedure
from outages.procedures.reading import read


class Gaps:
    def __init__(self, radio: Procedure | None, script: str) -> None:
        self._script = script
        self._marks: dict[str, str] = {}
        self.questions: dict[str, str] = {}
        """What to ask for each gap, by the placeholder's name."""
        # A signal stays in effect even if its procedure is turned off.
        details = (radio or read(library.shipped()[radio_scripts.SHIPPED_IN])).details
        labels = {name: detail.label for name, detail in details.items()} | {"location": "Location"}
        for name, label in labels.items():
            if (mark := f"[{label.split(',')[0].lower()}]") not in self._script:
                continue
            if name in details and details[name].value:
                self._script = self._script.replace(mark, details[name].value)
            else:
                self._marks[name], self.questions[name] = mark, label

    @property
    def as_json(self) -> str:
        """The questions for a button's `data-asks`, or an empty string if there are none."""
        return json.dumps(self.questions) if self.questions else ""

    def filled(self, answers: Mapping[str, str]) -> str:
        """Return the words that were broadcast, or refuse if a gap has no answer."""
        if missing := [label for name, label in self.questions.items() if not answers.get(name)]:
            raise Invalid(
                {"answers": [f"The script has a gap. Fill in this first: {label}." for label in missing]}
            )
        script = self._script
        for name, mark in self._marks.items():
            script = script.replace(mark, answers[name])
        return script
