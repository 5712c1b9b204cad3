import itertools

import pytest

from outages.procedures.diagnosis import diagnose
from outages.procedures.library import shipped
from outages.procedures.reading import read

CONDITIONS = ("receivers", "transmitters", "eoc_radio", "phones", "eoc_phones", "power")
# This is the published table of levels. D means down, u means up, and a dot means either.
TABLE = {"I": "Duuuu.", "II": "uDuuu.", "III": "DDuuu.", "IV": "DDDuu.", "V": "DDDDu.", "VI": "DDDDDD"}


def findings_for(name, *down):
    return diagnose(read(shipped()[name]), set(down))


@pytest.mark.parametrize("states", ["".join(each) for each in itertools.product("uD", repeat=6)])
def test_each_of_the_64_combinations_gives_its_level_or_the_nearest(states):
    findings = findings_for(
        "radio", *(name for name, state in zip(CONDITIONS, states, strict=True) if state == "D")
    )
    if "D" not in states:
        assert findings == []
        return
    distances = {
        level: sum(expected not in (".", state) for expected, state in zip(row, states, strict=True))
        for level, row in TABLE.items()
    }
    nearest = [level for level, distance in distances.items() if distance == min(distances.values())][-1]
    assert [(each.level.name, len(each.differences)) for each in findings] == [
        (f"Radio level {nearest}", distances[nearest])
    ]


def test_the_closest_level_says_how_it_differs():
    (finding,) = findings_for("radio", "receivers", "eoc_radio")
    assert finding.level.name == "Radio level IV"
    assert finding.differences == [
        "Dispatch center transmitters: down at this level, but you did not check it"
    ]


def test_a_disaster_has_its_own_level_five_and_separate_issues_all_match():
    assert findings_for("radio", *CONDITIONS[:4], "disaster")[0].level.name == "Radio level V, disaster"
    assert [each.level.name for each in findings_for("systems", "paging", "mdc")] == [
        "Paging lost",
        "MDCs lost",
    ]
    assert findings_for("trunked", "mdc") == []
