"""The browser's editor for a procedure's items and the board's scripts."""

import html
import re

import pytest
from django.test import Client

from dispatchfallback.core.actions import COMMAND_LINE
from dispatchfallback.core.models import JournalEntry
from outages.procedures import editing, library, radio_scripts
from outages.procedures.reading import read
from tests.outages.work import declare, lines
from tests.stored import VERSIONS
from tests.support.crawler import Page, submissions
from tests.support.pages import html_of


class Editing:
    """One editor page, with the values that its form would send."""

    def __init__(self, client, url):
        self.client, self.url = client, url
        self._show(client.get(url))

    def _show(self, response):
        self.text = html.unescape(html_of(response))
        form = next(each for each in Page(response.text).elements if each["action"] == self.url)
        self.values = next(submissions(form))[1]
        for name, text in re.findall(r'<textarea name="(\w+)".*?>\n?(.*?)</textarea>', response.text, re.S):
            self.values[name] = html.unescape(text)
        self.values |= {each["name"]: "on" for each in form.descendants if "checked" in each}

    def post(self, **changes):
        """Return whether it was saved. None unchecks a box."""
        values = {name: value for name, value in (self.values | changes).items() if value is not None}
        response = self.client.post(self.url, values)
        if response.status_code == 200:
            self._show(response)
        return response.status_code == 302


@pytest.fixture
def admin(chief):
    client = Client()
    client.force_login(chief.user)
    return client


def own_items():
    for name, entry in library.entries().items():
        for level in entry.procedure.levels.values():
            for item in (level.items[key] for key in level.own_keys):
                yield f"/procedures/{name}/{level.id}/{item.listed_in}/?item={item.id}", item


def first_url(condition):
    return next(url for url, item in own_items() if condition(item))


def item_at(url):
    return dict(own_items())[url]


@pytest.mark.once
def test_every_script_has_an_editor_that_saves_it_unchanged(admin):
    urls = [
        url
        for url, item in own_items()
        if item.kind == "script" or item.tied_to or item.expected or item.on_paper
    ]
    urls += [
        first_url(lambda item: item.kind == "notify" and item.title),
        first_url(lambda item: item.decision),
    ]
    urls += [f"/procedures/channels/{name}/" for name in radio_scripts.SCRIPTS]
    pages = " ".join(admin.get(f"/procedures/{name}/").text for name in library.shipped())
    for url in urls:
        assert f'href="{url}"' in pages
        assert Editing(admin, url).post(), url
        assert all(entry.is_as_shipped for entry in library.entries().values()), url


@pytest.mark.parametrize("kind", ["scripts", "restoration_scripts", "notify", "signal"])
def test_wording_can_be_previewed_corrected_saved_and_put_back(admin, kind):
    box = "say" if kind == "notify" else "text"
    url = (
        "/procedures/channels/first/" if kind == "signal" else first_url(lambda item: item.listed_in == kind)
    )
    page, words = Editing(admin, url), "Hear <this> from {agency}" + " at {location}" * (kind == "signal")
    shipped, head = page.values[box], JournalEntry.objects.count()
    assert "Your agency's name" in page.text
    assert (
        "Hear &lt;this&gt; from Madeup Dispatch"
        in admin.post(url, page.values | {box: words, "preview": "yes"}).text
    )
    for wrong, error in (
        (f"{words} {{agncy}}", "Did you mean “agency”?"),
        (f"{words} {{agency", "both of its braces"),
        (words * 50, "the limit is 1000"),
    ):
        assert not page.post(**{box: wrong})
        assert (page.values[box], error in page.text) == (wrong, True)
    assert JournalEntry.objects.count() == head
    assert page.post(**{box: words})
    page = Editing(admin, url)
    assert page.values[box] == words
    assert not page.post(shipped="")
    assert (page.values[box], JournalEntry.objects.count()) == (shipped, head + 1)
    assert page.post()
    assert all(entry.is_as_shipped for entry in library.entries().values())


