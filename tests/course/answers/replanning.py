"""Lesson 22."""

import math

import numpy as np

from tests.course.cases import right, wrong


def fate(start, end, now, stop):
    return "open" if start >= now else "finished" if end <= now else "redone" if stop[0] < end else "running"


def only_a_stop_that_has_begun(start, end, now, stop):
    return "running" if start < now < min(end, stop[0]) else fate(start, end, now, stop)


def a_start_at_now_is_past(start, end, now, stop):
    return fate(start - 0.5, end, now, stop)


def one_casting_at_a_time(arrivals, shortest, longest):
    starts = arrivals[:1]
    for arrival in arrivals[1:]:
        if arrival > starts[-1] + longest:
            return None
        starts.append(max(arrival, starts[-1] + shortest))
    return starts


def always_slowest(arrivals, shortest, longest):
    starts = [arrivals[0] + heat * longest for heat in range(len(arrivals))]
    return starts if all(np.array(starts) >= arrivals) else None


def by_every_pair(arrivals, shortest, longest):
    starts = [
        max(
            arrival + (heat - other) * (shortest if other < heat else longest)
            for other, arrival in enumerate(arrivals)
        )
        for heat in range(len(arrivals))
    ]
    return starts if starts[0] == arrivals[0] else None


def by_quantile(needs):
    return lambda delays, chance: math.ceil(np.quantile(needs(delays), 1 - chance, method="inverted_cdf"))


def needed(delays):
    latest = delays[:, 1:].max(axis=1)
    return np.where(latest > delays[:, 0], latest, 0)


CASES = [
    wrong("22.1", "You say 'running'", only_a_stop_that_has_begun),
    wrong("22.1", "You say 'redone'", a_start_at_now_is_past),
    right("22.1", fate),
    wrong("22.2", "An earlier heat can be slowed", one_casting_at_a_time),
    wrong("22.2", "could start sooner", always_slowest),
    right("22.2", by_every_pair),
    wrong("22.3", "a minute less would do", by_quantile(lambda delays: delays.max(axis=1))),
    wrong("22.3", "One heat is enough", by_quantile(lambda delays: needed(delays[:, :2]))),
    right("22.3", by_quantile(needed)),
]
