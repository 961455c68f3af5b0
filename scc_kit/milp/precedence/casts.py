"""The families of the precedence model that keep casts whole and put them in order."""

from itertools import combinations, pairwise, permutations
from typing import Any

import pyomo.environ as pyo

from scc_kit.milp.precedence.draft import Draft


def continuity(draft: Draft) -> None:
    for castings in draft.layout.castings.values():
        for before, after in pairwise(castings):
            draft.require(draft.start[after].value == draft.end[before].value)


def settled_setups(draft: Draft) -> None:
    for before, after, setup in draft.layout.settled_neighbours():
        draft.require(draft.start[after].value >= draft.end[before].value + setup)


def cast_chains(draft: Draft) -> None:
    """Where casters or orders are open, each caster's casts form one chain, with a setup on every link.

    Links join direct neighbours only, so a setup need not be shorter than a detour through a third cast.
    """
    plan, castings = draft.plan, draft.layout.castings
    follows, opens = draft.variables("follows", pyo.Binary), draft.variables("opens", pyo.Binary)
    for caster, casts in draft.layout.casts_on.items():
        if draft.layout.is_settled(caster):
            continue
        entering: dict[str, Any] = {cast: opens[caster, cast] for cast in casts}
        leaving: dict[str, Any] = dict.fromkeys(casts, 0)
        busy = sum(draft.start[castings[cast][0]].earliest * opens[caster, cast] for cast in casts)
        for earlier, later in (permutations if plan.free_cast_order else combinations)(casts, 2):
            link, setup = follows[caster, earlier, later], plan.setup_time(earlier, later)
            ready = draft.end[castings[earlier][-1]].plus(setup)
            draft.require_if(link, ready, draft.start[castings[later][0]])
            entering[later] += link
            leaving[earlier] += link
            busy += setup * link
        draft.require(sum(opens[caster, cast] for cast in casts) <= 1)
        for cast in casts:
            is_here = draft.on(castings[cast][0], [caster])
            draft.require(entering[cast] == is_here)
            draft.require(leaving[cast] <= is_here)
            busy += _least_length(draft, cast, caster) * is_here
        draft.require(draft.model.makespan >= busy)  # implied, but it lifts the LP bound


def no_loops(draft: Draft) -> None:
    """Time forbids a loop of links, except among casts of no length. Ranks forbid those."""
    rank = draft.variables("rank")
    for (caster, earlier, later), link in draft.model.follows.items():
        if not _least_length(draft, earlier, caster) + _least_length(draft, later, caster):
            draft.require(rank[later] >= rank[earlier] + 1 - len(draft.plan.cast) * (1 - link))


def _least_length(draft: Draft, cast: str, caster: str) -> float:
    return sum(draft.operations[op].options[caster].min_time for op in draft.layout.castings[cast])
