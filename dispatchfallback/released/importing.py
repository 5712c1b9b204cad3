"""The import hook that serves released module names, and adds aliases to a module once it has run."""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from dispatchfallback.released.members import alias_members
from dispatchfallback.released.module_names import alias_names
from dispatchfallback.released.parameters import alias_parameters
from dispatchfallback.released.table import AliasTable, Renames


class AliasFinder(MetaPathFinder):
    """Takes part in the import of a module that the table mentions, and leaves every other import alone."""

    def __init__(self, table: AliasTable) -> None:
        self.table = table
        # These two are keyed by today's module name, and give each target as a full dotted path.
        self.names: dict[str, Renames] = {}
        self.submodules: dict[str, Renames] = {}
        for released_module, renames in table.names.items():
            module_name = table.current_module_name(released_module)
            self.names.setdefault(module_name, {}).update(
                {old: new if "." in new else f"{module_name}.{new}" for old, new in renames.items()}
            )
        for released_module, module_name in table.modules.items():
            package, _, last_part = released_module.rpartition(".")
            self.submodules.setdefault(table.current_module_name(package), {})[last_part] = module_name
        self.modules_with_aliases = {*self.names, *self.submodules, *table.members, *table.parameters}

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        current_name = self.table.current_module_name(fullname)
        if current_name != fullname:
            return ModuleSpec(fullname, _RenamedModuleLoader(current_name))
        if fullname not in self.modules_with_aliases:
            return None
        for finder in sys.meta_path:
            if finder is not self and (spec := finder.find_spec(fullname, path, target)):
                spec.loader = _AliasingLoader(spec.loader, self.add_aliases)
                return spec
        # The module has been removed, so an empty one holds its aliases. It may have been a package.
        return ModuleSpec(fullname, _AliasingLoader(None, self.add_aliases), is_package=True)

    def add_aliases(self, module: ModuleType) -> None:
        name = module.__name__
        for function_path, renames in self.table.parameters.get(name, {}).items():
            alias_parameters(module, function_path, renames)
        for class_path, renames in self.table.members.get(name, {}).items():
            alias_members(module, class_path, renames)
        if name in self.names or name in self.submodules:
            alias_names(module, self.names.get(name, {}), self.submodules.get(name, {}))


class _RenamedModuleLoader(Loader):
    """Answers an import of a released module name with today's module, so that its code runs only once."""

    def __init__(self, current_name: str) -> None:
        self.current_name = current_name

    def exec_module(self, module: ModuleType) -> None:
        # An import returns whatever is in sys.modules when the loader has finished.
        sys.modules[module.__name__] = import_module(self.current_name)


class _AliasingLoader(Loader):
    """Runs a module with its ordinary loader, if it has one, and then adds the module's aliases."""

    def __init__(self, ordinary_loader: Loader | None, add_aliases: Callable[[ModuleType], None]) -> None:
        self.ordinary_loader = ordinary_loader
        self.add_aliases = add_aliases

    def exec_module(self, module: ModuleType) -> None:
        if self.ordinary_loader:
            self.ordinary_loader.exec_module(module)
        self.add_aliases(module)

    def __getattr__(self, name: str) -> Any:
        # Tracebacks and importlib.resources ask a module's loader for its source and its data files.
        return getattr(self.ordinary_loader, name)
