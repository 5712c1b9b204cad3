"""Aliases for the functions, classes, constants and submodules of a module."""

from importlib import import_module
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

from dispatchfallback.released.table import Renames, require_unused


def alias_names(module: ModuleType, names: Renames, submodules: Renames) -> None:
    """Make `module` answer to released names. A target is imported only when a program asks for it."""

    require_unused(names, vars(module), module.__name__)

    class ModuleWithAliases(ModuleType):
        def __getattr__(self, name: str) -> Any:
            if name in names:
                return resolve_name(names[name])
            if name in submodules:
                return import_module(submodules[name])
            if name == "__all__":
                # `from module import *` asks for this list, and would otherwise miss the aliases.
                return [public for public in [*vars(self), *names] if not public.startswith("_")]
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}", name=name, obj=self)

        # A program that replaces a released constant or function must change the one that the project reads.
        def __setattr__(self, name: str, value: Any) -> None:
            if name in names:
                setattr(*_holder_and_name(names[name]), value)
            else:
                super().__setattr__(name, value)

        def __delattr__(self, name: str) -> None:
            if name in names:
                delattr(*_holder_and_name(names[name]))
            else:
                super().__delattr__(name)

    if "__all__" in vars(module):
        vars(module)["__all__"] = [*module.__all__, *names]
    module.__class__ = ModuleWithAliases


def _holder_and_name(path: str) -> tuple[object, str]:
    holder_path, _, name = path.rpartition(".")
    return resolve_name(holder_path), name
