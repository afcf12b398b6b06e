"""A schema in a PostGIS database: connections, transactions, and statements in which names and values are inert."""

from __future__ import annotations

import logging
import os
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

import psycopg2
from psycopg2 import sql
from psycopg2.errorcodes import LOCK_NOT_AVAILABLE
from psycopg2.extensions import parse_dsn
from pyproj import CRS

from ..spec.errors import InputError
from .postgres_session import KEEPALIVES, Session, UnknownOutcomeError

_LONGEST_NAME_BYTES = 63  # PostgreSQL cuts a longer one short without a word, and would then use another table
_CONNECT_WAIT_S = 15
_LOCK_WAIT = "30s"  # for a table: while a statement waits for one, its other users queue behind it
_WRITER_POLL_S = 0.25
_ROWS_A_STATEMENT = 500


def name(*parts: str) -> sql.Identifier:
    for part in parts:
        if not 0 < len(part.encode("utf-8", "replace")) <= _LONGEST_NAME_BYTES or "\0" in part:
            raise InputError(f"{part!r} cannot be a name in PostgreSQL, which takes 1 to {_LONGEST_NAME_BYTES} bytes.")
    return sql.Identifier(*parts)


def listed(items: Iterable[sql.Composable]) -> sql.Composable:
    return sql.SQL(", ").join(items)


