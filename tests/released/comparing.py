"""Compares two answers of `interfaces.py`. Anything may be added, but nothing may go or become required."""


def differences(released, current):
    """Return a sentence for each thing that worked in the release and would not work today."""
    return [
        *_inputs("command", released["commands"], current["commands"]),
        *_inputs("action", released["actions"], current["actions"]),
        *_gone("The route", released["routes"], current["routes"]),
        *_gone("The route name", released["route_names"], current["route_names"]),
        *_gone("The feed", released["feeds"], current["feeds"]),
        *_export_formats(released["export_formats"], current["export_formats"]),
        *_csv_columns(released["csv_columns"], current["csv_columns"]),
        *_json_keys(released["json_keys"], current["json_keys"]),
    ]


def _gone(subject, released, current):
    return [f"{subject} `{name}` has gone." for name in released if name not in current]


def _inputs(kind, released, current):
    """Compare the flags and arguments of each command, or the fields of each action."""
    yield from _gone(f"The {kind}", released, current)
    for owner in filter(current.__contains__, released):
        place = f"In the {kind} `{owner}`,"
        yield from _gone(place, released[owner], current[owner])
        for name, new in current[owner].items():
            old = released[owner].get(name)
            if new.get("required") and not (old or {}).get("required"):
                yield f"{place} `{name}` is now required."
            if old is None:
                continue
            if old.get("switch") != new.get("switch"):
                yield f"{place} `{name}` {'now needs a' if old.get('switch') else 'no longer takes a'} value."
            if "choices" in new and "choices" not in old:
                yield f"{place} `{name}` no longer takes any value, but only certain choices."
            elif "choices" in new:
                yield from _gone(f"{place} the `{name}` choice", old["choices"], new["choices"])


def _export_formats(released, current):
    for kind, formats in released.items():
        current_formats = current.get(kind, [])
        yield from _gone(f"In the export `{kind}`, the format", formats, current_formats)
        if formats[0] in current_formats[1:]:
            yield f"In the export `{kind}`, `{formats[0]}` is no longer the default format."


def _csv_columns(released, current):
    for kind, columns in released.items():
        current_columns = current.get(kind, [])
        for index, column in enumerate(columns):
            if current_columns[index : index + 1] != [column]:
                yield f"In the `{kind}` CSV, column {index + 1} is no longer `{column}`."


def _json_keys(released, current):
    for source, keys in released.items():
        yield from _gone(f"In the JSON of `{source}`, the key", keys, current.get(source, []))
