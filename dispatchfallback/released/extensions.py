"""Version 0.1's registries, signals and receivers, each working through the hook that does its job.

Some of these could be imported before `django.setup()`, so anything that needs the models is imported late.
"""

from collections.abc import Callable, Collection, Iterable, MutableSequence
from functools import partial
from itertools import count
from typing import Any

from django.dispatch import Signal

from cards import hooks as card_hooks
from dispatchfallback.core import hooks
from outages import hooks as outage_hooks

_serial_numbers = count(1)


class FunctionList(MutableSequence[Any]):
    """A hook's functions as a list that can be changed."""

    def __init__(self, hook: hooks.Hook[Any]) -> None:
        self._hook = hook

    def __len__(self) -> int:
        return len(self._hook)

    def __getitem__(self, index: Any) -> Any:
        return list(self._hook.values())[index]

    def __setitem__(self, index: Any, value: Any) -> None:
        functions = list(self)
        functions[index] = value
        self._refill(functions)

    def __delitem__(self, index: Any) -> None:
        functions = list(self)
        del functions[index]
        self._refill(functions)

    def insert(self, index: int, value: Any) -> None:
        self[index:index] = [value]

    def _refill(self, functions: list[Any]) -> None:
        names = {id(function): name for name, function in self._hook.items()}
        self._hook.clear()
        for function in functions:
            new_name = f"{getattr(function, '__name__', 'function')} {next(_serial_numbers)}"
            self._hook.register(names.pop(id(function), new_name), function)


class HookSignal(Signal):
    """A Django signal that is sent whenever a hook's functions run, with their arguments as keywords."""

    def __init__(self, hook: hooks.Hook[Any], *keywords: str) -> None:
        super().__init__()
        self._hook, self._keywords = hook, keywords
        hook.register("released signal", self._call_receivers)

    def _call_receivers(self, *arguments: object) -> None:
        super().send(None, **dict(zip(self._keywords, arguments, strict=True)))

    def send(self, sender: Any, **named: Any) -> list[tuple[Any, Any]]:
        """Sending it also runs the product's own functions, which were receivers in version 0.1."""
        arguments = [named[keyword] for keyword in self._keywords]
        functions = [function for function in self._hook.values() if function != self._call_receivers]
        return [*((function, function(*arguments)) for function in functions), *super().send(sender, **named)]


CHECKS = FunctionList(hooks.database_checks)
CHORES = FunctionList(hooks.periodic_tasks)
WORTH_KEEPING = FunctionList(hooks.receipt_filters)
STILL_LIVE = FunctionList(outage_hooks.active_work)
STILL_OWED = FunctionList(outage_hooks.unfinished_work)

restored = HookSignal(hooks.after_restore, "agency")
cad_failed = HookSignal(outage_hooks.cad_failed, "work", "outage")
return_announced = HookSignal(outage_hooks.cad_return_announced, "work", "outage")
cards_changed = HookSignal(card_hooks.cards_changed, "work", "numbers")


# Unlike `Hook.register`, each of these replaces an extension that has the same name.


def register_action(name: str, permission: Any, form: Any, apply: Any) -> None:
    from dispatchfallback.core.actions import ActionType

    hooks.actions[name] = ActionType(permission, form, apply)


def offer(work_class: Any, permission: Any, types: Iterable[tuple[str, Any, Callable[[Any], None]]]) -> None:
    def apply(handler: Callable[[Any], None], action: Any) -> Any:
        work = work_class(action)
        handler(work)
        return work.finish()

    for name, form, handler in types:
        register_action(name, permission, form, partial(apply, handler))


def register_feed(name: str, feed: Any) -> None:
    hooks.feeds[name] = feed


def register_loaders(*loaders: Any) -> None:
    hooks.loaders.update({loader.name: loader for loader in loaders})


def register_lists(*kinds: Any) -> None:
    from dispatchfallback.core.lists.loading import ListLoader

    hooks.lists.update({kind.name: kind for kind in kinds})
    register_loaders(*map(ListLoader, kinds))


# Signal receivers, which must accept keywords that they do not use.


def when_cad_fails(work: Any, outage: Any, **_: Any) -> None:
    from cards.actions.cad_return import take_calls_back_from_cad

    take_calls_back_from_cad(work, outage)


def lapse_next_number(work: Any, outage: Any, **_: Any) -> None:
    from cards.actions.cad_return import forget_next_report_number

    forget_next_report_number(work, outage)


def when_restored(agency: Any, **_: Any) -> None:
    from cards.actions.restores import skip_numbers_after_restore

    skip_numbers_after_restore(agency)


def when_cards_change(work: Any, numbers: Collection[str], **_: Any) -> None:
    from catchup.entry_states import update_entries

    update_entries(work, numbers)
