"""Everything that a release offered to other programs is still offered."""

import pytest

from dispatchfallback.released import TABLE_FILE
from dispatchfallback.released.table import AliasTable
from tests.released import FOLDER, SNAPSHOTS, comparing, snapshots
from tests.released.snapshots import ROOT

pytestmark = pytest.mark.once
every_release = pytest.mark.parametrize("version", SNAPSHOTS)


def fail_on(problems, version, advice):
    if problems:
        heading = f"A program written for release {version} would break:"
        pytest.fail("\n".join([heading, *(f"  {problem}" for problem in problems), advice]), pytrace=False)


@every_release
def test_every_released_python_name_and_parameter_still_works(version):
    result = snapshots.ask(ROOT, "python_names", SNAPSHOTS[version]["python_names"])
    gone = [f"{module}.{name}".rstrip(".") + " has gone." for module, name in result["gone"]]
    fail_on(
        gone + result["changed"],
        version,
        "If you renamed or moved one of these, add an alias to dispatchfallback/released/names.toml. The "
        "comment at the top of that file shows how. Put a new parameter last, and give it a default.",
    )


@every_release
def test_every_released_command_route_action_and_export_still_works(version):
    fail_on(
        comparing.differences(SNAPSHOTS[version], snapshots.ask(ROOT, "interfaces")),
        version,
        "Keep the released form beside the new one: give a flag a second spelling, or a view a second route. "
        "Make a new field or flag optional, and put a new CSV column last.",
    )


def test_no_module_has_taken_the_released_name_of_another():
    table = AliasTable.parse(TABLE_FILE.read_text(encoding="utf-8"))
    paths = [ROOT.joinpath(*name.split(".")) for name in table.modules]
    files = [file for path in paths for file in (path.with_suffix(".py"), path / "__init__.py")]
    assert [file for file in files if file.exists()] == []


def test_the_first_release_has_a_snapshot():
    assert SNAPSHOTS["0.1"]["commit"] == "42146cdcebea71a45af3c86997103aef87754f6e"


@pytest.mark.slow
@every_release
def test_the_snapshot_is_what_the_released_commit_offers(version):
    commit = SNAPSHOTS[version]["commit"]
    if not snapshots.has_commit(commit):
        pytest.skip("This copy of the project does not have the released commit.")
    stored = (FOLDER / f"{version}.json").read_text(encoding="utf-8")
    assert snapshots.as_text(snapshots.take(commit)) == stored
