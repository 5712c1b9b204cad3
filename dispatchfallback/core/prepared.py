"""Statements that are compiled once, for the few that every action runs.

Django takes about ten times as long to write a query as SQLite takes to answer it. This is the one place that
uses the ORM's inner parts, and tests/core/test_prepared.py holds it to the ORM's own answers.
"""

import functools
import uuid
from collections.abc import Callable, Iterable
from datetime import datetime
from typing import Any, ParamSpec, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.models import QuerySet
from django.db.models import query as query_module

Row = TypeVar("Row")
Model = TypeVar("Model", bound=models.Model)
Arguments = ParamSpec("Arguments")
_FIELDS: dict[type, Any] = {
    int: models.BigIntegerField(),
    str: models.TextField(),
    uuid.UUID: models.UUIDField(),
    datetime: models.DateTimeField(),
}


class _Slot(models.Expression):
    """Stands for an argument while the query is compiled."""

    def __init__(self, index: int, kind: type) -> None:
        super().__init__(next(field for base, field in _FIELDS.items() if issubclass(kind, base)))
        self.index = index

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        return "%s", [self]


class _Query:
    def __init__(self, queryset: Any, connection: Any) -> None:
        self.compiler = compiler = queryset.query.get_compiler(connection=connection)
        self.sql, self.parameters = compiler.as_sql()
        self.converters = compiler.get_converters([column[0] for column in compiler.select])
        self.model = None if queryset._fields is not None else queryset.model
        if self.model:
            self.names = [
                compiler.select[index][0].target.attname for index in compiler.klass_info["select_fields"]
            ]
            populators = vars(query_module)["get_related_populators"]
            self.populators = populators(compiler.klass_info, compiler.select, DEFAULT_DB_ALIAS)

    def run(self, arguments: tuple[Any, ...], connection: Any) -> list[Any]:
        parameters = [
            each.output_field.get_db_prep_value(arguments[each.index], connection)
            if isinstance(each, _Slot)
            else each
            for each in self.parameters
        ]
        with connection.cursor() as cursor:
            cursor.execute(self.sql, parameters)
            rows = cursor.fetchall()
        if rows and self.converters:
            rows = map(tuple, self.compiler.apply_converters(rows, self.converters))
        return list(map(self._instance, rows) if self.model else rows)

    def _instance(self, row: Any) -> Any:
        assert self.model is not None
        instance = self.model.from_db(DEFAULT_DB_ALIAS, self.names, row[: len(self.names)])
        for populator in self.populators:
            populator.populate(row, instance)
        return instance


def query(build: Callable[Arguments, QuerySet[Any, Row]]) -> Callable[Arguments, list[Row]]:
    """`build` may only pass its arguments to lookups. It gives whole rows, or tuples from `values_list`."""

    @functools.wraps(build)
    def run(*arguments: Any) -> list[Row]:
        connection = connections[DEFAULT_DB_ALIAS]
        # A connection is one thread's, and so are the converters that come from it.
        known = vars(connection).setdefault("prepared_queries", {})
        key = (build, *map(type, arguments))
        if key not in known:
            slots: Any = [
                each if each is None else _Slot(index, type(each)) for index, each in enumerate(arguments)
            ]
            known[key] = _Query(build(*slots), connection)  # type: ignore[call-arg]
        rows: list[Row] = known[key].run(arguments, connection)
        return rows

    return run  # type: ignore[return-value]


def first(rows: list[Row]) -> Row | None:
    return rows[0] if rows else None


def attach(owner: models.Model, name: str, rows: Iterable[models.Model]) -> None:
    """As `prefetch_related(name)` would leave it."""
    related = getattr(owner, name).get_queryset()
    related._result_cache, related._prefetch_done = list(rows), True
    vars(owner).setdefault("_prefetched_objects_cache", {})[name] = related


def insert(instance: Model) -> Model:
    """As `save(force_insert=True)`, but it sends no signal."""
    options: Any = instance._meta
    is_numbered_here = instance.pk is None
    fields = [each for each in options.concrete_fields if not (each.primary_key and is_numbered_here)]
    columns, marks = ", ".join(f'"{each.column}"' for each in fields), ", ".join(["%s"] * len(fields))
    sql = f'INSERT INTO "{options.db_table}" ({columns}) VALUES ({marks}) RETURNING "{options.pk.column}"'
    (key,) = _execute(sql, instance, fields)
    if is_numbered_here:
        instance.pk = key[0]
    instance._state.adding, instance._state.db = False, DEFAULT_DB_ALIAS
    return instance


def update(instance: models.Model, *names: str) -> None:
    """As `save(update_fields=names)`, or with no names `save()`, but it sends no signal."""
    options: Any = instance._meta
    fields = [options.get_field(name) for name in names] or [
        each for each in options.concrete_fields if not each.primary_key
    ]
    columns = ", ".join(f'"{each.column}" = %s' for each in fields)
    sql = f'UPDATE "{options.db_table}" SET {columns} WHERE "{options.pk.column}" = %s RETURNING 1'
    if not _execute(sql, instance, [*fields, options.pk]):
        raise options.model.DoesNotExist(f"There is no such {options.verbose_name} to change.")


def _execute(sql: str, instance: models.Model, fields: list[Any]) -> list[Any]:
    connection = connections[DEFAULT_DB_ALIAS]
    with connection.cursor() as cursor:
        cursor.execute(
            sql, [each.get_db_prep_save(getattr(instance, each.attname), connection) for each in fields]
        )
        return list(cursor.fetchall())
