"""Aliases for the methods, properties and attributes of a class."""

from enum import EnumType
from inspect import getattr_static
from operator import attrgetter
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

from dispatchfallback.released.table import Renames, require_unused


def alias_members(module: ModuleType, class_path: str, renames: Renames) -> None:
    """Make a class, its subclasses and their instances answer to released member names."""
    cls = attrgetter(class_path)(module)
    own_members = [name for name, member in vars(cls).items() if not isinstance(member, RenamedMember)]
    require_unused(renames, own_members, f"{module.__name__}.{class_path}")
    renamed = {old: new for old, new in renames.items() if "." not in new}
    for old, new in renames.items():
        setattr(cls, old, RenamedMember(cls, old, new) if old in renamed else MovedMember(new))
        if isinstance(cls, EnumType) and new in cls.__members__:
            # This is how an enum keeps its own aliases, and it makes `Status["OLD"]` work.
            cls._member_map_[old] = cls._member_map_[new]
    _watch_subclasses(cls, renamed)


class RenamedMember:
    """A descriptor that passes reads and writes of a released name on to today's name."""

    def __init__(self, cls: type, old: str, new: str) -> None:
        self.cls = cls
        self.old = old
        self.new = new

    def __get__(self, instance: object, owner: type) -> Any:
        if getattr_static(owner, self.old) is not self:
            # An override has called `super().old()`. Asking the instance would call that override again.
            for base in owner.__mro__[owner.__mro__.index(self.cls) :]:
                if self.new in vars(base):
                    return _bind(vars(base)[self.new], instance, owner)
        return getattr(owner if instance is None else instance, self.new)

    def __set__(self, instance: object, value: object) -> None:
        setattr(instance, self.new, value)

    def __delete__(self, instance: object) -> None:
        delattr(instance, self.new)


class MovedMember:
    """A descriptor that lets a function or property elsewhere stand in for a member that has gone."""

    def __init__(self, path: str) -> None:
        self.path = path

    def __get__(self, instance: object, owner: type) -> Any:
        return _bind(resolve_name(self.path), instance, owner)


def _bind(member: Any, instance: object, owner: type) -> Any:
    return member.__get__(instance, owner) if hasattr(member, "__get__") else member


def _watch_subclasses(cls: Any, renames: Renames) -> None:
    """Connect the overrides in every subclass of `cls`, including subclasses that are defined later."""
    original_hook = vars(cls).get("__init_subclass__")

    def init_subclass(subclass: type, /, **options: Any) -> None:
        if original_hook:
            original_hook.__get__(None, subclass)(**options)
        else:
            super(cls, subclass).__init_subclass__(**options)
        _connect_overrides(subclass, renames)

    cls.__init_subclass__ = classmethod(init_subclass)
    subclasses = cls.__subclasses__()
    while subclasses:
        subclass = subclasses.pop()
        _connect_overrides(subclass, renames)
        subclasses += subclass.__subclasses__()


def _connect_overrides(subclass: type, renames: Renames) -> None:
    """Where a subclass overrides a member by either name, make both names lead to the override."""
    for old, new in renames.items():
        member = getattr_static(subclass, old)
        if new not in vars(subclass) and not isinstance(member, RenamedMember):
            # The subclass uses the released name, but the project calls today's name.
            setattr(subclass, new, member)
        if new in vars(subclass):
            setattr(subclass, old, RenamedMember(subclass, old, new))
