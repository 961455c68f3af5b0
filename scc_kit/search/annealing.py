"""Simulated annealing over the genes of `best`."""

import math
from typing import NamedTuple

import numpy as np

from scc_kit.search.free_time import Bookings, workspace
from scc_kit.search.genes import Genes, copied
from scc_kit.search.moves import move, move_odds
from scc_kit.search.placement import Placement, empty_placement, order_by_start, place, real_times
from scc_kit.timing.engine import compiled_times, objective_of
from scc_kit.timing.jit import kernel
from scc_kit.timing.shop import Shop

SCORE, ESTIMATE, RECORD = range(3)


class Chain(NamedTuple):
    """One annealing run: where it stands, the best that it has seen, and room to work."""

    genes: Genes
    trial: Genes
    record: Genes
    placed: Placement
    trial_placed: Placement
    bookings: Bookings
    labels: np.ndarray
    odds: np.ndarray
    values: np.ndarray  # the score and estimate of `genes`, and the score of `record`


def new_chain(shop: Shop, genes: Genes) -> Chain:
    copies, placements = (copied(genes) for _ in range(3)), (empty_placement(shop) for _ in range(2))
    return Chain(*copies, *placements, *workspace(shop), np.cumsum(move_odds(shop)), np.full(3, math.inf))


@kernel
def _copy_array(source: np.ndarray, target: np.ndarray) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@kernel
def _copy(source: Genes, target: Genes) -> None:
    for index in range(3):
        _copy_array((source.sequence, source.caster, source.machine)[index], (target.sequence, target.caster, target.machine)[index])
    _copy_array(source.pause, target.pause)
    _copy_array(source.pace, target.pace)
    _copy_array(source.patience, target.patience)
    _copy_array(source.priority, target.priority)
    _copy_array(source.horizon, target.horizon)


@kernel
def anneal(
    shop: Shop, chain: Chain, steps: int, temperature: float, exact: bool, scale: float, rng: np.random.Generator, P: np.ndarray
) -> None:
    genes, trial, record, placed, trial_placed, bookings, labels, odds, values = chain
    ops = len(shop.charge_of)
    start, end, zeros = np.zeros(ops), np.zeros(ops), np.zeros(ops)
    penalty = P[0] * shop.weights.sum()
    score = estimate = np.inf
    for step in range(steps + 1):
        _copy(genes, trial)
        changed = 0
        if step:
            kind, choice = 0, rng.random()
            while kind < len(odds) - 1 and odds[kind] <= choice:
                kind += 1
            changed = move(shop, trial, placed, kind, scale, rng)
        place(shop, trial, bookings, labels, trial_placed, placed, changed)
        excess = real_times(shop, trial, trial_placed, start, end)
        guess = objective_of(shop, trial_placed.machine, start, end) + penalty * excess
        smooth = 0.0
        for charge in range(len(shop.cast_of)):
            smooth += trial_placed.leaves[shop.first_op[charge]] + trial_placed.leaves[shop.first_op[charge+1]-1]
        smooth *= P[1] * shop.weights[0] / len(shop.cast_of)
        guess += smooth
        limit = score - temperature * math.log(1.0 - rng.random())
        value = guess
        if guess == estimate:
            value = score
        elif exact:
            if guess - (estimate - score) * (1 + P[2]) > limit + P[3] * scale:
                continue
            timed = compiled_times(shop, trial_placed.machine, order_by_start(start), zeros).objective
            value = timed + smooth if timed < np.inf else guess + penalty * scale * P[4]
            if timed < values[RECORD]:
                values[RECORD] = timed
                _copy(trial, record)
        elif guess - smooth < values[RECORD]:
            values[RECORD] = guess - smooth
            _copy(trial, record)
        if value <= limit:
            score, estimate = value, guess
            placed, trial_placed = trial_placed, placed
            _copy(trial, genes)
    values[SCORE], values[ESTIMATE] = score, estimate
