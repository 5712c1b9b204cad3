import itertools

import pytest

from outages.procedures.diagnosis import diagnose
from outages.procedures.library import shipped
from outages.procedures.reading import read

CONDITIONS = ("receivers", "transmitters", "eoc_radio", "phones", "eoc_phones", "power")
# The published table: D is down, u is up, and a dot is either.
TABLE = {"I": "Duuuu.", "II": "uDuuu.", "III": "DDuuu.", "IV": "DDDuu.", "V": "DDDDu.", "VI": "DDDDDD"}


def found(name, *down):
    return diagnose(read(shipped()[name]), set(down))


@pytest.mark.parametrize("states", ["".join(each) for each in itertools.product("uD", repeat=6)])
def test_each_of_the_64_combinations_gives_its_level_or_the_nearest(states):
    findings = found("radio", *(name for name, state in zip(CONDITIONS, states, strict=True) if state == "D"))
    if "D" not in states:
        assert findings == []
        return
    distances = {
        level: sum(wanted not in (".", state) for wanted, state in zip(row, states, strict=True))
        for level, row in TABLE.items()
    }
    nearest = [level for level, distance in distances.items() if distance == min(distances.values())][-1]
    assert [(each.level.name, len(each.differences)) for each in findings] == [
        (f"Radio level {nearest}", distances[nearest])
    ]


def test_a_near_miss_says_how_it_differs():
    (finding,) = found("radio", "receivers", "eoc_radio")
    assert finding.level.name == "Radio level IV"
    assert finding.differences == ["Centre transmitters: down at this level, but not ticked"]


def test_a_disaster_has_its_own_level_five_and_separate_issues_all_match():
    assert found("radio", *CONDITIONS[:4], "disaster")[0].level.name == "Radio level V, disaster"
    assert [each.level.name for each in found("systems", "paging", "mdc")] == ["Paging lost", "MDCs lost"]
    assert found("trunked", "mdc") == []
