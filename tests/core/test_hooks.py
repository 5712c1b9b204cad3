"""Extending the product through hooks, and through the registries and signals of version 0.1."""

from importlib import import_module

import pytest
from django.core.exceptions import ImproperlyConfigured

from cards import hooks as card_hooks
from dispatchfallback.core import hooks
from dispatchfallback.core.actions import Conflict
from outages import hooks as outage_hooks


def released(path):
    module, _, name = path.rpartition(".")
    return getattr(import_module(module), name)


def test_a_name_cannot_be_registered_twice():
    hook = hooks.Hook()
    hook.register("first", print)
    with pytest.raises(ImproperlyConfigured, match="“first” is registered twice"):
        hook.register("first", repr)
    assert hook == {"first": print}


def test_an_extension_hears_which_cards_an_action_changed(desk, monkeypatch):
    heard = []
    monkeypatch.setitem(card_hooks.cards_changed, "test", lambda work, numbers: heard.append(numbers))
    number = desk.do("card.open", location="12 Oak St")["card"]
    assert heard == [{number}]


def test_a_receiver_of_a_released_signal_still_hears_it(desk):
    heard = []

    def receiver(sender, work, numbers, **_):
        heard.append((work.action.type, numbers))

    signal = released("cards.signals.cards_changed")
    signal.connect(receiver)
    try:
        number = desk.do("card.open", location="12 Oak St")["card"]
    finally:
        signal.disconnect(receiver)
    assert heard == [("card.open", {number})]


def test_a_function_appended_to_a_released_list_still_runs(chief):
    def owed(outage):
        return "The coffee log is not signed."

    before, checks = dict(outage_hooks.unfinished_work), released("outages.actions.lifecycle.STILL_OWED")
    chief.do("card.open", location="12 Oak St")
    checks.append(owed)
    try:
        with pytest.raises(Conflict, match="The coffee log is not signed"):
            chief.do("outage.end")
    finally:
        checks.remove(owed)
    assert outage_hooks.unfinished_work == before


def test_a_released_register_function_still_replaces_an_extension(monkeypatch):
    monkeypatch.setitem(hooks.feeds, "wall", hooks.feeds["wall"])
    released("dispatchfallback.core.live.feeds.register")("wall", hooks.feeds["relay"])
    assert hooks.feeds["wall"] is hooks.feeds["relay"]
