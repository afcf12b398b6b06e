"""A real Dask scheduler whose workers come and go."""

import os
import queue
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from disturbances import dask_on_loopback

from sam_recon.run import cluster


def test_the_loss_of_the_last_worker_is_told_and_ends_the_run_unless_another_joins(tmp_path, monkeypatch):
    (tmp_path / ".lock").touch()
    events, answers = queue.SimpleQueue(), []

    def job(worker, _):
        answers.append(worker.call(os.getpid))

    with (
        dask_on_loopback(tmp_path / "dask", 1) as (address, (first,)),
        ThreadPoolExecutor(1) as background,
        closing(cluster.Cluster(address, 0, tmp_path, events.put)) as workers,
    ):
        workers.each(job, [0])
        first.kill()
        waiting = background.submit(workers.each, job, [0])
        told = events.get(timeout=120)
        assert told.warning and "last Dask worker is gone. Waiting up to 10 minutes" in told.text

        words = ["worker", address, "--nthreads", "1", "--no-nanny", "--host", "127.0.0.1", "--no-dashboard"]
        words += ["--dashboard-address", "127.0.0.1:0", "--local-directory", str(tmp_path)]
        with subprocess.Popen([sys.executable, "-m", "dask", *words], stderr=subprocess.DEVNULL) as second:
            try:
                waiting.result(timeout=120)
                assert "has joined" in events.get(timeout=120).text
            finally:
                second.kill()
        assert answers == [first.pid, second.pid]

        monkeypatch.setattr(cluster, "_RETURN_WAIT_S", 0)
        with pytest.raises(ConnectionError, match=r"has had no worker.*run again to carry on"):
            background.submit(workers.each, job, [0]).result(timeout=120)
