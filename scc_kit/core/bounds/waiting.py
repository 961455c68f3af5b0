"""The waiting that a cast forces on its own charges, where its caster is quicker than an earlier stage.

Such a stage must work ahead. Seen backward from the cast's last casting, its operations queue for its
machines, and every minute in that queue is a minute that a charge waits before it is cast.
"""

import math
from collections import defaultdict
from itertools import accumulate

from scc_kit.core.bounds.heads_tails import HeadsAndTails, Span
from scc_kit.core.parts import Cast, Charge
from scc_kit.core.plan import Plan, ways_on


def forced_waiting(shortest: HeadsAndTails) -> float:
    """The total waiting of every schedule is at least this."""
    return sum(_in_cast(shortest, cast) for cast in shortest.plan.cast.values())


def _in_cast(shortest: HeadsAndTails, cast: Cast) -> float:
    plan = shortest.plan
    visits: dict[frozenset[str], dict[str, Span]] = defaultdict(dict)
    for name in cast.charges:
        for span in sorted(shortest.spans[name][:-1], key=lambda span: span.work):
            visits[span.machines][name] = span  # only a charge's longest, so that no wait counts twice
    casting = sum(min(shortest.casting[name].values()) for name in cast.charges)
    waiting = 0.0
    for machines, spans in visits.items():
        servers = len({plan.machine[name].line or (name,) for name in machines})
        if sum(span.work for span in spans.values()) > servers * casting:
            waiting = max(waiting, _queueing(plan, cast, spans, servers))
    return waiting


def _queueing(plan: Plan, cast: Cast, spans: dict[str, Span], servers: int) -> float:
    """Times count backward from the start of the cast's last casting, to the end of an operation."""
    least: list[float] = []
    without_waiting = 0.0
    quickest = 0.0
    slowest = 0.0
    for name in reversed(cast.charges):
        if name != cast.charges[-1]:
            castings = [plan.charge[name].steps[-1].options[caster] for caster in cast.casters]
            quickest += min(option.min_time for option in castings)
            slowest += max(option.max_time for option in castings)
        if name in spans:
            shortest_lead, longest_lead = _leads(plan, plan.charge[name], spans[name].index)
            least.append(quickest + shortest_lead)
            without_waiting += slowest + longest_lead
    least.sort()
    work = list(accumulate(sorted(span.work for span in spans.values())))
    for rank in range(servers, len(least)):
        behind = least[rank - servers] + work[0], least[0] + work[rank - servers] / servers
        least[rank] = max(least[rank], *behind)
    return sum(least) - without_waiting


def _leads(plan: Plan, charge: Charge, index: int) -> tuple[float, float]:
    """The least and the most time from the end of a step to the casting, if the charge never waits."""
    last = len(charge.steps) - 1
    leads = {(last, caster): (0.0, 0.0) for caster in plan.options(charge, last)}
    for at in reversed(range(index, last)):
        for origin, steps, target, travel in ways_on(plan, charge, at):
            option = charge.steps[at + steps].options[target]
            stay = (0.0, 0.0) if at + steps == last else (option.min_time, option.max_time)
            onward = leads.get((at + steps, target), (math.inf, -math.inf))
            least, most = leads.get((at, origin), (math.inf, -math.inf))
            leads[at, origin] = (
                min(least, travel + stay[0] + onward[0]),
                max(most, travel + stay[1] + onward[1]),
            )
    own = [lead for (at, _), lead in leads.items() if at == index]
    return min(least for least, _ in own), max(most for _, most in own)
