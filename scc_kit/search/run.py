"""One run of a method: its random numbers, its budget, its best schedule and its history."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import count
from typing import Any

import numpy as np
import pandas as pd
from tqdm import tqdm

from scc_kit.timing.backward.genes import Genome
from scc_kit.timing.jit import clock

CLOSE = 1e-6  # objectives this close are equal
PROGRESS_DELAY = 2.0  # seconds before a bar appears, so that quick runs print nothing
_OTHER_CLOCK: ContextVar[Callable[[], float] | None] = ContextVar("clock", default=None)


@contextmanager
def timed_by(other_clock: Callable[[], float]) -> Iterator[None]:
    """Runs that start inside count their seconds on another clock, such as `time.process_time`."""
    token = _OTHER_CLOCK.set(other_clock)
    try:
        yield
    finally:
        _OTHER_CLOCK.reset(token)


class Run:
    """A search calls `offer` for each solution it evaluates, and loops over `iterations`.

    Args:
        seed: Of `rng`, from which the search takes its random numbers.
        time_limit: In seconds.
        max_evaluations: The most candidates that may be offered.
        progress: True shows a bar. A function is called with the run as it goes.
        label: The words on the bar.
    """

    def __init__(
        self,
        seed: int | None = 0,
        time_limit: float | None = None,
        max_evaluations: int | None = None,
        progress: bool | Callable[["Run"], None] = False,
        label: str = "",
    ) -> None:
        self.rng = np.random.default_rng(seed)
        self.time_limit, self.max_evaluations = time_limit, max_evaluations
        self._clock = _OTHER_CLOCK.get() or clock
        self.started = self._clock()
        self.interrupted = False
        self.evaluations = 0
        self.best = math.inf
        self.make_schedule: Callable[[], pd.DataFrame] | None = None
        self.bound = 0.0  # a method may raise it to anything it has proved; infinity proves infeasibility
        self.share_done = 0.0
        self.history: list[dict[str, Any]] = []
        self.notes: list[str] = []
        self.near_misses: list[Genome] = []  # they explain the run, should it end without a schedule
        self.details: dict[str, Any] = {}
        self._report = progress if callable(progress) else None
        self._bar = None
        if progress is True:
            layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
            self._bar = tqdm(total=1.0, desc=label, delay=PROGRESS_DELAY, leave=False, bar_format=layout)

    @property
    def seconds(self) -> float:
        return self._clock() - self.started

    @property
    def seconds_left(self) -> float:
        return math.inf if self.time_limit is None else max(0.0, self.time_limit - self.seconds)

    @property
    def stopped(self) -> bool:
        """Whether the user, the time limit or the evaluation budget has ended the run."""
        spent = self.max_evaluations is not None and self.evaluations >= self.max_evaluations
        return self.interrupted or spent or self.seconds_left == 0

    @property
    def proved(self) -> bool:
        """Whether the best schedule has met the bound."""
        return self.best <= self.bound + CLOSE * max(1.0, self.bound)

    def offer(
        self, objective: float, make_schedule: Callable[[], pd.DataFrame], evaluations: int = 1
    ) -> bool:
        """Counts an evaluation, keeps it if it is the best yet, and says whether it was.

        Args:
            objective: The candidate's objective, or infinity if it is not valid.
            make_schedule: Gives its schedule. It is called once, when the run ends, so it must not depend on
                anything that changes.
            evaluations: How many evaluations this offer stands for.
        """
        self.evaluations += evaluations
        if improved := objective < self.best - CLOSE:
            self.make_schedule, self.best = make_schedule, objective
        return improved

    def iterations(self, limit: int | None = None) -> Iterator[int]:
        """Counts 1, 2, ... until `limit` is done or the run is stopped."""
        for iteration in count(1) if limit is None else range(1, limit + 1):
            if self.stopped:
                return
            yield iteration
            self.show_progress(iteration / limit if limit else 0.0)

    def log(self, iteration: int, **columns: Any) -> None:
        """Adds a row to the result's history.

        Args:
            iteration: The row's number, such as the generation.
            **columns: The method's own figures.
        """
        row = {
            "iteration": iteration,
            "seconds": self.seconds,
            "evaluations": self.evaluations,
            "best": self.best,
        }
        self.history.append(row | columns)

    def show_progress(self, share_done: float = 0.0) -> None:
        by_time = self.seconds / self.time_limit if self.time_limit else 0.0
        by_evaluations = self.evaluations / self.max_evaluations if self.max_evaluations else 0.0
        self.share_done = min(1.0, max(self.share_done, share_done, by_time, by_evaluations))
        if self._report is not None:
            self._report(self)
        if self._bar is not None:
            self._bar.set_postfix_str(f"best {self.best:.6g}", refresh=False)
            self._bar.update(self.share_done - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
