"""Nothing outlives a run."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from io import StringIO
from threading import Thread
from types import SimpleNamespace

import pytest
from processes import survivors, wait_for_workers
from qgis.core import QgsApplication, QgsProcessingException
from running import Log, run


def interrupted_run(demo, out, interrupt):
    """Reconstruct, and call `interrupt(engine, log)` once workers run. Gives the message and the engine."""
    log = Log()

    def watch():
        engine = wait_for_workers(out)
        interrupt(engine, log)
        return engine

    with ThreadPoolExecutor(1) as pool, pytest.raises(QgsProcessingException) as raised:
        watching = pool.submit(watch)
        run("reconstruct", log, SURVEY=demo.survey, BUILDINGS=demo.footprints, OUT=out)
    assert not log.warnings
    return str(raised.value), watching.result()


def test_cancel_ends_the_engine_and_its_workers(demo, tmp_path):
    message, engine = interrupted_run(demo, tmp_path, lambda engine, log: log.cancel())
    assert message.startswith("Cancelled.")
    assert not survivors(engine)


def test_unloading_the_provider_ends_a_run(demo, tmp_path):
    provider = QgsApplication.processingRegistry().providerById("samrecon")
    try:
        message, engine = interrupted_run(demo, tmp_path, lambda engine, log: provider.unload())
    finally:
        provider.load()
    assert message.startswith("Cancelled.")
    assert not survivors(engine)


def test_cancel_ends_an_engine_and_workers_that_do_not_respond(demo, tmp_path):
    def freeze_and_cancel(engine, log):
        os.killpg(engine, signal.SIGSTOP)
        log.cancel()

    message, engine = interrupted_run(demo, tmp_path, freeze_and_cancel)
    assert message.startswith("Cancelled.")
    assert not survivors(engine)


def test_a_killed_engine_gives_a_clear_message_and_leaves_no_worker(demo, tmp_path):
    message, engine = interrupted_run(demo, tmp_path, lambda engine, log: os.kill(engine, signal.SIGKILL))
    assert message.startswith("The engine stopped unexpectedly (signal 9")
    assert not survivors(engine)


def test_a_wait_for_output_ends_even_if_its_time_is_up_before_it_begins():
    """That happens often to so short a wait, and to an ordinary one on a busy machine."""
    from samrecon.bridge.runner import _Output

    lines = []

    def wait_on_programs_that_have_ended():
        for _ in range(300):
            program = SimpleNamespace(leader=SimpleNamespace(stdout=StringIO("said"), stderr=StringIO()))
            output = _Output(program, lines.append)
            output.wait_until_closed(60)
            output.deliver(wait_s=0)
            output.deliver(wait_s=1e-9)

    thread = Thread(target=wait_on_programs_that_have_ended, daemon=True)
    thread.start()
    thread.join(120)
    assert len(lines) == 300
