"""The browser's parser gives the server's answers."""

import random
from dataclasses import asdict

from cards.command_line.grammar import Mistake, call_fields
from cards.command_line.verbs import VERBS, WORDS
from tests.cards.test_grammar import ALIASES, LINES, MISTAKES, UNITS, read

PIECES = [*UNITS, *ALIASES, "#42", "#K1", "#", "m26-0042", "@1432", "@-5", "@", "@3/2", "2:32", "pm", "first"]
PIECES += ["Medic", "7", "p2", "RPT", "Oak", "é", "5th", "constructor", ";", ",", ";;"]
IN_THE_BROWSER = """async ([lines, language, units]) => {
    const { parse, callFields, Mistake } = await import("/static/cards/held/grammar.js");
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
    except Mistake:
        return None
    return [asdict(command), call_fields(command.text)]


def test_the_shared_cases_and_5000_seeded_lines_are_read_alike(new_page, server):
    dice, lines = random.Random(6), [case[0] for case in (*LINES, *MISTAKES)]
    for _ in range(5000):
        words = [
            dice.choice([*WORDS, *UNITS, "#42"]),
            *dice.choices([*PIECES, "ar", "nt"], k=dice.randrange(6)),
        ]
        lines.append("".join(word + dice.choice([" ", " ", " ", "  ", ", ", "; ", ""]) for word in words))
    page = new_page(server.port)
    page.goto("/sign-in/")
    language = {"words": WORDS | ALIASES, "verbs": {name: vars(verb) for name, verb in VERBS.items()}}
    answers = page.evaluate(IN_THE_BROWSER, [lines, language, UNITS])
    assert [(line, got) for line, got in zip(lines, answers, strict=True) if got != on_the_server(line)][
        :5
    ] == []
    assert sum(map(bool, answers)) > 2000
