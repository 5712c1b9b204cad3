"""Prints as JSON the commands, routes, actions and export layouts of the code on the import path.

`snapshots.ask` runs this as a script, with an empty data folder, on today's code and on released commits.
It must therefore use only names that release 0.1 had. Do not update them when they are renamed.
"""

import csv
import io
import json
import os
import re
import sys
import uuid
from importlib import import_module
from pathlib import Path

import django
from django.core.management import call_command, get_commands, load_command_class
from django.test import Client
from django.urls import URLResolver, get_resolver


def describe():
    routes = list(_routes(get_resolver().url_patterns))
    commands = _commands()
    exports = import_module("catchup.exports").EXPORTS
    formats = {
        kind: list(exports[kind].formats) if kind in exports else ["csv"]
        for kind in commands.get("export", {}).get("argument 1", {}).get("choices", [])
    }
    card_from_api = _store_a_card()
    return {
        "commands": commands,
        "routes": sorted(pattern for pattern, _ in routes),
        "route_names": sorted(name for _, name in routes if name),
        "feeds": sorted(f"/ws/{name}/" for name in import_module("dispatchfallback.core.live.feeds").FEEDS),
        "actions": _actions(),
        "export_formats": formats,
        "csv_columns": {
            kind: next(csv.reader(io.StringIO(_export(kind, "csv"))))
            for kind in formats
            if "csv" in formats[kind]
        },
        "json_keys": {
            "GET /api/v1/cards/NUMBER": _key_paths(card_from_api),
            **{
                f"export {kind}": _key_paths(json.loads(_export(kind, "json")))
                for kind in formats
                if "json" in formats[kind]
            },
        },
    }


def _routes(patterns, prefix="/"):
    for entry in patterns:
        # The name of a captured part is not in the URL, so `<int:pk>` is recorded as `<int>`.
        pattern = prefix + re.sub(r"<(\w+):\w+>", r"<\1>", str(entry.pattern))
        if isinstance(entry, URLResolver):
            yield from _routes(entry.url_patterns, pattern)
        else:
            yield pattern, entry.name


def _commands():
    commands = {}
    for name, app in sorted(get_commands().items()):
        if app.startswith("django"):
            continue
        command = load_command_class(app, name)
        arguments = commands[name] = {}
        position = 0
        for argument in command.create_parser("dispatchfallback", name)._actions:
            # Django gives every command some flags of its own.
            if {"--help", *command.suppressed_base_arguments} & set(argument.option_strings):
                continue
            position += not argument.option_strings
            for label in argument.option_strings or [f"argument {position}"]:
                arguments[label] = _input(argument.required, argument.choices or ())
                if argument.nargs == 0:
                    arguments[label]["switch"] = True
    return commands


def _actions():
    action_types = import_module("dispatchfallback.core.actions.pipeline").TYPES
    return {
        name: {
            field_name: _input(field.required, [value for value, _ in getattr(field, "choices", ())])
            for field_name, field in action_types[name].form.base_fields.items()
        }
        for name in sorted(action_types)
    }


def _input(required, choices):
    """Describe a flag, an argument or a field. An optional one that takes any value is `{}`."""
    description = {"required": required, "choices": sorted(map(str, choices))}
    return {key: value for key, value in description.items() if value}


def _store_a_card():
    """Set up a made-up agency, store a card through the API, and return that card as the API gives it."""
    os.environ["DISPATCHFALLBACK_ADMIN_PASSWORD"] = "a made-up password for a scratch folder"
    _run("setup", "--agency", "Madeup", "--timezone", "UTC", "--admin", "chief")
    token = _run("token", "chief").strip()
    client = Client(headers={"Host": "localhost", "Authorization": f"Bearer {token}"})

    def send(action):
        response = client.post("/api/v1/actions", {"id": uuid.uuid4(), **action}, "application/json")
        assert response.status_code == 200, f"{action} was refused: {response.content}"
        return response.json()

    # The card needs a unit, a note and a handoff, or its JSON would not show the keys inside those lists.
    card = send({"type": "card.open", "location": "12 Alder St"})["card"]
    send({"type": "relay.post", "relay": "Hilltop", "holder": "Sgt Example", "callback": "555-0150"})
    send({"type": "unit.dispatch", "card": card, "unit": "E1"})
    send({"type": "card.note", "card": card, "text": "A made-up note"})
    send({"type": "card.hand", "card": card, "to": "Hilltop"})
    return client.get(f"/api/v1/cards/{card}").json()


def _export(kind, file_format):
    _run("export", kind, "--format", file_format, "--output", "export")
    return Path("export").read_text(encoding="utf-8-sig")


def _run(*arguments):
    output = io.StringIO()
    call_command(*arguments, stdout=output, stderr=io.StringIO())
    return output.getvalue()


def _key_paths(value, prefix=""):
    """Return the path of every key in a JSON value, such as `units[].arrived`."""
    paths = set()
    if isinstance(value, dict):
        for key, item in value.items():
            path = f"{prefix}.{key}" if prefix else key
            paths.update([path], _key_paths(item, path))
    elif isinstance(value, list):
        for item in value:
            paths.update(_key_paths(item, f"{prefix}[]"))
    return sorted(paths)


if __name__ == "__main__":
    django.setup()
    json.dump(describe(), sys.stdout)
