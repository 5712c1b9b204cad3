"""Each kind of alias, tried on a made-up package that is imported through the real import hook."""

import asyncio
import dataclasses
import inspect
import subprocess
import sys
from importlib import import_module, resources
from textwrap import dedent
from unittest import mock

import pytest

from dispatchfallback.released.importing import AliasFinder
from dispatchfallback.released.table import AliasTable
from tests.released.snapshots import ROOT

SOURCES = {
    "__init__.py": """
        from shop.cart import Cart

        __all__ = ["Cart"]
        runs = []
    """,
    "cart.py": """
        from abc import ABC, abstractmethod
        from dataclasses import dataclass
        from enum import Enum
        from functools import cache
        from typing import NamedTuple

        MAX_ITEMS = 3

        def is_full(count):
            return count >= MAX_ITEMS

        @cache
        def tax(amount):
            return amount / 10

        async def fetch(item):
            return item

        class Cart:
            capacity = 10

            def __init__(self, owner="nobody"):
                self.items = []
                self.owner = owner

            def add(self, item):
                self.items.append(item)

            def fill(self):
                self.add(self.capacity)
                return self.items

            @property
            def size(self):
                return len(self.items)

            @classmethod
            def for_owner(cls, owner):
                return cls(owner)

        class DoubleCart(Cart):
            def add(self, item):
                super().add(item * 2)

        class Till(ABC):
            @abstractmethod
            def charge(self): ...

        @dataclass(frozen=True)
        class Line:
            item: str
            quantity: int = 1

        class Size(NamedTuple):
            width: int
            height: int

        class Status(Enum):
            PENDING = "waiting"
    """,
    "prices.py": """
        import shop

        shop.runs.append("prices")

        def total(amounts):
            return sum(amounts)

        def weight(cart):
            return 2 * cart.size
    """,
    "delivery/__init__.py": "",
    "delivery/trucks.py": "",
    "delivery/routes.py": "",
    "delivery/zones.txt": "north",
}
TABLE = """
[modules]
"shop.basket" = "shop.cart"
"shop.sums" = "shop.prices"
"shop.post" = "shop.delivery"
"shop.post.lorries" = "shop.delivery.trucks"

[names."shop"]
Basket = "Cart"

[names."shop.basket"]
Basket = "Cart"
MOST_ITEMS = "MAX_ITEMS"
tot_up = "shop.prices.total"

[names."shop.removed"]
tot_up = "shop.prices.total"

[members."shop.cart"]
"Cart.put" = "add"
"Cart.room" = "capacity"
"Cart.things" = "items"
"Cart.how_many" = "size"
"Cart.of" = "for_owner"
"Cart.weigh" = "shop.prices.weight"
"Till.ring_up" = "charge"
"Line.many" = "quantity"
"Size.tall" = "height"
"Status.WAITING" = "PENDING"

[parameters."shop.cart"]
"is_full.many" = "count"
"tax.much" = "amount"
"fetch.thing" = "item"
"Cart.whose" = "owner"
"Cart.add.thing" = "item"
"Cart.for_owner.whose" = "owner"
"Line.many" = "quantity"
"Size.tall" = "height"
"""


@pytest.fixture(autouse=True)
def shop(tmp_path, monkeypatch):
    for name, source in SOURCES.items():
        file = tmp_path / "shop" / name
        file.parent.mkdir(exist_ok=True)
        file.write_text(dedent(source))
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "meta_path", [AliasFinder(AliasTable.parse(TABLE)), *sys.meta_path])
    yield import_module("shop")
    for name in [name for name in sys.modules if name.partition(".")[0] == "shop"]:
        del sys.modules[name]


def run(source):
    """Run import statements as a program would, and return the names that they bind."""
    names = {}
    exec(source, names)
    return names


@pytest.mark.parametrize(
    "source",
    [
        "import shop.sums; found = shop.sums",
        "import shop.sums as found",
        "from shop import sums as found",
        "import shop; found = shop.sums",
    ],
)
def test_a_renamed_module_is_todays_module_and_runs_once(shop, source):
    assert run(source)["found"] is import_module("shop.prices")
    assert shop.runs == ["prices"]
    assert shop.prices.__spec__.name == "shop.prices"


def test_modules_inside_a_renamed_package_keep_their_released_paths():
    names = run("import shop.post.routes as routes; from shop.post import lorries; import shop.post.lorries")
    assert names["routes"] is import_module("shop.delivery.routes")
    assert names["lorries"] is import_module("shop.delivery.trucks")


def test_a_module_with_aliases_still_has_its_source_and_data_files(shop):
    assert "MAX_ITEMS = 3" in shop.cart.__loader__.get_source("shop.cart")
    assert resources.files("shop.delivery").joinpath("zones.txt").read_text() == "north"


def test_a_renamed_name_is_found_in_its_module_and_in_the_package_that_exports_it(shop):
    assert run("from shop.basket import Basket")["Basket"] is shop.Cart
    assert run("from shop import Basket")["Basket"] is shop.Cart


def test_a_moved_name_imports_its_new_module_only_when_it_is_used(shop):
    basket = import_module("shop.basket")
    assert shop.runs == []
    assert basket.tot_up([1, 2]) == 3
    assert shop.runs == ["prices"]


