import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from scc_kit.studies import Study, run_study
from scc_kit.studies.cpu_time import cpu_clock

WORK = 0.1  # processor seconds, however fast the machine is


def work():
    end = time.thread_time() + WORK
    while time.thread_time() < end:
        pass


def test_runs_on_the_threads_of_a_dask_worker_count_only_their_own_time(monkeypatch):
    distributed = pytest.importorskip("distributed")

    def run(plan, seed):
        together = threading.main_thread().together
        started = time.thread_time()
        together.wait()
        work()
        together.wait()
        return {"own_seconds": time.thread_time() - started}

    # A barrier cannot be pickled, so the runs fetch it.
    monkeypatch.setattr(threading.main_thread(), "together", threading.Barrier(3, timeout=300), raising=False)
    study = Study("threads", plans=["first-shift"], settings={"only": {}}, seeds=range(3), run=run)
    local = {
        "protocol": "tcp",
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
    }
    with distributed.LocalCluster(n_workers=1, threads_per_worker=3, processes=False, **local) as cluster:
        table = run_study(study, cluster=cluster)
    assert list(table.cpu_seconds) == pytest.approx(list(table.own_seconds), abs=WORK / 2)


def test_runs_that_start_threads_take_turns_and_count_those_threads():
    def run(_):
        with cpu_clock(alone=True) as seconds_used, ThreadPoolExecutor(1) as helper:
            helper.submit(work).result()
            return seconds_used()

    with ThreadPoolExecutor(3) as pool:
        assert all(WORK <= seconds < 1.9 * WORK for seconds in pool.map(run, range(3)))


def test_a_run_may_hold_a_study():
    with cpu_clock(alone=True) as outer, cpu_clock(alone=True) as inner:
        work()
        assert WORK <= inner() <= outer()
