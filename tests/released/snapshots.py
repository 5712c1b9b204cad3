"""Takes the snapshot of a commit, by extracting that commit and asking its own code."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import griffe

from tests.released import FOLDER

ROOT = FOLDER.parents[1]
PACKAGES = ("dispatchfallback", "outages", "cards", "catchup")


def take(commit):
    commit = _git("rev-parse", "--verify", f"{commit}^{{commit}}")
    with tempfile.TemporaryDirectory() as scratch:
        archive, tree = Path(scratch, "commit.zip"), Path(scratch, "tree")
        _git("archive", "--output", archive, commit)
        shutil.unpack_archive(archive, tree)
        names = read_python_names(tree, PACKAGES)
        # The source has some names that no program can reach, such as a form's fields and a model's Meta.
        for module_name, path in ask(tree, "python_names", names)["gone"]:
            del names[module_name][path]
        return {"commit": commit, **ask(tree, "interfaces"), "python_names": names}


def ask(tree, script, question=None):
    """Run a script from this folder on the code in `tree`, with an empty data folder. Return its answer."""
    with tempfile.TemporaryDirectory() as scratch:
        environment = {name: value for name, value in os.environ.items() if "DISPATCHFALLBACK_" not in name}
        environment |= {
            "PYTHONPATH": str(tree),
            "DJANGO_SETTINGS_MODULE": "dispatchfallback.settings",
            "DISPATCHFALLBACK_DATA_DIR": str(Path(scratch, "data")),
            "DATABASE_URL": "",
            "REDIS_URL": "",
            # Each process would otherwise compile the whole product again.
            "PYTHONDONTWRITEBYTECODE": "",
        }
        result = subprocess.run(
            [sys.executable, FOLDER / f"{script}.py"],
            input=json.dumps(question),
            env=environment,
            cwd=scratch,
            capture_output=True,
            text=True,
        )
    if result.returncode:
        raise RuntimeError(f"{script}.py failed on the code in {tree}:\n{result.stderr}")
    return json.loads(result.stdout)


def has_commit(commit):
    try:
        _git("cat-file", "-e", commit)
    except (OSError, subprocess.CalledProcessError):
        return False
    return True


def _git(*arguments):
    return subprocess.check_output(["git", *arguments], cwd=ROOT, text=True).strip()


def read_python_names(tree, packages):
    """Return `{module: {name: description}}` for each public name. See `python_names.py` for the form."""
    loader = griffe.GriffeLoader(search_paths=[tree], allow_inspection=False)
    modules = [loader.load(package, try_relative_path=False) for package in packages]
    names = {}
    while modules:
        module = modules.pop()
        # The alias machinery is not an interface, and neither is a migration.
        if module.name.startswith("_") or module.name in ("migrations", "released"):
            continue
        names[module.path] = dict(sorted(_describe_members(module, packages)))
        modules += [member for member in module.members.values() if not member.is_alias and member.is_module]
    return dict(sorted(names.items()))


def _describe_members(parent, packages, prefix=""):
    for name, member in parent.members.items():
        path = prefix + name
        if name.startswith("_") or not member.runtime:
            continue
        if member.is_alias:
            # An imported name is public only where `__all__` lists it.
            if member.is_exported:
                yield path, "value"
        elif member.is_class:
            bases = [base.path for base in member.resolved_bases if base.path.partition(".")[0] in packages]
            yield path, " ".join([f"class{_constructor(member)}", *(f"< {base}" for base in bases)])
            yield from _describe_members(member, packages, f"{path}.")
        elif member.is_function:
            yield path, f"def{_signature(member)}"
        elif member.is_attribute:
            yield path, "property" if "property" in member.labels else "value"


def _constructor(cls):
    if "__init__" in cls.members:
        return _signature(cls["__init__"])
    if "NamedTuple" in map(str, cls.bases):
        fields = [each for each in cls.members.values() if "instance-attribute" in each.labels]
        return f"({', '.join(field.name + ('' if field.value is None else '=') for field in fields)})"
    return ""


def _signature(function):
    kinds = griffe.ParameterKind
    parameters = list(function.parameters)
    if function.parent.is_class and "staticmethod" not in function.labels:
        del parameters[0]
    parts = []
    for parameter in parameters:
        if parameter.kind is kinds.keyword_only and not any(part.startswith("*") for part in parts):
            parts.append("*")
        stars = {kinds.var_positional: "*", kinds.var_keyword: "**"}.get(parameter.kind, "")
        parts.append(stars + parameter.name + ("" if stars or parameter.required else "="))
    if count := sum(parameter.kind is kinds.positional_only for parameter in parameters):
        parts.insert(count, "/")
    return f"({', '.join(parts)})"


def as_text(value, depth=0):
    """Write JSON with one name, flag or field to a line, so that a snapshot is easy to read and search."""
    if isinstance(value, dict) and value and depth < 3:
        lines = [f"{json.dumps(key)}: {as_text(item, depth + 1)}" for key, item in value.items()]
    elif isinstance(value, list) and value and depth < 2:
        lines = [json.dumps(item) for item in value]
    else:
        return json.dumps(value)
    opening, closing = "{}" if isinstance(value, dict) else "[]"
    body = ",\n".join("  " * (depth + 1) + line for line in lines)
    return f"{opening}\n{body}\n{'  ' * depth}{closing}" + ("" if depth else "\n")
