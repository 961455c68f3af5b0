"""Simulated annealing over the genes of `best`."""

import math
from typing import NamedTuple

import numpy as np

from scc_kit.best.moves import SHIFT, SWAP, move, move_odds, total_setup
from scc_kit.timing.arrays import copy_into, order_by_start
from scc_kit.timing.backward.free_time import Bookings, workspace
from scc_kit.timing.backward.genes import Genome, copied
from scc_kit.timing.backward.placement import Placement, empty_placement, place, real_times
from scc_kit.timing.engine import compiled_times, objective_of
from scc_kit.timing.jit import inner_kernel, kernel
from scc_kit.timing.shop import MAKESPAN_TERM, Shop

# The engine is spared a candidate that would fail even if it gained this much more than the current genes do:
GAIN_MARGIN = 0.3  # as a share of their gain
SCALE_MARGIN = 0.05  # as a share of a step's time
SCREENED = 0.9  # this share of new orders is first judged...
SETUP_COST = 0.5  # by this share of its added setups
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


@inner_kernel
def _copy(source: Genome, target: Genome) -> None:
    copy_into(target.sequence, source.sequence)
    copy_into(target.caster, source.caster)
    copy_into(target.pause, source.pause)
    copy_into(target.pace, source.pace)
    copy_into(target.patience, source.patience)
    copy_into(target.priority, source.priority)
    copy_into(target.machine, source.machine)
    copy_into(target.horizon, source.horizon)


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

    A candidate's score is the objective of its placement, plus a penalty for each minute by which it breaks
    a rule. If `exact`, the timing engine then finds its true objective, which is slower.
    """
    genes, trial, record, placed, trial_placed, bookings, labels, odds = chain
    start = np.zeros(len(shop.charge_of))
    end = np.zeros(len(start))
    anytime = np.zeros(len(start))
    penalty = shop.weights.sum()
    score = estimate = least = np.inf
    valid = False
    for count in range(moves + 1):  # the first pass judges the genes as they are
        _copy(genes, trial)
        changed = 0
        allowance = -temperature * math.log(1.0 - rng.random())
        if count:
            draw = rng.random()
            kind = 0
            while kind < len(odds) - 1 and odds[kind] <= draw:
                kind += 1
            changed = move(shop, trial, placed, kind, scale, rng)
            if kind in (SHIFT, SWAP) and rng.random() < SCREENED:
                added = total_setup(shop, trial) - total_setup(shop, genes)
                if SETUP_COST * shop.weights[MAKESPAN_TERM] * added > allowance:
                    continue
        place(shop, trial, bookings, labels, trial_placed, placed, changed)
        excess = real_times(shop, trial, trial_placed, start, end)
        value = guess = objective_of(shop, trial_placed.machine, start, end) + penalty * excess
        limit = score + allowance
        holds = excess < 1e-2
        if guess == estimate:
            value = score
            holds = valid
        elif exact:
            if guess - (estimate - score) * (1 + GAIN_MARGIN) > limit + SCALE_MARGIN * scale:
                continue
            not_before = start + 1e-3 if len(shop.windows) and holds else anytime
            value = compiled_times(shop, trial_placed.machine, order_by_start(start), not_before).objective
            holds = value < np.inf
            value = value if holds else guess + penalty * scale * CONFLICT_COST
        if value < least and (holds or not exact):
            least = value
            _copy(trial, record)
        if value <= limit:
            score = value
            estimate = guess
            valid = holds
            placed, trial_placed = trial_placed, placed
            _copy(trial, genes)
    return least
