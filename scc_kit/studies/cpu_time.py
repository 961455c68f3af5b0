"""The processor time of one run, also where several share a process, as on a Dask worker with threads."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass
class _Turn:
    alone: bool
    had_company: bool = False


_TURNS: dict[int, _Turn] = {}  # the runs under way, by thread
_CHANGED = threading.Condition()


@contextmanager
def cpu_clock(alone: bool) -> Iterator[Callable[[], float]]:
    """Gives a function for the seconds used: by the process, or by this thread if other runs overlapped.

    A run that starts threads of its own must be `alone`, since only the process's clock counts those.
    """
    with _turn(alone) as turn:
        process_started = time.process_time()
        thread_started = time.thread_time()
        yield (
            lambda: (
                time.thread_time() - thread_started
                if turn.had_company
                else time.process_time() - process_started
            )
        )


@contextmanager
def _turn(alone: bool) -> Iterator[_Turn]:
    thread = threading.get_ident()
    if thread in _TURNS:  # a run may hold a study of its own
        yield _TURNS[thread]
        return
    with _CHANGED:
        _CHANGED.wait_for(lambda: not any(alone or other.alone for other in _TURNS.values()))
        for other in _TURNS.values():
            other.had_company = True
        _TURNS[thread] = _Turn(alone, had_company=bool(_TURNS))
    try:
        yield _TURNS[thread]
    finally:
        with _CHANGED:
            del _TURNS[thread]
            _CHANGED.notify_all()
