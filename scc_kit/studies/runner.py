"""Runs a study on this machine's cores or on a Dask cluster."""

from collections.abc import Generator
from contextlib import closing, nullcontext
from numbers import Integral
from pathlib import Path
from typing import Any

import joblib
import pandas as pd
from tqdm import tqdm

from scc_kit.studies.catalogue import find_study
from scc_kit.studies.checkpoint import Checkpoint
from scc_kit.studies.rows import Job, Row, job_of, perform
from scc_kit.studies.study import Study, Task

PROGRESS_DELAY = 1.0  # seconds before the bar appears
Finished = Generator[tuple[Task, list[Row]], None, None]


def run_study(
    study: Study | str,
    *,
    jobs: int | None = 1,
    cluster: Any = None,
    resume: str | Path | Checkpoint | None = None,
    progress: bool = False,
    **reduction: Any,
) -> pd.DataFrame:
    """A study's table: a row a run, in the order plans x settings x seeds whatever the number of workers.

    Args:
        study: A study, or the name of one of the course's.
        jobs: Worker processes, or None for every core that this process may use.
        cluster: A Dask client, cluster or scheduler address to run on instead.
        resume: A file that keeps finished runs. The same call carries on from it.
        progress: Whether to show a bar.
        **reduction: Passed to `Study.reduced`, as in `plans=1, seeds=3, generations=20`.
    """
    study = find_study(study) if isinstance(study, str) else study
    study = study.reduced(**reduction) if reduction else study
    workers = worker_count(jobs)
    checkpoint = resume if isinstance(resume, Checkpoint) else Checkpoint(Path(resume) if resume else None)
    plans = {label: study.plan(label) for label in study.plans}
    work = {task: job_of(study, task, plans[task.plan]) for task in study.tasks()}
    done = {task: rows for task, job in work.items() if (rows := checkpoint.recall(job)) is not None}
    waiting = [job for task, job in work.items() if task not in done]
    finished = _on_cores(waiting, workers) if cluster is None else _on_cluster(waiting, cluster)
    bar = tqdm(
        desc=study.name,
        total=len(work),
        initial=len(done),
        unit="run",
        delay=PROGRESS_DELAY,
        disable=not progress,
    )
    with bar, closing(finished):
        for task, rows in finished:
            checkpoint.keep(work[task], rows)
            done[task] = rows
            bar.update()
    return pd.DataFrame([row for task in work for row in done[task]])


def worker_count(jobs: int | None) -> int:
    """Never more than the cores that joblib finds, which heeds a container's limit."""
    if jobs is not None and (not isinstance(jobs, Integral) or jobs < 1):
        raise ValueError(f"jobs must be a whole number of at least 1, not {jobs!r}.")
    return min(jobs or joblib.cpu_count(), joblib.cpu_count())


def _on_cores(waiting: list[Job], workers: int) -> Finished:
    if min(workers, len(waiting)) <= 1:
        yield from map(perform, waiting)
    else:
        pool = joblib.Parallel(workers, batch_size=1, return_as="generator_unordered")
        yield from pool(joblib.delayed(perform)(job) for job in waiting)


def _on_cluster(waiting: list[Job], cluster: Any) -> Finished:
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise ImportError("A cluster needs Dask: pip install 'scc-kit[cluster]'.") from None
    with nullcontext(cluster) if isinstance(cluster, Client) else Client(cluster) as client:
        # A job travels inside a closure, since Dask would look for its own keys in a tuple or a dict.
        futures = [client.submit(lambda job=job: perform(job), pure=False) for job in waiting]
        try:
            for future in as_completed(futures, loop=client.loop):
                yield future.result()
        finally:
            client.cancel(futures)
