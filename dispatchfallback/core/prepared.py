"""A fast path that compiles a query once and reuses its SQL, for the few queries that every action runs.

It replaces evaluating a QuerySet, `prefetch_related` and `Model.save`. Django takes about ten times as long
to build a query as SQLite takes to answer it. Use the ordinary ORM everywhere else.

It uses these private parts of Django: the SQL compiler (`get_compiler`, `as_sql`, `select`, `klass_info` and
its converters), `get_related_populators`, a QuerySet's `_fields`, `_result_cache` and `_prefetch_done`, and
an instance's `_prefetched_objects_cache`. After upgrading Django, run tests/core/test_prepared.py, which
checks that the results equal the ORM's.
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


class _Placeholder(models.Expression):
    """Takes the place of an argument while the query is compiled."""

    def __init__(self, index: int, kind: type) -> None:
        super().__init__(next(field for base, field in _FIELDS.items() if issubclass(kind, base)))
        self.index = index

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        return "%s", [self]


class _Query:
    """The SQL of one QuerySet, and what is needed to turn its rows into results."""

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
            parameter.output_field.get_db_prep_value(arguments[parameter.index], connection)
            if isinstance(parameter, _Placeholder)
            else parameter
            for parameter in self.parameters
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
    """Decorate a function that builds a QuerySet, so that calling it returns the rows as a list.

    `build` runs once for each connection and set of argument types, with placeholders for its arguments. It
    may therefore only pass them to lookups, and must not inspect them. Its QuerySet must select whole model
    instances, or tuples from `values_list`.
    """

    @functools.wraps(build)
    def run(*arguments: Any) -> list[Row]:
        connection = connections[DEFAULT_DB_ALIAS]
        # The cache lives on the connection, because a connection and its converters belong to one thread.
        compiled = vars(connection).setdefault("prepared_queries", {})
        key = (build, *map(type, arguments))
        if key not in compiled:
            placeholders: Any = [
                None if value is None else _Placeholder(index, type(value))
                for index, value in enumerate(arguments)
            ]
            compiled[key] = _Query(build(*placeholders), connection)  # type: ignore[call-arg]
        rows: list[Row] = compiled[key].run(arguments, connection)
        return rows

    return run  # type: ignore[return-value]


def first(rows: list[Row]) -> Row | None:
    return rows[0] if rows else None


def attach(owner: models.Model, name: str, rows: Iterable[models.Model]) -> None:
    """Cache `rows` as the relation `name` of `owner`, as `prefetch_related(name)` would."""
    related = getattr(owner, name).get_queryset()
    related._result_cache, related._prefetch_done = list(rows), True
    vars(owner).setdefault("_prefetched_objects_cache", {})[name] = related


def insert(instance: Model) -> Model:
    """Insert a row, like `save(force_insert=True)`, but without calling `pre_save` or sending signals."""
    options: Any = instance._meta
    database_assigns_key = instance.pk is None
    fields = [field for field in options.concrete_fields if not (field.primary_key and database_assigns_key)]
    columns, markers = ", ".join(f'"{field.column}"' for field in fields), ", ".join(["%s"] * len(fields))
    sql = f'INSERT INTO "{options.db_table}" ({columns}) VALUES ({markers}) RETURNING "{options.pk.column}"'
    (key,) = _execute(sql, instance, fields)
    if database_assigns_key:
        instance.pk = key[0]
    instance._state.adding, instance._state.db = False, DEFAULT_DB_ALIAS
    return instance


def update(instance: models.Model, *names: str) -> None:
    """Write the named fields, or all of them, like `save`, but without `pre_save` or signals."""
    options: Any = instance._meta
    fields = [options.get_field(name) for name in names] or [
        field for field in options.concrete_fields if not field.primary_key
    ]
    columns = ", ".join(f'"{field.column}" = %s' for field in fields)
    sql = f'UPDATE "{options.db_table}" SET {columns} WHERE "{options.pk.column}" = %s RETURNING 1'
    if not _execute(sql, instance, [*fields, options.pk]):
        raise options.model.DoesNotExist(f"There is no such {options.verbose_name} to change.")


def _execute(sql: str, instance: models.Model, fields: list[Any]) -> list[Any]:
    connection = connections[DEFAULT_DB_ALIAS]
    with connection.cursor() as cursor:
        cursor.execute(
            sql, [field.get_db_prep_save(getattr(instance, field.attname), connection) for field in fields]
        )
        return list(cursor.fetchall())
