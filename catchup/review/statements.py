"""The parts of the report that people write: the cause, and the supervisor's account."""

from dataclasses import dataclass

from catchup.models import Statement
from catchup.review.tables import Section, lines_text
from dispatchfallback.core import clock
from dispatchfallback.core.models import User
from outages.models import Outage

_NOT_WRITTEN = {
    Statement.Part.CAUSE: "The cause has not been written yet.",
    Statement.Part.ACCOUNT: "No supervisor has written an account yet.",
}


def person_text(username: str) -> str:
    """Return a user's full name with the user name that the journal has, such as `Pat Example (pat)`."""
    name = User.objects.filter(username=username).values_list("name", flat=True).first()
    return f"{name} ({username})" if name else username


@dataclass
class WrittenPart:
    """The cause or the account, with every version of it, oldest first."""

    part: Statement.Part
    versions: list[Statement]

    @property
    def title(self) -> str:
        return self.part.label

    @property
    def action_type(self) -> str:
        return f"review.{self.part.value}"

    @property
    def version(self) -> int:
        return self.versions[-1].version if self.versions else 0

    @property
    def text(self) -> str:
        return self.versions[-1].text if self.versions else ""

    @property
    def byline(self) -> str:
        """Who wrote it and when, or that nobody has."""
        if not self.versions:
            return _NOT_WRITTEN[self.part]
        first, last = self.versions[0], self.versions[-1]
        written = f"Written by {person_text(first.username)}, {clock.full_text(first.at)}."
        if last is first:
            return written
        return (
            f"{written} Version {last.version} by {person_text(last.username)}, {clock.full_text(last.at)}."
        )


def parts_of(outage: Outage) -> list[WrittenPart]:
    versions = list(outage.statements.all())
    return [WrittenPart(part, [each for each in versions if each.part == part]) for part in Statement.Part]


def earlier_versions(parts: list[WrittenPart]) -> list[Section]:
    """Return a section with the wording that was replaced, if there is any."""
    rows = [
        (
            f"{part.title}, version {each.version}",
            lines_text(each.username, clock.full_text(each.at)),
            each.text,
        )
        for part in parts
        for each in part.versions[:-1]
    ]
    columns = (("Part", 1.8), ("Written by", 2), ("Text", 6.5))
    return [Section("Earlier versions of the cause and the account", columns, rows)] if rows else []
