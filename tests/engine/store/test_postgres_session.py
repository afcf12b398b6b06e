"""Transactions on a real server that are cancelled, kept waiting, or cut off."""

import os
import secrets
import select
import signal
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from tempfile import TemporaryDirectory

import pytest

from sam_recon.spec.errors import InputError
from sam_recon.store import postgis, postgres_session
from sam_recon.store.postgis import Schema


@pytest.fixture
def schema(connection):
    made = Schema(connection, f"s{secrets.token_hex(4)}")
    with made.transaction(write=True) as database:
        database.prepare_to_write()
        database.run("CREATE TABLE {table} (n integer UNIQUE DEFERRABLE INITIALLY DEFERRED)", table=database.table("t"))
    return made


def write(schema, *numbers):
    with schema.transaction(write=True) as database:
        database.wait_for_writers()
        database.insert("t", ["n"], [[number] for number in numbers])


def stored(schema):
    with schema.transaction() as database:
        return [n for (n,) in database.run("SELECT n FROM {table} ORDER BY n", table=database.table("t"))]


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@contextmanager
def breaking_at_commit(postgres, schema, delivered, for_good=False):
    """The schema through a relay that breaks the line at the first COMMIT, before or after the server gets it."""
    name = f".s.PGSQL.{postgres.port}"

    def relay(listening):
        with suppress(OSError):
            while True:
                with listening.accept()[0] as client, socket.socket(socket.AF_UNIX) as server:
                    server.connect(f"{postgres.socket_folder}/{name}")
                    while data := (sender := select.select([client, server], [], [])[0][0]).recv(1 << 16):
                        if sender is client and data.endswith(b"COMMIT\0"):
                            if delivered:
                                server.sendall(data)
                                server.recv(1 << 16)
                            if for_good:
                                listening.close()
                            break
                        (server if sender is client else client).sendall(data)

    with TemporaryDirectory(dir="/tmp") as folder, closing(socket.socket(socket.AF_UNIX)) as listening:
        listening.bind(f"{folder}/{name}")
        listening.listen()
        threading.Thread(target=relay, args=(listening,), daemon=True).start()
        yield Schema(schema.database.replace(postgres.socket_folder, folder), schema.name)


def test_a_commit_whose_answer_is_lost_is_a_success(postgres, schema):
    with breaking_at_commit(postgres, schema, delivered=True) as relayed:
        write(relayed, 1)
    assert stored(schema) == [1]


def test_a_commit_that_is_lost_or_refused_has_changed_nothing(postgres, schema):
    with breaking_at_commit(postgres, schema, False) as relayed, pytest.raises(InputError, match="Nothing was changed"):
        write(relayed, 1)
    with pytest.raises(InputError, match=r"duplicate key.*Nothing was changed"):
        write(schema, 2, 2)
    assert stored(schema) == []


def test_a_commit_that_cannot_be_asked_about_is_not_said_to_have_failed(postgres, schema, monkeypatch):
    monkeypatch.setattr(postgres_session, "_OUTCOME_WAIT_S", 0)
    with breaking_at_commit(postgres, schema, True, for_good=True) as relayed, pytest.raises(InputError) as raised:
        write(relayed, 1)
    assert "all of them or none" in str(raised.value) and "Nothing" not in str(raised.value)
    assert stored(schema) == [1]


def test_a_second_writer_outwaits_the_limit_on_locks_and_says_so(schema, monkeypatch, caplog):
    monkeypatch.setattr(postgis, "_LOCK_WAIT", "1ms")
    with ThreadPoolExecutor(1) as background:
        with schema.transaction(write=True) as first:
            first.wait_for_writers()
            second = background.submit(write, schema, 2)
            until(lambda: "Waiting for another run" in caplog.text)
            first.run("SELECT pg_sleep(0.3)")
            first.insert("t", ["n"], [[1]])
            assert not second.done()
        second.result()
    assert stored(schema) == [1, 2]


def test_a_table_that_someone_else_keeps_locked_is_explained(schema, monkeypatch):
    monkeypatch.setattr(postgis, "_LOCK_WAIT", "1ms")
    with schema.transaction(write=True) as other:
        other.run("LOCK {table}", table=other.table("t"))
        with pytest.raises(InputError, match="another session kept a table locked"):
            write(schema, 1)


def test_cancel_stops_the_statement_on_the_server(postgres, postgis_database, schema):
    def is_running():
        return (
            postgres.psql(postgis_database, "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'") != "0"
        )

    def cancel():
        until(is_running)
        os.kill(os.getpid(), signal.SIGUSR1)

    handler = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    threading.Thread(target=cancel, daemon=True).start()
    try:
        with pytest.raises(KeyboardInterrupt), schema.transaction(write=True) as database:
            database.run("SET LOCAL client_connection_check_interval = 0; SET LOCAL statement_timeout = '5min'")
            database.insert("t", ["n"], [[1]])
            try:
                database.run("SELECT pg_sleep(3600)")
            except KeyboardInterrupt:
                assert is_running(), "the signal was handled while the statement ran"
                raise
    finally:
        signal.signal(signal.SIGUSR1, handler)
    until(lambda: not is_running())
    assert stored(schema) == []


def test_both_ends_watch_the_line_unless_the_user_or_the_server_has_it_otherwise(schema, monkeypatch):
    with closing(Schema(f"{schema.database} keepalives_idle=7", schema.name)._session(write=False)) as session:
        settings = session._connection.get_dsn_parameters()
    assert (settings["keepalives_idle"], settings["keepalives_interval"]) == ("7", "10")
    unknown = ("SET LOCAL of_a_later_version = 1", "SET LOCAL tcp_keepalives_count = -5")
    monkeypatch.setattr(postgres_session, "_SERVER_SETTINGS", (*unknown, *postgres_session._SERVER_SETTINGS))
    with schema.transaction() as database:
        assert database.run("SHOW client_connection_check_interval") == [("1s",)]
