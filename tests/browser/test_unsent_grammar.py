"""The browser's command parser gives the same results as the server's."""

import random
from dataclasses import asdict

from cards.command_line import pieces
from cards.command_line.grammar import InvalidCommand, call_fields
from cards.command_line.verbs import VERBS, WORDS
from cards.involved import ROLES
from cards.vocabulary import ACTIVITIES
from tests.cards.test_grammar import ALIASES, LINES, MISTAKES, UNITS, read

PIECES = [*UNITS, *ALIASES, "#42", "#K1", "#", "m26-0042", "@1432", "@-5", "@", "@3/2", "2:32", "pm", "first"]
PIECES += ["Medic", "7", "p2", "RPT", "Oak", "é", "5th", "constructor", ";", ",", ";;"]
SPELLINGS = [
    "Engine5",
    "engine-5",
    "ENGINE  5",
    "1-a-12",
    "1A 14",
    "e.02",
    "E 02",
    "rescueboat 1",
    "9 7",
    "-",
]
PIECES += [
    *SPELLINGS,
    "E_02",
    "#97",
    "@97",
    "on scene",
    "Code  4",
    "out of service",
    "on",
    "8",
    "4ABC123",
    "48213",
    "90m",
]
FREE_TEXT = [*ROLES, *ACTIVITIES, "station 2", "at", "@", "to", "To", "Main / 3rd", "103rd", "US101", "120B"]
FREE_TEXT += [
    "I-5",
    "hwy-101",
    "4ABC123",
    "abc-1234",
    "ABCDEF",
    "A1234567890",
    "blue Civic",
    "Joe's",
    "é",
    "ß",
]
FREE_TEXT += [
    "2",
    "30",
    "90m",
    "5 min",
    "45 Minutes",
    "48213",
    "48,213",
    "12.5",
    "1.234",
    "12345678",
    "٣",
    "²",
]
FREE_TEXT += ["on", "scene", "en_route", "10-97", "10-76", "os", "er", "\u017f1234", "constructor", ""]
READERS = ("stop", "busy", "transport", "person", "vehicle", "tow", "self_assigned_status")
PIECES_IN_THE_BROWSER = """async ([texts, activities, roles]) => {
    const { stop, busy, transport, person, vehicle, tow, ownStatus } =
        await import("/static/cards/unsent/pieces.js");
    return texts.map((text) => [
        stop(text), busy(text, activities), transport(text), person(text, roles),
        vehicle(text), tow(text), ownStatus(text),
    ]);
}"""
IN_THE_BROWSER = """async ([lines, language, units]) => {
    const { parse, callFields, Mistake } = await import("/static/cards/unsent/grammar.js");
    return lines.map((line) => {
        try {
            const command = parse(line, language, new Set(units));
            return [command, callFields(command.text)];
        } catch (error) {
            if (error instanceof Mistake) return null;
            throw error;
        }
    });
}"""


def on_the_server(line):
    try:
        command = read(line)
    except InvalidCommand:
        return None
    return [asdict(command), call_fields(command.text)]


def test_the_shared_cases_and_5000_seeded_lines_are_read_alike(new_page, server):
    rng, lines = random.Random(6), [case[0] for case in (*LINES, *MISTAKES)]
    for _ in range(5000):
        words = [
            rng.choice([*WORDS, *UNITS, *SPELLINGS, "#42"]),
            *rng.choices([*PIECES, "ar", "nt", "em", "tr", "per"], k=rng.randrange(6)),
        ]
        lines.append("".join(word + rng.choice([" ", " ", " ", "  ", ", ", "; ", ""]) for word in words))
    page = new_page(server.port)
    page.goto("/sign-in/")
    language = {
        "words": WORDS | ALIASES,
        "own": [*ALIASES],
        "verbs": {name: vars(verb) for name, verb in VERBS.items()},
    }
    answers = page.evaluate(IN_THE_BROWSER, [lines, language, UNITS])
    assert [(line, got) for line, got in zip(lines, answers, strict=True) if got != on_the_server(line)][
        :5
    ] == []
    assert sum(map(bool, answers)) > 2000
    assert {answer[0]["verb"] for answer in answers if answer} == set(VERBS)


def test_5000_seeded_texts_are_taken_apart_alike(new_page, server):
    rng, texts = random.Random(10), list(FREE_TEXT)
    for _ in range(5000):
        words = [
            rng.choice([str, str, str.lower, str.upper])(word)
            for word in rng.choices(FREE_TEXT, k=rng.randrange(1, 6))
        ]
        gaps = rng.choices([" ", " ", " ", "; ", "; ", ";", "  ", ", ", ": ", "\t", ""], k=len(words))
        text = "".join(gap + word for gap, word in zip(["", *gaps], words, strict=False))
        texts.append(text + rng.choice(["", "", "", gaps[-1]]))
    page = new_page(server.port)
    page.goto("/sign-in/")
    answers = page.evaluate(PIECES_IN_THE_BROWSER, [texts, list(ACTIVITIES), list(ROLES)])
    found = [
        (name, text, got, getattr(pieces, name)(text))
        for text, row in zip(texts, answers, strict=True)
        for name, got in zip(READERS, row, strict=True)
    ]
    assert [each for each in found if each[2] != each[3]][:5] == []
    # The texts reach every field of every reader.
    assert {
        name: " ".join(sorted({field for each, _, got, _ in found if each == name for field in got}))
        for name in READERS[:-1]
    } == {
        "stop": "location plate vehicle",
        "busy": "activity minutes place",
        "transport": "destination mileage",
        "person": "description name role",
        "vehicle": "description plate",
        "tow": "company description plate",
    }
    assert {row[-1] for row in answers} == {"", "arrived", "en_route"}