def test_a_removed_module_still_offers_its_names():
    assert run("from shop.removed import tot_up")["tot_up"]([1, 2]) == 3


def test_a_star_import_brings_released_names_and_todays():
    assert run("from shop import *").keys() == {"__builtins__", "Basket", "Cart"}
    assert run("from shop.basket import *").keys() >= {"MOST_ITEMS", "MAX_ITEMS", "tot_up", "is_full"}


def test_an_unknown_name_or_module_is_still_an_error(shop):
    with pytest.raises(AttributeError, match=r"'shop\.cart' has no attribute 'missing'"):
        _ = shop.cart.missing
    for name in ("shop.missing", "shop.post.missing"):
        with pytest.raises(ModuleNotFoundError):
            import_module(name)


def test_replacing_a_released_constant_changes_what_the_module_does(shop):
    with mock.patch("shop.basket.MOST_ITEMS", 1):
        assert shop.cart.is_full(1)
    assert shop.cart.MAX_ITEMS == 3


def test_released_members_can_be_read_called_and_written(shop):
    cart = shop.Cart.of("Ana")
    cart.put("tea")
    assert (cart.owner, cart.things, cart.how_many, cart.room, shop.Cart.room) == ("Ana", ["tea"], 1, 10, 10)
    cart.things = ["milk"]
    assert cart.items == ["milk"]
    del cart.things
    assert not hasattr(cart, "items")


def test_a_function_elsewhere_can_stand_in_for_a_method(shop):
    cart = shop.Cart()
    cart.add("tea")
    assert cart.weigh() == 2


def test_a_released_method_name_reaches_the_override_in_a_subclass(shop):
    cart = shop.cart.DoubleCart()
    cart.put(2)
    assert cart.things == [4]


@pytest.mark.parametrize(("base", "expected"), [("Cart", [6]), ("DoubleCart", [12])])
def test_a_subclass_that_overrides_released_names_takes_effect_and_can_call_super(shop, base, expected):
    class OldCart(getattr(shop.cart, base)):
        room = 4

        def put(self, thing):
            super().put(thing + 1)

    class OlderCart(OldCart):
        def put(self, thing):
            super().put(thing + 1)

    assert OlderCart().fill() == expected
    assert shop.Cart().fill() == [10]


def test_a_mixin_that_overrides_a_released_name_takes_effect(shop):
    class AddsOne:
        def put(self, thing):
            super().put(thing + 1)

    class OldCart(AddsOne, shop.Cart):
        pass

    assert OldCart().fill() == [11]


def test_a_released_name_implements_an_abstract_method(shop):
    class OldTill(shop.cart.Till):
        def ring_up(self):
            return 5

    assert OldTill().charge() == 5


def test_a_renamed_enum_member_is_an_alias_and_not_another_choice(shop):
    status = shop.cart.Status
    assert status.WAITING is status["WAITING"] is status.PENDING
    assert list(status) == [status.PENDING]


def test_functions_methods_and_constructors_accept_released_keywords(shop):
    assert shop.cart.is_full(many=3)
    assert shop.cart.is_full(count=3)
    assert shop.Cart(whose="Ana").owner == shop.Cart.of(whose="Ana").owner == "Ana"
    cart = shop.Cart()
    cart.put(thing="tea")
    assert cart.items == ["tea"]


def test_async_and_cached_functions_stay_async_and_cached(shop):
    assert inspect.iscoroutinefunction(shop.cart.fetch)
    assert asyncio.run(shop.cart.fetch(thing="tea")) == "tea"
    assert shop.cart.tax(much=20) == shop.cart.tax(amount=20) == 2
    assert shop.cart.tax.cache_info().hits == 1


def test_dataclasses_and_named_tuples_accept_released_field_names(shop):
    line = shop.cart.Line("tea", many=2)
    assert (line.many, dataclasses.replace(line, many=3).quantity) == (2, 3)
    size = shop.cart.Size(width=1, tall=2)
    assert (size.tall, size._replace(tall=3)) == (2, (1, 3))


def test_a_misspelled_section_is_refused():
    with pytest.raises(ValueError, match="unknown section: member"):
        AliasTable.parse('[member."shop.cart"]')


@pytest.mark.parametrize(
    "table",
    [
        'names."shop.cart".is_full = "tax"',
        'members."shop.cart"."Cart.fill" = "add"',
        'parameters."shop.cart"."Line.item" = "quantity"',
    ],
)
def test_a_released_name_cannot_be_reused_for_something_else(table):
    sys.meta_path[0] = AliasFinder(AliasTable.parse(table))
    del sys.modules["shop.cart"]
    with pytest.raises(ImportError, match=r"shop\.cart\S* uses (is_full|fill|item), .* Choose another name"):
        import_module("shop.cart")


def test_a_package_turns_on_the_aliases_without_importing_django_or_any_target():
    source = "import sys, catchup; print(*sys.modules)"
    imported = subprocess.check_output([sys.executable, "-c", source], cwd=ROOT, text=True).split()
    assert "dispatchfallback.released.importing" in imported
    unwanted = ("django.", "cards", "outages", "catchup.", "dispatchfallback.released.extensions")
    assert [name for name in imported if name.startswith(unwanted)] == []
