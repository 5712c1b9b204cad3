"""The manual matches the code."""

import re

import pytest

from cards import hooks as card_hooks
from cards.command_line.verbs import VERBS
from cards.fields import CALL_FIELDS, FIELDS
from dispatchfallback import manual
from dispatchfallback.core import hooks
from dispatchfallback.core.actions.fields import Envelope
from outages import hooks as outage_hooks
from outages.procedures.reading import read
from tests.support.desk import command
from tests.support.site import ROOT

MANUAL = sorted((ROOT / "docs").rglob("*.md"))
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *MANUAL]


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", sorted(hooks.actions))
def test_the_api_page_lists_each_action_with_its_fields(name):
    (row,) = [line for line in text_of("api.md").splitlines() if line.startswith(f"| `{name}` |")]
    # `time` and `assignment` are explained once, under the table.
    fields = set(hooks.actions[name].form.base_fields) - {*Envelope.base_fields, "time", "assignment"}
    cell = row.split("|")[2]
    assert {*re.findall(r"`(\w+)`", cell), *(CALL_FIELDS if "the call fields" in cell else ())} == fields


@pytest.mark.parametrize("field", FIELDS.values(), ids=FIELDS)
def test_the_api_page_lists_each_card_field(field):
    is_call_field = "Yes" if field.name in CALL_FIELDS else "No"
    row = f"| `{field.name}` | {field.label} | {field.limit:,} | {is_call_field} |"
    is_listed = row in text_of("api.md")
    assert is_listed, f"Add this row to the table of card fields in docs/api.md: {row}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


def test_the_sample_file_gives_the_sample_batch(desk, client):
    command("load", "cards", ROOT / "docs/made-up-calls.csv")
    client.force_login(desk.user)
    sample = re.search(r"```\n(# M26.*?)```", text_of("catch-up.md"), re.S)[1]
    assert "CU, " in sample
    batch = client.get("/exports/catchup.txt").text
    assert all(line in batch for line in sample.splitlines())


def test_the_manual_lists_every_command_and_every_lists_columns():
    for name, verb in VERBS.items():
        assert f"| `{f'{verb.short} {verb.example}'.strip()}` | `{name}` |" in text_of("commands.md")
    for name, kind in hooks.lists.items():
        assert f"| `{name}` | {', '.join(f'`{each.name}`' for each in kind.columns)} |" in text_of("lists.md")


def test_the_sample_procedure_is_valid():
    sample = re.search(r"```toml\n(.*?)```", text_of("procedures.md"), re.S)[1]
    assert [level.name for level in read(sample).declarable] == ["Flood watch", "Flooded"]


def test_each_promise_names_tests_that_exist():
    names = re.findall(r"`(\w+/test_\w+\.py)`", text_of("promises.md"))
    assert len(names) > 20
    assert [name for name in names if not (ROOT / "tests" / name).exists()] == []


def test_every_page_of_the_manual_is_in_the_product_and_nothing_else_is(agency, client):
    for page in MANUAL:
        title = page.read_text(encoding="utf-8").splitlines()[0][2:]
        assert f">{title}</h1>" in client.get(f"/help/{page.relative_to(ROOT / 'docs').as_posix()}").text
    assert client.get("/help/../README.md").status_code == 404


def test_the_contents_have_every_page_in_the_readmes_order():
    listed = [f"{stem}.md" for stems in manual.CONTENTS.values() for stem in stems]
    assert sorted(ROOT / "docs" / name for name in listed) == MANUAL
    table = (ROOT / "README.md").read_text(encoding="utf-8").partition("## Manual")[2]
    assert re.findall(r"\(docs/([\w/-]+\.md)\)", table) == listed


@pytest.mark.parametrize("picture", sorted((ROOT / "docs/pictures").iterdir()), ids=lambda path: path.name)
def test_each_picture_is_shown_in_the_manual_and_served_under_help(agency, client, picture):
    assert any(f"pictures/{picture.name})" in page.read_text(encoding="utf-8") for page in MANUAL)
    response = client.get(f"/help/pictures/{picture.name}")
    assert response["Content-Type"].startswith("image/")
    assert response.getvalue() == picture.read_bytes()


@pytest.mark.parametrize("module", [hooks, outage_hooks, card_hooks], ids=lambda module: module.__name__)
def test_the_extending_page_lists_every_hook(module):
    section = text_of("extending.md").partition(f"## Hooks in `{module.__name__}`")[2].partition("\n## ")[0]
    declared = [name for name, value in vars(module).items() if isinstance(value, hooks.Hook)]
    assert re.findall(r"^\| `(\w+)` \|", section, re.M) == declared


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_source_file_that_a_page_names_exists(page):
    named = re.findall(r"`([\w.]+/[\w/.-]+\.(?:py|js|css|html|toml|md))`", page.read_text(encoding="utf-8"))
    folders = (ROOT, ROOT / "dispatchfallback", ROOT / "tests", ROOT / "static", ROOT / "templates")
    missing = {name for name in named if not any((folder / name).exists() for folder in folders)}
    # The contributor's recipe for an export creates this one.
    assert missing <= {"tests/catchup/test_call_counts.py"}
