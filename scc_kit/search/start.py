"""A first valid schedule, by backward placement without any search."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from scc_kit.core.plan import Plan
from scc_kit.search.run import Run
from scc_kit.timing.arrays import order_by_start
from scc_kit.timing.backward.free_time import workspace
from scc_kit.timing.backward.genes import Genome, first_genes
from scc_kit.timing.backward.placement import Placement, empty_placement, place, real_times
from scc_kit.timing.engine import optimal_times
from scc_kit.timing.frames import Choices, finished_schedule
from scc_kit.timing.shop import NONE, Shop, last_ops, shop_of


def decode(shop: Shop, genes: Genome) -> tuple[Placement, np.ndarray, np.ndarray]:
    """The placement of `genes`, and its starts and ends in real time."""
    placed = empty_placement(shop)
    start, end = np.zeros((2, len(shop.charge_of)))
    place(shop, genes, *workspace(shop), placed, placed, 0)
    real_times(shop, genes, placed, start, end)
    return placed, start, end


def offer_genes(plan: Plan, run: Run, genes: Genome, evaluations: int = 1) -> float:
    """Offers the run the best times for the machines and orders of `genes`, and returns their objective."""
    shop = shop_of(plan)
    placed, start, _ = decode(shop, genes)
    best = math.inf
    for not_before in [None, start + 1e-3][: 1 + bool(len(shop.windows))]:
        choices = Choices(placed.machine, order_by_start(start), not_before)
        objective = optimal_times(shop, *choices).objective
        run.offer(objective, partial(finished_schedule, plan, *choices), evaluations)
        best = min(best, objective)
    return best


def starting_genes(plan: Plan) -> Iterator[Genome]:
    """A few plain choices, from the boldest to the safest."""
    shop = shop_of(plan)
    for patience in (math.inf, 0.0):
        yield first_genes(plan, patience)
    for pace in (-1.0, 1.0):  # one batch at a time, so that only a cast's own charges can be in its way
        genes = first_genes(plan)
        slowest = np.where(np.isfinite(shop.max_time), shop.max_time, 0.0).max(axis=1) + shop.transport.max()
        batch_of = shop.cast_of.copy()
        batch_of[shop.cast_of == NONE] = np.flatnonzero(genes.loose != NONE)
        room = np.bincount(batch_of[shop.charge_of], slowest) + shop.setup.max(initial=0.0)
        genes.pause[:] = room.sum() - np.cumsum(room)
        genes.priority[:] = batch_of * len(room) * room.sum()
        genes.pace[:] = pace
        yield genes


def first_schedule(plan: Plan, run: Run) -> Genome:
    """Offers the run a quick schedule, if backward placement finds one, and returns the best genes tried."""
    tried: list[tuple[float, Genome]] = []
    for genes in starting_genes(plan):
        if len(tried) >= 2 and run.best < math.inf:
            break
        tried.append((offer_genes(plan, run, genes), genes))
    return min(tried, key=lambda pair: pair[0])[1]


def unhurried_genes(plan: Plan) -> Iterator[Genome]:
    """Casters with time to spare cast slowly and pause, and so make way for the busiest."""
    shop = shop_of(plan)
    in_cast = np.flatnonzero(shop.cast_of != NONE)
    if len(set(casters := first_genes(plan).caster[: len(plan.cast)])) < 2:
        return
    caster_of = casters[shop.cast_of[in_cast]]
    castings = last_ops(shop)[in_cast]
    usual = (shop.time if plan.weights["deviation"] else shop.min_time)[castings, caster_of]
    stretch = np.bincount(caster_of, np.minimum(shop.max_time[castings, caster_of], 2 * usual) - usual)
    load = np.bincount(caster_of, usual) + np.bincount(casters, shop.setup.mean(axis=0))
    spare = load.max() - load
    slowed = np.minimum(spare, stretch)
    pace = (slowed / np.maximum(stretch, 1e-9))[caster_of]
    for patience in (0.0, usual.mean(), math.inf):
        genes = first_genes(plan, patience)
        genes.pace[in_cast] = np.where(pace > 0, pace, genes.pace[in_cast])
        genes.pause[: len(casters)] = (spare - slowed)[casters] / np.bincount(casters)[casters]
        yield genes
