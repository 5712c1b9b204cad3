"""The comparison with a release notices each kind of loss, and allows additions."""

import sys
from copy import deepcopy
from functools import reduce
from operator import getitem

import pytest

from dispatchfallback.released.importing import AliasFinder
from dispatchfallback.released.table import AliasTable
from tests.released import SNAPSHOTS, comparing, python_names, snapshots

RELEASED = SNAPSHOTS["0.1"]


def differences_after(path, change):
    current = deepcopy(RELEASED)
    change(reduce(getitem, path.split(" > "), current))
    return comparing.differences(RELEASED, current)


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("commands", "backup"),
        ("commands > export", "--since"),
        ("commands > load", "argument 2"),
        ("commands > load > argument 1 > choices", "streets"),
        ("routes", "/api/v1/journal"),
        ("route_names", "board"),
        ("feeds", "/ws/wall/"),
        ("actions", "card.note"),
        ("actions > card.open", "district"),
        ("actions > unit.stamp > stamp > choices", "at_hospital"),
        ("export_formats > catchup", "pdf"),
        ("csv_columns > cards", "origin"),
        ("json_keys > export cards", "cards[].units[].arrived"),
    ],
)
def test_a_removal_is_named(path, name):
    (problem,) = differences_after(
        path, lambda part: part.pop(name) if isinstance(part, dict) else part.remove(name)
    )
    assert f"`{name}`" in problem


@pytest.mark.parametrize(
    ("path", "update", "expected"),
    [
        ("actions > card.open > district", {"required": True}, "`district` is now required"),
        ("actions > card.open", {"floor": {"required": True}}, "`floor` is now required"),
        ("actions > card.open > district", {"choices": ["north"]}, "only certain choices"),
        ("commands > serve", {"--site": {"required": True}}, "`--site` is now required"),
        ("commands > serve", {"--demo": {}}, "`--demo` now needs a value"),
        ("export_formats", {"cards": ["csv", "json"]}, "`json` is no longer the default"),
        ("csv_columns", {"streets": ["district", "name"]}, "column 1 is no longer `name`"),
        ("csv_columns", {"streets": ["name", "town", "district"]}, "column 2 is no longer `district`"),
    ],
)
def test_a_change_that_would_break_a_program_is_named(path, update, expected):
    assert expected in differences_after(path, lambda part: part.update(update))[0]


@pytest.mark.parametrize(
    ("path", "update"),
    [
        ("actions > card.open", {"floor": {}}),
        ("actions > unit.stamp", {"stamp": {}}),
        ("commands", {"prune": {"--days": {"required": True}}}),
        ("csv_columns", {"streets": ["name", "district", "town"]}),
    ],
)
def test_an_addition_is_allowed(path, update):
    assert differences_after(path, lambda part: part.update(update)) == []


SOURCE = """
from dataclasses import dataclass
from typing import NamedTuple

LIMIT = 3

def total(amounts, discount=0, *, tax=0): ...
def log(first, /, *lines, **options): ...

class Container:
    def empty(self): ...

class Cart(Container):
    def __init__(self, owner):
        self.items = []

    def add(self, item): ...

    @property
    def size(self): ...

@dataclass
class Line:
    quantity: int

class Box(NamedTuple):
    width: int
    height: int = 1
"""


@pytest.fixture
def problems_after(tmp_path, monkeypatch):
    """Release a made-up module, edit its source, and return what the comparison says."""
    (tmp_path / "shop").mkdir()
    (tmp_path / "shop/__init__.py").write_text("from shop.cart import LIMIT\n__all__ = ['LIMIT']")
    (tmp_path / "shop/cart.py").write_text(SOURCE)
    (tmp_path / "shop/prices.py").touch()
    released = snapshots.read_python_names(tmp_path, ["shop"])
    monkeypatch.syspath_prepend(tmp_path)

    def compare(old="", new="", aliases=""):
        (tmp_path / "shop/cart.py").write_text(SOURCE.replace(old, new))
        monkeypatch.setattr(sys, "meta_path", [AliasFinder(AliasTable.parse(aliases)), *sys.meta_path])
        result = python_names.compare(released)
        return [f"{module}:{name} has gone." for module, name in result["gone"]] + result["changed"]

    yield compare
    for name in [name for name in sys.modules if name.partition(".")[0] == "shop"]:
        del sys.modules[name]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("def total", "def sum_up", "shop.cart:total has gone"),
        ("def add", "def put", "shop.cart:Cart.add has gone"),
        ("self.items", "self.things", "shop.cart:Cart.items has gone"),
        ("quantity", "count", "shop.cart:Line.quantity has gone"),
        ("Cart(Container)", "Cart", "Cart no longer inherits `empty`"),
        ("    @property\n", "", "Cart.size was a property and is now a method"),
        ("    def add(self, item)", "    @property\n    def add(self)", "Cart.add can no longer be called"),
        ("discount", "rebate", "total no longer has the parameter `discount`"),
        (", *, tax=0", "", "total no longer has the parameter `tax`"),
        ("discount=0, *", "*, discount=0", "total no longer takes `discount` as argument 2"),
        ("discount=0", "fee=0, discount=0", "total no longer takes `discount` as argument 2"),
        ("amounts,", "amounts, /,", "total no longer has the parameter `amounts`"),
        ("discount=0", "discount", "total now requires the parameter `discount`"),
        ("self, owner", "self, owner, till", "Cart now requires the parameter `till`"),
        ("height: int = 1", "height: int", "Box now requires the parameter `height`"),
        (", **options", "", "log no longer takes `**options`"),
    ],
)
def test_a_lost_python_name_or_parameter_is_named(problems_after, old, new, expected):
    assert expected in problems_after(old, new)[0]


def test_a_lost_module_and_a_lost_export_are_named(problems_after, tmp_path):
    (tmp_path / "shop/prices.py").unlink()
    (tmp_path / "shop/__init__.py").write_text("")
    assert problems_after() == ["shop:LIMIT has gone.", "shop.prices: has gone."]


@pytest.mark.parametrize(
    ("old", "new", "aliases"),
    [
        ("tax=0", "tax=0, fee=0", ""),
        ("first, /", "headline, /", ""),
        ("def total", "def sum_up", 'names."shop.cart".total = "sum_up"'),
        ("def add", "def put", 'members."shop.cart"."Cart.add" = "put"'),
        ("self.items", "self.things", 'members."shop.cart"."Cart.items" = "things"'),
        ("discount", "rebate", 'parameters."shop.cart"."total.discount" = "rebate"'),
        ("owner", "buyer", 'parameters."shop.cart"."Cart.owner" = "buyer"'),
    ],
)
def test_a_harmless_change_or_a_rename_with_an_alias_is_allowed(problems_after, old, new, aliases):
    assert problems_after(old, new, aliases) == []


@pytest.mark.parametrize(
    ("old", "new", "aliases"),
    [
        ("def total", "def sum_up", 'names."shop.cart".total = "typo"'),
        ("self.items", "self.things", 'members."shop.cart"."Cart.items" = "typo"'),
        ("discount", "rebate", 'parameters."shop.cart"."total.discount" = "typo"'),
    ],
)
def test_an_alias_that_leads_nowhere_does_not_count(problems_after, old, new, aliases):
    assert problems_after(old, new, aliases) != []