def test_a_signal_must_keep_its_place_and_cannot_be_given_a_gap(admin):
    page = Editing(admin, "/procedures/channels/no_units/")
    for text, error in (
        ("Any unit", "Keep {location}"),
        ("{location} [where]", "Square brackets"),
        ("{location} {unit}", "no placeholder {unit}"),
    ):
        assert (page.post(text=text), error in page.text) == (False, True)


def test_a_copy_from_an_earlier_version_keeps_what_it_inherits_and_can_turn_it_off(admin):
    for key, off in (("decision", None), ("send_to", ""), ("on_paper", "")):
        url = first_url(lambda item, key=key: getattr(item, key))
        name, level, listed_in, item_id = re.findall(r"[\w-]+", url.replace("?item=", ""))[1:]
        before, source = item_at(url), library.entries()[name].procedure.source
        stored = {
            each: value
            for each, value in editing.item_of(source, level, listed_in, item_id).items()
            if each != key
        }
        library.save(editing.with_item(source, level, listed_in, item_id, stored), actor=COMMAND_LINE)
        assert Editing(admin, url).post(first="on")
        assert getattr(item_at(url), key) == getattr(before, key)
        assert Editing(admin, url).post(**{key: off})
        assert not getattr(item_at(url), key)


def test_a_file_from_an_earlier_version_can_gain_a_phrase(admin):
    source = re.sub(r"\[phrases\].*?\n\n", "", library.shipped()["channels"], flags=re.S)
    library.save(source, actor=COMMAND_LINE)
    page = Editing(admin, "/procedures/channels/caution/")
    assert (page.values["text"], page.post(text="Code 6.")) == ("Use caution.", True)
    assert library.enabled()["channels"].phrases == {"caution": "Code 6."}
    assert read((VERSIONS[0] / "procedure.toml").read_text(encoding="utf-8")).phrases == {}


def test_rewording_a_step_asks_about_what_the_binder_prints(admin):
    url = first_url(lambda item: item.on_paper)
    page, on_paper = Editing(admin, url), item_at(url).on_paper
    assert not page.post(text="Do it another way.")
    assert "You changed the step, but not these words" in page.text
    assert page.post(paper_is_right="on")
    assert (item_at(url).text, item_at(url).on_paper) == ("Do it another way.", on_paper)


def test_a_reworded_step_keeps_its_tie_and_checks_itself_off_only_if_asked(admin):
    url = first_url(lambda item: item.tied_to == "roll_call")
    assert Editing(admin, url).post(text="Call the roll twice.", on_paper="", checks_itself=None)
    assert (item_at(url).tied_to, item_at(url).checks_itself) == ("roll_call", False)
    assert Editing(admin, url).post(checks_itself="on")
    assert (item_at(url).tied_to, item_at(url).checks_itself) == ("roll_call", True)


def test_the_editor_says_that_a_failure_in_effect_keeps_its_wording(chief, admin):
    failure = declare(chief, "channels", "split")
    before = lines(failure)["scripts.start"].text
    page = Editing(admin, "/procedures/channels/split/scripts/?item=start")
    assert "In effect now, and keeping the old wording: Code 12." in page.text
    assert page.post(text="New words")
    assert lines(failure)["scripts.start"].text == before


def test_an_edit_does_not_overwrite_someone_elses_unseen(admin):
    first, second = (Editing(admin, "/procedures/channels/lifted/") for _ in range(2))
    assert first.post(text="Mine")
    assert not second.post(shipped="")
    assert (second.post(), "Someone else has just changed" in second.text) == (False, True)


def test_the_two_downloads_have_different_names(admin):
    names = [admin.get(f"/procedures/radio.toml{query}")["Content-Disposition"] for query in ("", "?shipped")]
    assert names == ['attachment; filename="radio.toml"', 'attachment; filename="radio-as-shipped.toml"']


def test_a_notifications_preview_shows_what_a_message_passes_on(admin):
    url = first_url(lambda item: item.kind == "notify")
    for say, passed_on in (
        ("Use the red phone. Ask them to hurry.", ">Please hurry.<"),
        ("Page them.", "(Nothing."),
    ):
        assert passed_on in admin.post(url, {"who": "Chief", "say": say, "preview": "yes"}).text
