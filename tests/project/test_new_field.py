"""CONTRIBUTING.md's recipe for a new field, followed in a copy of the project."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support.site import ROOT

DECLARATION = """    CardField(name="made_up_detail", label="Caller's detail", limit=80),\n"""
EDITS = {
    "cards/fields.py": (")\n\nFIELDS = ", DECLARATION),
    "cards/models/cards.py": ("    received = ", '    made_up_detail = _text("made_up_detail")\n'),
    "docs/api.md": ("| `disposition` | Disposition", "| `made_up_detail` | Caller's detail | 80 | Yes |\n"),
}
TESTS = (
    "tests/cards/test_stored_fields.py",
    "tests/cards/test_every_field.py",
    "tests/browser/test_every_field.py",
    "tests/browser/test_workbench.py::test_a_paper_card_is_typed_in_with_enter_alone",
    "tests/catchup/test_particulars.py",
    "tests/core/test_markup.py",
    "tests/project/test_docs.py",
    "tests/project/test_stored.py",
    "tests/released/test_nothing_has_gone.py",
)


@pytest.mark.slow
def test_three_edits_and_a_migration_add_a_field_everywhere(tmp_path):
    copy = tmp_path / "project"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "node_modules", "__pycache__"))
    for name, (before, addition) in EDITS.items():
        text = (copy / name).read_text(encoding="utf-8")
        assert before in text, name
        (copy / name).write_text(text.replace(before, addition + before, 1), encoding="utf-8")

    def run(*arguments):
        environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}
        environment |= {"DISPATCHFALLBACK_DATA_DIR": str(tmp_path / "data"), "DATABASE_URL": ""}
        result = subprocess.run(
            [sys.executable, *arguments], cwd=copy, env=environment, capture_output=True, text=True
        )
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    assert "Add field made_up_detail to card" in run("manage.py", "makemigrations", "cards")
    results = run("-m", "pytest", "-n0", "-v", f"--basetemp={tmp_path / 'inner'}", *TESTS)
    assert "test_a_cad_profile_has_a_slot_for_it[made_up_detail] PASSED" in results
