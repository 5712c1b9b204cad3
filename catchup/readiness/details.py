"""The local details of all the procedures in use, as one list of questions."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from catchup.models import UnusedDetail
from dispatchfallback.core import journal
from dispatchfallback.core.actions import Action, Actor, Outcome, record
from dispatchfallback.core.changes import Change
from outages.procedures import editing, library
from outages.procedures.definitions import Procedure
from outages.procedures.reading import DETAILS_FOR_SIGNALS


@dataclass
class Question:
    """A detail that is asked once, for every procedure that has it."""

    name: str
    label: str
    procedures: list[Procedure] = field(default_factory=list)
    unused_in: set[str] = field(default_factory=set)
    """The ids of the procedures in which someone has marked it as not applying."""

    @property
    def key(self) -> str:
        return f"{self.procedures[0].id}.{self.name}"

    @property
    def value(self) -> str:
        return next(filter(None, (each.details[self.name].value for each in self.procedures)), "")

    @property
    def is_required(self) -> bool:
        """Whether the console's signals use it, so that it can never be blank."""
        return self.name in DETAILS_FOR_SIGNALS and any(each.signals for each in self.procedures)

    @property
    def is_unused(self) -> bool:
        return not self.value and bool(self.unused_in)

    @property
    def is_open(self) -> bool:
        """Whether any procedure still lacks an answer, even if another procedure has one."""
        return any(
            not each.details[self.name].value and each.id not in self.unused_in for each in self.procedures
        )

    def fits(self, procedure: Procedure, name: str) -> bool:
        """Whether this is also the procedure's question. Two different answers are kept apart."""
        if name != self.name:
            return False
        detail = procedure.details[name]
        # The built-in procedures mean one thing by a name, even where an older copy words its label
        # differently. An agency's own procedure may mean something else.
        are_built_in = {procedure.id, self.procedures[0].id} <= library.shipped().keys()
        agrees = not (detail.value and self.value) or detail.value == self.value
        return agrees and (are_built_in or detail.label == self.label)


class Answer(NamedTuple):
    question: Question
    value: str
    is_unused: bool


def unused() -> set[tuple[str, str]]:
    return set(UnusedDetail.objects.values_list("procedure", "name"))


def questions(entries: Mapping[str, library.Entry]) -> list[Question]:
    """Return the questions of the procedures that are turned on, in the procedures' order."""
    marked = unused()
    found: list[Question] = []
    for procedure in (entry.procedure for entry in entries.values() if entry.enabled):
        for name, detail in procedure.details.items():
            question = next((each for each in found if each.fits(procedure, name)), None)
            if question is None:
                found.append(question := Question(name, detail.label))
            question.procedures.append(procedure)
            if (procedure.id, name) in marked:
                question.unused_in.add(procedure.id)
    return found


def save(answers: list[Answer], *, actor: Actor) -> None:
    """Store each answer in every procedure that asks for it. If one is refused, nothing is stored."""
    procedures = {each.id: each for answer in answers for each in answer.question.procedures}
    with journal.writing():
        for procedure in procedures.values():
            own = [answer for answer in answers if procedure in answer.question.procedures]
            source = editing.with_details(procedure.source, {each.question.name: each.value for each in own})
            if source != procedure.source:
                library.save(source, actor=actor, replacing=procedure.source)
            _save_unused(procedure, {each.question.name: each.is_unused for each in own}, actor)


def _save_unused(procedure: Procedure, wanted: dict[str, bool], actor: Actor) -> None:
    rows = UnusedDetail.objects.filter(procedure=procedure.id)
    before = set(rows.values_list("name", flat=True))
    after = {name for name in before | wanted.keys() if wanted.get(name, True)}

    def apply(action: Action) -> Outcome:
        rows.exclude(name__in=after).delete()
        UnusedDetail.objects.bulk_create(
            UnusedDetail(procedure=procedure.id, name=name) for name in sorted(after - before)
        )
        return Outcome(changes=[Change(what="unused details", was=sorted(before), value=sorted(after))])

    if after != before:
        record(Action(type="readiness.details", actor=actor, sent={"procedure": procedure.id}), apply)
