"""Aliases for the parameters of functions, methods and constructors."""

from collections.abc import Callable
from functools import wraps
from inspect import getattr_static, iscoroutinefunction, signature
from operator import attrgetter
from types import ModuleType
from typing import Any

from dispatchfallback.released.table import Renames, require_unused


def alias_parameters(module: ModuleType, function_path: str, renames: Renames) -> None:
    """Make a function, a method or a class's constructor accept released keywords."""
    class_path, _, name = function_path.rpartition(".")
    holder = attrgetter(class_path)(module) if class_path else module
    target = getattr(holder, name)
    require_unused(renames, signature(target).parameters, f"{module.__name__}.{function_path}")
    if not isinstance(target, type):
        _wrap(holder, name, renames)
    elif issubclass(target, tuple):
        # A NamedTuple takes its fields as keywords in both of these.
        _wrap(target, "__new__", renames)
        _wrap(target, "_replace", renames)
    else:
        _wrap(target, "__init__", renames)


def _wrap(holder: object, name: str, renames: Renames) -> None:
    member = getattr_static(holder, name)
    if isinstance(member, classmethod | staticmethod):
        setattr(holder, name, type(member)(_accepting(member.__func__, renames)))
    else:
        setattr(holder, name, _accepting(member, renames))


def _accepting(function: Callable[..., Any], renames: Renames) -> Callable[..., Any]:
    def call(*args: Any, **keywords: Any) -> Any:
        for old in renames.keys() & keywords.keys():
            # The released keyword wins, because `dataclasses.replace` also passes today's keyword.
            keywords[renames[old]] = keywords.pop(old)
        return function(*args, **keywords)

    async def call_async(*args: Any, **keywords: Any) -> Any:
        return await call(*args, **keywords)

    wrapper: Callable[..., Any] = wraps(function)(call_async if iscoroutinefunction(function) else call)
    for name in ("cache_clear", "cache_info"):
        # `wraps` does not copy these from a function that uses `functools.cache`.
        if hasattr(function, name):
            setattr(wrapper, name, getattr(function, name))
    # The signature shows only today's names, so the compatibility check reads the released ones here.
    vars(wrapper)["released_keywords"] = {**getattr(function, "released_keywords", {}), **renames}
    return wrapper
