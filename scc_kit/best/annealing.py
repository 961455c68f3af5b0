"""Simulated annealing over the genes of `best`."""

import math
from typing import NamedTuple

import numpy as np

from scc_kit.best.moves import SHIFT, SWAP, move, move_odds, total_setup
from scc_kit.timing.arrays import order_by_start
from scc_kit.timing.backward.free_time import Bookings, workspace
from scc_kit.timing.backward.genes import Genome, copied
from scc_kit.timing.backward.placement import Placement, empty_placement, place, real_times
from scc_kit.timing.engine import compiled_times, objective_of
from scc_kit.timing.jit import kernel
from scc_kit.timing.shop import Shop

# The engine is spared a candidate that would fail even if it gained this much more than the current genes do:
GAIN_MARGIN, SCALE_MARGIN = 0.3, 0.05  # as shares of their gain, and of a step's time
SCREENED, SETUP_COST = 0.9, 0.5  # this share of new orders is first judged by this share of its added setups
CONFLICT_COST = 0.1  # for having no valid times, in steps' times


class Chain(NamedTuple):
    """One annealing run: where it stands, the best that it has seen, and room to work."""

    genes: Genome
    trial: Genome
    record: Genome
    placed: Placement
    trial_placed: Placement
    bookings: Bookings
    labels: np.ndarray
    odds: np.ndarray


def new_chain(shop: Shop, genes: Genome) -> Chain:
    odds = np.cumsum(move_odds(shop))
    placements = empty_placement(shop), empty_placement(shop)
    return Chain(copied(genes), copied(genes), copied(genes), *placements, *workspace(shop), odds)


@kernel
def _copy(source: Genome, target: Genome) -> None:
    for lot in range(len(source.sequence)):  # loops compile far quicker than target[:] = source
        target.sequence[lot], target.caster[lot] = source.sequence[lot], source.caster[lot]
        target.pause[lot] = source.pause[lot]
    for charge in range(len(source.pace)):
        target.pace[charge], target.patience[charge] = source.pace[charge], source.patience[charge]
        target.priority[charge] = source.priority[charge]
    for op in range(len(source.machine)):
        target.machine[op] = source.machine[op]
    target.horizon[0] = source.horizon[0]


@kernel
def anneal(
    shop: Shop,
    chain: Chain,
    moves: int,
    temperature: float,
    exact: bool,
    scale: float,
    rng: np.random.Generator,
) -> float:
    """Tries `moves` moves. Returns the score of `chain.record`, the best of them.

    A candidate's score is the objective of its placement, plus a fine for each minute by which it breaks a
    rule. If `exact`, the timing engine then finds its true objective, which is slower.
    """
    genes, trial, record, placed, trial_placed, bookings, labels, odds = chain
    ops = len(shop.charge_of)
    start, end, anytime = np.zeros(ops), np.zeros(ops), np.zeros(ops)
    fine = shop.weights.sum()
    score = estimate = least = np.inf
    valid = False
    for count in range(moves + 1):  # the first pass judges the genes as they are
        _copy(genes, trial)
        changed, allowance = 0, -temperature * math.log(1.0 - rng.random())
        if count:
            kind, draw = 0, rng.random()
            while kind < len(odds) - 1 and odds[kind] <= draw:
                kind += 1
            changed = move(shop, trial, placed, kind, scale, rng)
            if kind in (SHIFT, SWAP) and rng.random() < SCREENED:
                added = total_setup(shop, trial) - total_setup(shop, genes)
                if SETUP_COST * shop.weights[0] * added > allowance:
                    continue
        place(shop, trial, bookings, labels, trial_placed, placed, changed)
        excess = real_times(shop, trial, trial_placed, start, end)
        value = guess = objective_of(shop, trial_placed.machine, start, end) + fine * excess
        limit, holds = score + allowance, excess < 1e-2
        if guess == estimate:
            value, holds = score, valid
        elif exact:
            if guess - (estimate - score) * (1 + GAIN_MARGIN) > limit + SCALE_MARGIN * scale:
                continue
            not_before = start + 1e-3 if len(shop.windows) and holds else anytime
            value = compiled_times(shop, trial_placed.machine, order_by_start(start), not_before).objective
            holds = value < np.inf
            value = value if holds else guess + fine * scale * CONFLICT_COST
        if value < least and (holds or not exact):
            least = value
            _copy(trial, record)
        if value <= limit:
            score, estimate, valid = value, guess, holds
            placed, trial_placed = trial_placed, placed
            _copy(trial, genes)
    return least
