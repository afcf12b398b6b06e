import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest

from sam_recon.native.crash import WorkerCrashError, describe_exit
from sam_recon.native.library_process import cpu_seconds, process_of
from sam_recon.native.openmp import only_openmp_of
from sam_recon.spec.errors import InputError

LIBRARY = "some library"
HERE = "native.library_process"


def run(source):
    """What an expression gives in the library's process, where unpickling the argument evaluates it."""
    return process_of(LIBRARY).call("spec.errors:InputError", Evaluated(source)).args[0]


class Evaluated:
    def __init__(self, source):
        self.source = source

    def __reduce__(self):
        return eval, (self.source,)


def test_threads_share_one_process_and_each_gets_its_own_answer():
    arrays = [np.random.default_rng(n).random((100_000 * (4 - n % 4), 2)) for n in range(12)]
    with ThreadPoolExecutor(6) as pool:
        boxes = pool.map(lambda pixels: process_of(LIBRARY).call("methods.segment.prompt:box_around", pixels), arrays)
    assert [box.tolist() for box in boxes] == [[*pixels.min(axis=0), *pixels.max(axis=0)] for pixels in arrays]
    assert run("__import__('os').getpid()") == run("__import__('os').getpid()") != os.getpid()


def test_what_a_library_prints_or_reads_does_not_disturb_the_calls():
    assert run("__import__('os').write(1, b'noise') + len(__import__('os').read(0, 9))") == 5


def test_its_cpu_time_is_counted():
    before = cpu_seconds() - time.process_time()
    used = run("sum(range(3_000_000)) and __import__('time').process_time()")
    assert process_of(LIBRARY).cpu_seconds >= used > 0
    assert cpu_seconds() - time.process_time() > before


def test_the_engines_errors_keep_their_type_and_a_librarys_become_text():
    with pytest.raises(InputError, match="cannot be a name"):
        process_of(LIBRARY).call("store.postgis:name", "")
    with pytest.raises(RuntimeError, match="JSONDecodeError: Expecting value"):
        run("__import__('json').loads('')")


def test_a_crash_is_told_and_the_next_call_gets_a_new_process():
    with pytest.raises(WorkerCrashError, match=f"the process of {LIBRARY} ended with exit status 7"):
        run("__import__('os')._exit(7)")
    assert run("1 + 1") == 2
    assert describe_exit(0xC0000005) == "exit status 0xC0000005"


def test_the_process_ends_with_a_parent_that_is_killed():
    script = f"from sam_recon.{HERE} import *; print(process_of('x').call('{HERE}:describe_exit', 0)); input()"
    with subprocess.Popen([sys.executable, "-uc", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        (child,) = psutil.Process(parent.pid).children()
        parent.kill()
    assert psutil.wait_procs([child], timeout=60)[1] == []


def test_a_second_library_with_openmp_is_refused(monkeypatch):
    with pytest.raises(ImportError, match=f"pycolmap cannot be loaded in the process of {LIBRARY}"):
        process_of(LIBRARY).call("geometry.cameras.camera:Camera")
    monkeypatch.delitem(sys.modules, "pymeshlab", raising=False)
    finders = list(sys.meta_path)
    with only_openmp_of("pycolmap"), pytest.raises(ImportError, match="pymeshlab cannot be loaded"):
        import pymeshlab  # noqa: F401
    assert sys.meta_path == finders
