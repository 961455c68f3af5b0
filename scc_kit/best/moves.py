"""The neighbourhood of `best`: each move changes one of the choices in the genes."""

import numpy as np

from scc_kit.timing.backward.genes import Genome
from scc_kit.timing.backward.placement import Placement
from scc_kit.timing.jit import kernel
from scc_kit.timing.shop import NONE, Shop

MOVES = ("pause", "pace", "patience", "priority", "machine", "shift", "swap", "caster", "horizon")
PAUSE, PACE, PATIENCE, PRIORITY, MACHINE, SHIFT, SWAP, CASTER, HORIZON = range(len(MOVES))


@kernel
def _can_cast(shop: Shop, cast: int, caster: int) -> bool:
    return shop.time[shop.first_op[shop.members[shop.first_member[cast]] + 1] - 1, caster] < np.inf


@kernel
def move(
    shop: Shop, genes: Genome, placed: Placement, kind: int, scale: float, rng: np.random.Generator
) -> int:
    """Makes one random move of a kind, where `scale` is a typical step's time.

    Returns the first turn of `placed` that it touches, other than through a caster's timing.
    """

    def pick(count: int) -> int:
        return int(rng.random() * count)

    charges, lots, casts = len(shop.cast_of), len(genes.sequence), len(shop.setup)
    step = scale * 10 ** (2 * rng.random() - 1.4) * (1 if rng.random() < 0.5 else -1)
    turn = pick(charges)
    if kind == PAUSE:
        lot = pick(lots)
        pause = 0.0 if rng.random() < 0.2 else max(0.0, genes.pause[lot] + step)
        step, genes.pause[lot] = pause - genes.pause[lot], pause
        if rng.random() < 0.5:  # the casts before it stay where they are
            before = NONE
            for other in genes.sequence:
                if other == lot:
                    break
                before = other if genes.caster[other] == genes.caster[lot] else before
            if before != NONE and lot < casts:
                genes.pause[before] = max(0.0, genes.pause[before] - step)
    elif kind in (PACE, PATIENCE):
        cast, left = shop.cast_of[placed.turns[turn]], 1 if rng.random() < 0.4 else 1 + pick(12)
        choice = rng.random()
        for charge in placed.turns[turn:]:
            if left and shop.cast_of[charge] == cast:
                left -= 1
                if kind == PACE:
                    genes.pace[charge] = -1.0 if choice < 0.3 else 0.0 if choice < 0.5 else 4 * choice - 3
                else:
                    genes.patience[charge] = 0.0 if choice < 0.3 else np.inf if choice < 0.5 else abs(step)
        return turn
    elif kind == PRIORITY:
        genes.priority[placed.turns[turn]] = 0.0 if rng.random() < 0.2 else 4 * scale * (rng.random() - 0.5)
    elif kind == MACHINE:
        charge = placed.turns[turn]
        first, count = shop.first_op[charge], shop.first_op[charge + 1] - shop.first_op[charge]
        if rng.random() < 0.3:
            for op in range(first, first + count):
                genes.machine[op] = NONE
        for _ in range(count if rng.random() < 0.85 else 0):
            op = first + pick(count)
            other = shop.options[
                shop.first_option[op] + pick(shop.first_option[op + 1] - shop.first_option[op])
            ]
            if placed.machine[op] not in (NONE, other) and (
                op < first + count - 1 or shop.cast_of[charge] == NONE
            ):
                genes.machine[op] = other
                break
        return turn
    elif kind == HORIZON:
        genes.horizon[0] = max(0.0, genes.horizon[0] + step)
        return 0 if len(shop.windows) else charges
    else:
        source, target, sequence = pick(lots), pick(lots), genes.sequence
        lot, other = sequence[source], sequence[target]
        if kind == SWAP and max(lot, other) < casts:
            if _can_cast(shop, lot, genes.caster[other]) and _can_cast(shop, other, genes.caster[lot]):
                genes.caster[lot], genes.caster[other] = genes.caster[other], genes.caster[lot]
        if kind == CASTER and lot < casts:
            casting = shop.first_op[shop.members[shop.first_member[lot]] + 1] - 1
            count = shop.first_option[casting + 1] - shop.first_option[casting]
            genes.caster[lot] = shop.options[shop.first_option[casting] + pick(count)]
        if kind == SWAP and (shop.free_cast_order or min(lot, other) >= casts):
            sequence[source], sequence[target] = other, lot
            genes.pause[lot], genes.pause[other] = genes.pause[other], genes.pause[lot]
        elif kind != SWAP and (shop.free_cast_order or lot >= casts):
            direction = 1 if target > source else -1
            together = kind == SHIFT and lot < casts and rng.random() < 0.5
            for _ in range(1 + pick(4) if together else 1):  # a run of casts keeps its own setups
                lot, hole = sequence[source], source
                for index in range(source + direction, target + direction, direction):
                    if not together or genes.caster[sequence[index]] == genes.caster[lot]:
                        sequence[hole], hole = sequence[index], index
                sequence[hole] = lot
    return charges


@kernel
def total_setup(shop: Shop, genes: Genome) -> float:
    total, last = 0.0, np.full(len(shop.unit), NONE, np.int64)
    for lot in genes.sequence:
        if lot < len(shop.setup):
            caster = genes.caster[lot]
            total += 0.0 if last[caster] == NONE else shop.setup[last[caster], lot]
            last[caster] = lot
    return total


def move_odds(shop: Shop) -> np.ndarray:
    """How often to try each kind of move. A move that can change nothing in this shop gets no turn."""
    options, castings = np.diff(shop.first_option), shop.first_op[1:] - 1
    casts, loose = len(shop.setup), int((shop.cast_of == NONE).sum())
    reorders = (shop.free_cast_order and casts > 1) or loose > 1
    blank = bool((options[castings[shop.cast_of != NONE]] > 1).any())
    odds = np.zeros(len(MOVES))
    odds[PAUSE] = 2.0 if casts or shop.weights[1:].any() else 0.2
    odds[PACE] = (shop.min_time[castings] < shop.max_time[castings]).any()
    odds[PATIENCE] = 1.0 if casts or shop.weights[1] or np.isfinite(shop.max_sojourn).any() else 0.2
    odds[PRIORITY] = 1.5 if casts else 0.0
    odds[MACHINE] = 2.0 * (options > 1).any()
    odds[SHIFT], odds[SWAP], odds[CASTER] = 2.0 * reorders, 2.0 * (reorders or blank), 1.0 * blank
    if setups_vary(shop):
        odds[[SHIFT, SWAP]] *= (
            4  # most of these are turned down for their setups, which costs next to nothing
        )
    odds[HORIZON] = 0.3 * bool(len(shop.windows) or shop.weights[3])
    return odds / odds.sum()


def typical_time(shop: Shop) -> float:
    """The mean casting time. Moves and temperatures scale with it, whatever the unit of time."""
    return float(shop.time[shop.first_op[1:] - 1].min(axis=1).mean()) or 1.0


def setups_vary(shop: Shop) -> bool:
    casts = len(shop.setup)
    return bool(shop.free_cast_order and casts > 1 and np.ptp(shop.setup[~np.eye(casts, dtype=bool)]))