class Transaction:
    def __init__(self, cursor: Any, schema: str) -> None:
        self._cursor, self.schema = cursor, schema

    def table(self, table: str) -> sql.Identifier:
        return name(self.schema, table)

    def run(self, statement: str, **parts: Any) -> list[tuple[Any, ...]]:
        """Fill each {field} of a statement with a name, a piece of SQL or a value, and give the rows if any.

        Values are composed too, and not passed as parameters, since psycopg2 would read a % in a name as one.
        """
        self._cursor.execute(composed(statement, **parts))
        return self._cursor.fetchall() if self._cursor.description else []

    def records(self, statement: str, **parts: Any) -> list[dict[str, Any]]:
        """The rows by their columns' names in lower case."""
        rows = self.run(statement, **parts)
        columns = [column.name.lower() for column in self._cursor.description]
        return [dict(zip(columns, row)) for row in rows]

    def insert(self, table: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        rows = iter(rows)
        while some := list(islice(rows, _ROWS_A_STATEMENT)):
            values = listed(composed("({row})", row=listed(map(_part, row))) for row in some)
            statement = "INSERT INTO {table} ({columns}) VALUES {values}"
            self.run(statement, table=self.table(table), columns=listed(map(name, columns)), values=values)

    def update(self, table: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        """The first column tells which row is meant."""
        statement = "UPDATE {table} SET ({columns}) = ROW({row}) WHERE {key} = {value}"
        names = {"table": self.table(table), "columns": listed(map(name, columns)), "key": name(columns[0])}
        if updates := [composed(statement, row=listed(map(_part, row)), value=row[0], **names) for row in rows]:
            self.run("{updates}", updates=sql.SQL("; ").join(updates))

    def columns(self, table: str, schema: str | None = None) -> dict[str, str]:
        """Each column's type, in the table's order. Empty if there is no such table or view."""
        statement = """
            SELECT a.attname, t.typname FROM pg_attribute a
            JOIN pg_class c ON c.oid = a.attrelid JOIN pg_namespace n ON n.oid = c.relnamespace
            JOIN pg_type t ON t.oid = a.atttypid
            WHERE n.nspname::text = {schema} AND c.relname::text = {table} AND a.attnum > 0 AND NOT a.attisdropped
            ORDER BY a.attnum"""
        return dict(self.run(statement, schema=schema or self.schema, table=table))

    def key_columns(self, table: str, schema: str) -> list[str]:
        """Those of the primary key."""
        statement = """
            SELECT a.attname FROM pg_index i JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = ANY(i.indkey)
            WHERE i.indisprimary AND i.indrelid = format('%I.%I', {schema}, {table})::regclass"""
        return [row[0] for row in self.run(statement, schema=schema, table=table)]

    def prepare_to_write(self) -> None:
        """Make the schema and enable PostGIS where they are not there yet. Other writers wait for this one."""
        self.wait_for_writers()
        if not self.run("SELECT 1 FROM pg_extension WHERE extname = 'postgis'"):
            self.run("CREATE EXTENSION postgis")
        if not self.run("SELECT 1 FROM pg_namespace WHERE nspname::text = {schema}", schema=self.schema):
            self.run("CREATE SCHEMA {schema}", schema=name(self.schema))

    def wait_for_writers(self) -> None:
        """For as long as it takes. Asking again and again keeps the wait clear of every timeout of the server."""
        statement, told = "SELECT pg_try_advisory_xact_lock(hashtext({key}))", False
        while not self.run(statement, key=f"sam_recon {self.schema}")[0][0]:
            if not told:
                logging.getLogger(__name__).warning("Waiting for another run that writes to schema %r.", self.schema)
            told = True
            time.sleep(_WRITER_POLL_S)

    def srid_of(self, crs: str) -> int:
        """0 for a system that the database does not know."""
        authority = CRS.from_user_input(crs).to_authority(min_confidence=90)
        if authority is None:
            return 0
        statement = "SELECT srid FROM spatial_ref_sys WHERE upper(auth_name) = {owner} AND auth_srid::text = {code}"
        rows = self.run(statement, owner=authority[0].upper(), code=authority[1])
        return rows[0][0] if rows else 0

    def crs_of(self, srid: int | None) -> str | None:
        statement = "SELECT auth_name, auth_srid, srtext FROM spatial_ref_sys WHERE srid = {srid}"
        for owner, code, wkt in self.run(statement, srid=srid or 0):
            return f"{owner}:{code}" if owner in ("EPSG", "ESRI") else wkt
        return None


@dataclass(frozen=True)
class Schema:
    """`database` is libpq's connection string or URI, or a database's name. libpq finds the password."""

    database: str
    name: str

    def __str__(self) -> str:
        """Safe to show."""
        settings = self._settings()
        place = settings.get("dbname") or settings.get("service") or "the default"
        return f"schema {self.name!r} of database {place!r}"

    @contextmanager
    def transaction(self, write: bool = False) -> Iterator[Transaction]:
        """All of the block's changes or none. Without `write` the server refuses any change."""
        name(self.name)
        with closing(self._session(write)) as session:
            try:
                transaction = Transaction(session, self.name)
                # Doubles come back exact, and compiling a plan takes longer than any of these statements.
                transaction.run("SET LOCAL extra_float_digits = 3; SET LOCAL jit = off")
                transaction.run("SET LOCAL lock_timeout = {wait}", wait=_LOCK_WAIT)
                session.have_server_watch()
                yield transaction
                session.commit()
            except UnknownOutcomeError:
                raise InputError(
                    f"The connection to {self} broke while the changes were being committed, and the server cannot "
                    "be asked how that ended. It has all of them or none. Run this again, which is safe either way."
                ) from None
            except psycopg2.Error as error:
                cause = error.diag.message_primary or _one_line(error)
                if error.pgcode == LOCK_NOT_AVAILABLE:
                    cause = f"another session kept a table locked for {_LOCK_WAIT}. Try again when that has finished"
                raise InputError(f"PostgreSQL stopped the work in {self}: {cause}. Nothing was changed.") from None

    def _settings(self) -> dict[str, str]:
        if "=" not in self.database and "://" not in self.database:
            return {"dbname": self.database}
        try:
            settings = parse_dsn(self.database)
        except psycopg2.Error:  # its text quotes the string, which may hold a password
            raise InputError(
                '--database is not a connection. Write it as "host=HOST dbname=NAME user=USER", as service=NAME '
                "or as postgresql://USER@HOST/NAME."
            ) from None
        if any("password" in key for key in settings):
            raise InputError("--database holds a password. Put it in PGPASSWORD, or in a .pgpass file.")
        return settings

    def _session(self, write: bool) -> Session:
        defaults: Mapping[str, Any] = {
            "fallback_application_name": "SAM Recon",
            "connect_timeout": os.environ.get("PGCONNECT_TIMEOUT", _CONNECT_WAIT_S),
            **KEEPALIVES,
        }
        try:
            return Session(
                partial(psycopg2.connect, **{**defaults, **self._settings(), "client_encoding": "UTF8"}), write
            )
        except (psycopg2.Error, UnicodeDecodeError) as error:  # the latter from a server that answers in French
            raise InputError(
                f"Cannot connect to {self}: {_one_line(error)}. Check the connection. "
                "Outside QGIS a password goes in the environment variable PGPASSWORD, or in a .pgpass file."
            ) from None


def composed(statement: str, **parts: Any) -> sql.Composable:
    return sql.SQL(statement).format(**{field: _part(value) for field, value in parts.items()})


def geometry(wkb: bytes | None, srid: int) -> sql.Composable:
    return composed("ST_GeomFromWKB({wkb}::bytea, {srid})", wkb=wkb, srid=srid)


def _part(value: Any) -> sql.Composable:
    if isinstance(value, str) and "\0" in value:
        raise InputError(f"PostgreSQL cannot store the text {value!r}, which holds a NUL character.")
    return value if isinstance(value, sql.Composable) else sql.Literal(value)


def _one_line(error: Exception) -> str:
    return " ".join(str(error).split()).rstrip(".")
