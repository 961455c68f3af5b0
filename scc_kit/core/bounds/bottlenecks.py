"""How long a group of machines, a line or a resource must take over the work that only it can do."""

import math
from bisect import insort
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from scc_kit.core.bounds.heads_tails import Span
from scc_kit.core.plan import Plan

MOST_GROUPS = 60  # beyond the stages; a plan can have as many groups as operations
MOST_SUBSETS = 400


class Workload(NamedTuple):
    head: float
    work: float
    tail: float


class Group(NamedTuple):
    kind: str
    name: str
    available: list[float]  # of each server, rising
    spans: list[Span]


def groups(plan: Plan, spans: list[Span]) -> Iterator[Group]:
    """Each set of servers with the operations that cannot go elsewhere. A line is one server."""
    server = {m.name: f"line {m.line}" if m.line else f"machine {m.name}" for m in plan.machine.values()}
    available = dict.fromkeys(server.values(), math.inf)
    for name, machine in plan.machine.items():
        available[server[name]] = min(machine.available, available[server[name]])
    uses = Counter(span.machines for span in spans)
    servers = {machines: frozenset(map(server.__getitem__, machines)) for machines in uses}
    named = {
        frozenset(server[m.name] for m in plan.machine.values() if m.stage == stage): ("stage", stage)
        for stage in plan.stages
    }
    lines = frozenset(name for name in available if name.startswith("line "))
    for members in [*(servers[machines] for machines, _ in uses.most_common(MOST_GROUPS)), lines]:
        kinds, names = {name.split(" ")[0] for name in members}, [name.split(" ", 1)[1] for name in members]
        named.setdefault(members, ("line" if kinds == {"line"} else "machine", ", ".join(sorted(names))))
    for members, (kind, name) in named.items():
        if own := [span for span in spans if servers[span.machines] <= members]:
            yield Group(kind, name, sorted(map(available.__getitem__, members)), own)
    for resource in dict.fromkeys(span.resource for span in spans if span.resource is not None):
        yield Group("resource", resource, [0.0], [span for span in spans if span.resource == resource])


def shared_out(heads: list[float], work: float, tails: list[float], available: list[float]) -> Workload:
    """The mean head, work and tail of a server, for the number of servers in use that makes their sum least.

    The lists rise. Each server in use starts with a different job, and ends with a different one.
    """
    starts = accumulate(map(max, heads, available))
    sums = enumerate(zip(starts, accumulate(tails), strict=False), 1)
    return min((Workload(head / used, work / used, tail / used) for used, (head, tail) in sums), key=sum)


def busiest(jobs: list[Workload], available: list[float]) -> Workload:
    """The strongest such bound over the jobs with the longest tails, or with the longest heads."""
    best, stride = Workload(-math.inf, 0.0, 0.0), 1 + len(jobs) // MOST_SUBSETS
    for ranked in sorted(jobs, key=lambda job: -job.tail), sorted(jobs, key=lambda job: -job.head):
        heads: list[float] = []
        tails: list[float] = []
        work = 0.0
        for count, job in enumerate(ranked, 1):
            work += job.work
            for least, value in (heads, job.head), (tails, job.tail):
                insort(least, value)
                del least[len(available) :]
            if count % stride == 0 or count == len(jobs):
                best = max(best, shared_out(heads, work, tails, available), key=sum)
    return best
