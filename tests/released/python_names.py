"""Compares a release's Python names with what the code on the import path offers at run time.

`snapshots.ask` runs this as a script in its own process, because importing every module has side effects.
A snapshot describes each name in one of four ways:

    value                      A constant, an attribute or a re-export.
    property                   A property.
    def(card, *, unit=)        A function or method, without `self`. A parameter with `=` has a default.
    class(name) < shop.Base    A class, with its own constructor and its bases in the project, if it has them.
"""

import dis
import inspect
import json
import sys
from importlib import import_module
from inspect import Parameter, getattr_static
from types import FunctionType

import django

POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
NAMED = (Parameter.POSITIONAL_OR_KEYWORD, Parameter.KEYWORD_ONLY)
VARIADIC = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)
MISSING = object()
# Stands for a member that only an instance has.
ON_INSTANCE = object()


def compare(released):
    """Return the `[module, name]` pairs that have gone, and a sentence for each name that has changed."""
    gone, changed = [], []
    for module_name, names in released.items():
        try:
            module = import_module(module_name)
        except ModuleNotFoundError:
            gone.append([module_name, ""])
            continue
        for path, description in names.items():
            holder, member = look_up(module, path)
            if member is MISSING:
                gone.append([module_name, path])
                continue
            problems = list(_changes(description, holder, member, path.rpartition(".")[2]))
            if isinstance(member, type):
                problems += _lost_inheritance(member, description, released)
            changed += [f"{module_name}.{path} {problem}." for problem in problems]
    return {"gone": gone, "changed": changed}


def look_up(module, path):
    """Return the module or class that holds a name, and the name's value or else `MISSING`."""
    first, *rest = path.split(".")
    holder, member = module, getattr(module, first, MISSING)
    for name in rest:
        holder, member = member, class_member(member, name) if isinstance(member, type) else MISSING
    return holder, member


def class_member(cls, name):
    name = _current_name(cls, name)
    try:
        return getattr(cls, name)
    except AttributeError:
        pass
    for base in cls.__mro__:
        if name in inspect.get_annotations(base) or name in _assigned_attributes(base):
            return ON_INSTANCE
    return MISSING


def _current_name(cls, name):
    # The class is recognized by its name because release 0.1, on which this script also runs, lacks it.
    alias = getattr_static(cls, name, None)
    return alias.new if type(alias).__name__ == "RenamedMember" else name


def _assigned_attributes(cls):
    """Return the names of the attributes that a class's own methods assign."""
    methods = [inspect.unwrap(member) for member in vars(cls).values() if isinstance(member, FunctionType)]
    return {
        instruction.argval
        for method in methods
        for instruction in dis.get_instructions(method)
        if instruction.opname == "STORE_ATTR"
    }


def _lost_inheritance(cls, description, released):
    """Name each member that the class inherited in the release, and that only its base has today."""
    for base_path in description.split(" < ")[1:]:
        module_name, _, base_name = base_path.rpartition(".")
        base_names = released.get(module_name, {})
        for path in base_names:
            owner, _, name = path.rpartition(".")
            if owner == base_name and class_member(cls, name) is MISSING:
                yield f"no longer inherits `{name}` from {base_path}"
        yield from _lost_inheritance(cls, base_names.get(base_name, ""), released)


def _changes(description, holder, member, name):
    if description == "property" and inspect.isroutine(member) and not inspect.ismethoddescriptor(member):
        yield "was a property and is now a method"
    if "(" not in description:
        return
    if not callable(member):
        yield "can no longer be called"
        return
    parameters = list(inspect.signature(member).parameters.values())
    is_method = isinstance(holder, type) and isinstance(member, FunctionType)
    if is_method and not isinstance(getattr_static(holder, _current_name(holder, name)), staticmethod):
        parameters = parameters[1:] if parameters[0].kind in POSITIONAL else parameters
    released = _parse_parameters(description[description.index("(") + 1 : description.index(")")])
    yield from _parameter_changes(released, parameters, released_keywords(member))


def released_keywords(function):
    if isinstance(function, type):
        function = function.__new__ if issubclass(function, tuple) else function.__init__
    return getattr(function, "released_keywords", {})


def _parse_parameters(text):
    parameters, kind = [], Parameter.POSITIONAL_OR_KEYWORD
    for part in filter(None, text.split(", ")):
        name = part.strip("*=")
        if part == "/":
            parameters = [parameter.replace(kind=Parameter.POSITIONAL_ONLY) for parameter in parameters]
        elif part.startswith("**"):
            parameters.append(Parameter(name, Parameter.VAR_KEYWORD))
        elif part.startswith("*"):
            kind = Parameter.KEYWORD_ONLY
            parameters += [Parameter(name, Parameter.VAR_POSITIONAL)] if name else []
        else:
            parameters.append(Parameter(name, kind, default=None if part.endswith("=") else Parameter.empty))
    return parameters


def _parameter_changes(released, current, keywords):
    """Name each way in which a call that the release accepted would fail, or would mean something else."""
    current_kinds = {parameter.kind for parameter in current}
    positional = [parameter for parameter in current if parameter.kind in POSITIONAL]
    by_name = {parameter.name: parameter for parameter in current if parameter.kind in NAMED}
    always_passed = []
    for index, old in enumerate(released):
        if old.kind in VARIADIC:
            if old.kind not in current_kinds:
                yield f"no longer takes `{old}`"
            continue
        at_position = positional[index] if old.kind in POSITIONAL and index < len(positional) else None
        new = by_name.get(keywords.get(old.name, old.name)) if old.kind in NAMED else at_position
        if new is None:
            # `**kwargs` may still take a keyword, but not one whose position has passed to another name.
            needed_kinds = {Parameter.VAR_KEYWORD} if old.kind in NAMED else set()
            needed_kinds |= {Parameter.VAR_POSITIONAL} if old.kind in POSITIONAL else set()
            if at_position or not needed_kinds <= current_kinds:
                yield f"no longer has the parameter `{old.name}`"
        elif old.kind in POSITIONAL and new is not at_position:
            yield f"no longer takes `{old.name}` as argument {index + 1}"
        if old.default is Parameter.empty:
            always_passed.append(new or at_position)
    for parameter in current:
        is_required = parameter.default is Parameter.empty and parameter.kind not in VARIADIC
        if is_required and parameter not in always_passed:
            yield f"now requires the parameter `{parameter.name}`"


if __name__ == "__main__":
    django.setup()
    json.dump(compare(json.load(sys.stdin)), sys.stdout)
