"""One transaction's connection to PostgreSQL, which can be cancelled, and which knows how its COMMIT ended."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import Any, TypeVar

import psycopg2

Value = TypeVar("Value")

# Left to the system, either end takes two hours to notice that the other is gone, and a firewall drops a quiet line.
KEEPALIVES = {"keepalives_idle": 30, "keepalives_interval": 10, "keepalives_count": 6, "tcp_user_timeout": 90_000}
# The server's side of that, so that a writer that is gone does not keep its locks. Not every server has them all.
_SERVER_SETTINGS = (
    "SET LOCAL tcp_keepalives_idle = 30; SET LOCAL tcp_keepalives_interval = 10; SET LOCAL tcp_keepalives_count = 6",
    "SET LOCAL client_connection_check_interval = 1000",
)
_POLL_S = 0.1
_CLOSE_WAIT_S = 2.0
_OUTCOME_WAIT_S = 20.0


class UnknownOutcomeError(Exception):
    """The connection broke during COMMIT, and the server cannot be asked whether that went through."""


class Session:
    """Has what the engine uses of a cursor."""

    def __init__(self, connect: Callable[[], Any], write: bool) -> None:
        self._connect, self._write = connect, write
        self._running: Future[Any] = Future()
        self._connection = self._interruptibly(connect)
        self._connection.set_session(readonly=not write, isolation_level=None if write else "REPEATABLE READ")
        self._cursor = self._connection.cursor()

    @property
    def description(self) -> Any:
        return self._cursor.description

    def execute(self, statement: Any) -> None:
        self._interruptibly(lambda: self._cursor.execute(statement))

    def fetchall(self) -> list[tuple[Any, ...]]:
        return list(self._cursor.fetchall())

    def have_server_watch(self) -> None:
        for settings in _SERVER_SETTINGS:
            try:
                self.execute(f"SAVEPOINT optional; {settings}; RELEASE optional")
            except (psycopg2.ProgrammingError, psycopg2.DataError, psycopg2.NotSupportedError):
                self.execute("ROLLBACK TO optional; RELEASE optional")

    def commit(self) -> None:
        """After a psycopg2.Error nothing was changed."""
        if not self._write:
            return
        self.execute("SELECT txid_current()")
        ((number,),) = self.fetchall()
        try:
            self._interruptibly(self._connection.commit)
        except psycopg2.Error as error:
            if not self._connection.closed:  # the server itself refused
                raise
            status = self._status_of(number)
            if status == "aborted":
                raise
            if status != "committed":
                raise UnknownOutcomeError from error

    def close(self) -> None:
        """What was not committed is undone. A server that does not answer cannot hold this up."""

        def end() -> None:
            while not self._running.done():
                with suppress(psycopg2.Error):
                    self._connection.cancel()
                wait([self._running], _POLL_S)
            self._connection.close()

        wait([_in_background(end)], _CLOSE_WAIT_S)

    def _status_of(self, number: int) -> str | None:
        """Asks on a new connection, for as long as a server may take to restart."""

        def ask() -> str | None:
            connection = self._connect()
            try:
                with connection.cursor() as cursor:
                    cursor.execute("SELECT txid_status(%s)", [number])
                    return cursor.fetchone()[0]
            finally:
                connection.close()

        deadline = time.monotonic() + _OUTCOME_WAIT_S
        while True:
            with suppress(psycopg2.Error, UnicodeDecodeError):
                if (status := self._interruptibly(ask)) != "in progress":
                    return status
            if time.monotonic() > deadline:
                return None
            time.sleep(5 * _POLL_S)

    def _interruptibly(self, call: Callable[[], Value]) -> Value:
        """Python handles no signal while libpq waits, nor on Windows during a wait without a timeout."""
        self._running = running = _in_background(call)
        while not running.done():
            wait([running], _POLL_S)
        return running.result()


def _in_background(call: Callable[[], Value]) -> Future[Value]:
    """On a thread that, unlike a pool's, does not keep the process from ending."""
    future: Future[Value] = Future()

    def run() -> None:
        try:
            future.set_result(call())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future
