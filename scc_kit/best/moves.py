"""The neighbourhood of `best`: each move changes one of the choices in the genes."""

import numpy as np

from scc_kit.timing.arrays import last_op, random_below, swap_at
from scc_kit.timing.backward.genes import Genome
from scc_kit.timing.backward.placement import Placement
from scc_kit.timing.jit import inner_kernel, kernel
from scc_kit.timing.shop import NONE, Shop, casting_of, last_ops

MOVES = ("pause", "pace", "patience", "priority", "machine", "shift", "swap", "caster", "horizon")
PAUSE, PACE, PATIENCE, PRIORITY, MACHINE, SHIFT, SWAP, CASTER, HORIZON = range(len(MOVES))

# The chances that a move...
RESET = 0.2  # sets a pause or a priority back to zero
KEEP_EARLIER = 0.5  # takes what it adds to a pause from the pause before, so that earlier casts stay put
ONE_CHARGE = 0.4  # changes the pace or patience of one charge, and not of several in its cast
LEAST = 0.3  # sets them to their least
LEAST_OR_PLAIN = 0.5  # does that, or sets standard pace or endless patience
RELEASE = 0.3  # leaves all of a charge's machines to the decoder again
FORCE = 0.85  # forces one of its steps onto another machine
TOGETHER = 0.5  # shifts a run of casts on one caster, which keeps their own setups
MOST_CHARGES = 12  # in one move
MOST_CASTS = 4


@kernel
def move(
    shop: Shop, genes: Genome, placed: Placement, kind: int, scale: float, rng: np.random.Generator
) -> int:
    """Makes one random move of a kind, where `scale` is a typical step's time.

    Returns the first turn of `placed` that it touches, other than through a caster's timing.
    """
    change = scale * 10 ** (2 * rng.random() - 1.4) * (1 if rng.random() < 0.5 else -1)  # 0.04 to 4 steps
    turn = random_below(len(placed.turns), rng)
    if kind in (PACE, PATIENCE):
        _change_castings(shop, genes, placed.turns[turn:], kind, abs(change), rng)
        return turn
    if kind == MACHINE:
        _change_machine(shop, genes, placed, placed.turns[turn], rng)
        return turn
    if kind == HORIZON:
        genes.horizon[0] = max(0.0, genes.horizon[0] + change)
        return 0 if len(shop.windows) else len(placed.turns)
    if kind == PAUSE:
        _change_pause(genes, change, rng)
    elif kind == PRIORITY:
        genes.priority[placed.turns[turn]] = 0.0 if rng.random() < RESET else 4 * scale * (rng.random() - 0.5)
    else:
        source = random_below(len(genes.sequence), rng)
        target = random_below(len(genes.sequence), rng)
        if kind == SWAP:
            _swap_batches(shop, genes, source, target)
        else:
            _shift_batch(shop, genes, source, target, kind, rng)
    return len(placed.turns)


@inner_kernel
def random_machine(shop: Shop, op: int, rng: np.random.Generator) -> int:
    first = shop.first_option[op]
    return shop.options[first + random_below(shop.first_option[op + 1] - first, rng)]


@inner_kernel
def _change_pause(genes: Genome, change: float, rng: np.random.Generator) -> None:
    batch = random_below(len(genes.sequence), rng)
    old = genes.pause[batch]
    genes.pause[batch] = 0.0 if rng.random() < RESET else max(0.0, old + change)
    if rng.random() < KEEP_EARLIER and genes.caster[batch] != NONE:
        before = NONE
        for other in genes.sequence:
            if other == batch:
                break
            before = other if genes.caster[other] == genes.caster[batch] else before
        if before != NONE:
            genes.pause[before] = max(0.0, genes.pause[before] - (genes.pause[batch] - old))


@inner_kernel
def _change_castings(
    shop: Shop, genes: Genome, charges: np.ndarray, kind: int, patience: float, rng: np.random.Generator
) -> None:
    """Gives one pace, or one patience, to the first of `charges` and perhaps to the next ones of its cast."""
    left = 1 if rng.random() < ONE_CHARGE else 1 + random_below(MOST_CHARGES, rng)
    draw = rng.random()
    for charge in charges:
        if left and shop.cast_of[charge] == shop.cast_of[charges[0]]:
            left -= 1
            if kind == PACE:
                genes.pace[charge] = -1.0 if draw < LEAST else 0.0 if draw < LEAST_OR_PLAIN else 4 * draw - 3
            else:
                genes.patience[charge] = (
                    0.0 if draw < LEAST else np.inf if draw < LEAST_OR_PLAIN else patience
                )


@inner_kernel
def _change_machine(
    shop: Shop, genes: Genome, placed: Placement, charge: int, rng: np.random.Generator
) -> None:
    first = shop.first_op[charge]
    steps = shop.first_op[charge + 1] - first
    if rng.random() < RELEASE:
        for op in range(first, first + steps):
            genes.machine[op] = NONE
    for _ in range(steps if rng.random() < FORCE else 0):
        op = first + random_below(steps, rng)
        other = random_machine(shop, op, rng)
        is_casting = op == last_op(shop.first_op, charge) and shop.cast_of[charge] != NONE
        if placed.machine[op] not in (NONE, other) and not is_casting:
            genes.machine[op] = other
            return


@inner_kernel
def _can_cast(shop: Shop, cast: int, caster: int) -> bool:
    return shop.time[casting_of(shop, shop.first_member[cast]), caster] < np.inf


@inner_kernel
def _swap_batches(shop: Shop, genes: Genome, source: int, target: int) -> None:
    """Two batches exchange their casters and their places, as far as the plan allows."""
    batch = genes.sequence[source]
    other = genes.sequence[target]
    if max(batch, other) < len(shop.setup):
        if _can_cast(shop, batch, genes.caster[other]) and _can_cast(shop, other, genes.caster[batch]):
            swap_at(genes.caster, batch, other)
    if shop.free_cast_order or min(batch, other) >= len(shop.setup):
        swap_at(genes.sequence, source, target)
        swap_at(genes.pause, batch, other)


@inner_kernel
def _shift_batch(
    shop: Shop, genes: Genome, source: int, target: int, kind: int, rng: np.random.Generator
) -> None:
    """A batch takes another place if the plan allows, and in a CASTER move a random caster too."""
    sequence = genes.sequence
    batch = sequence[source]
    is_cast = batch < len(shop.setup)
    if kind == CASTER and is_cast:
        genes.caster[batch] = random_machine(shop, casting_of(shop, shop.first_member[batch]), rng)
    if is_cast and not shop.free_cast_order:
        return
    direction = 1 if target > source else -1
    together = kind == SHIFT and is_cast and rng.random() < TOGETHER
    for _ in range(1 + random_below(MOST_CASTS, rng) if together else 1):
        place = source
        for index in range(source + direction, target + direction, direction):
            if not together or genes.caster[sequence[index]] == genes.caster[sequence[place]]:
                swap_at(sequence, place, index)
                place = index


@kernel
def total_setup(shop: Shop, genes: Genome) -> float:
    total = 0.0
    last = np.full(len(shop.unit), NONE, np.int64)
    for batch in genes.sequence:
        caster = genes.caster[batch]
        if caster != NONE:
            total += 0.0 if last[caster] == NONE else shop.setup[last[caster], batch]
            last[caster] = batch
    return total


def move_odds(shop: Shop) -> np.ndarray:
    """How often to try each kind of move. A move that can change nothing in this shop gets no turn."""
    _, waiting, deviation, earliness, tardiness = shop.weights
    has_choice = np.diff(shop.first_option) > 1
    castings = last_ops(shop)
    casts = len(shop.setup)
    reorders = (shop.free_cast_order and casts > 1) or (shop.cast_of == NONE).sum() > 1
    open_caster = has_choice[castings[shop.cast_of != NONE]].any()
    # Where setups vary, most new orders are turned down for them, which costs next to nothing.
    reordering = 8.0 if setups_vary(shop) else 2.0
    odds = np.zeros(len(MOVES))
    odds[PAUSE] = 2.0 if casts or waiting or deviation or earliness or tardiness else 0.2
    odds[PACE] = (shop.min_time[castings] < shop.max_time[castings]).any()
    odds[PATIENCE] = 1.0 if casts or waiting or np.isfinite(shop.max_sojourn).any() else 0.2
    odds[PRIORITY] = 1.5 if casts else 0.0
    odds[MACHINE] = 2.0 * has_choice.any()
    odds[SHIFT] = reordering * reorders
    odds[SWAP] = reordering * (reorders or open_caster)
    odds[CASTER] = open_caster
    odds[HORIZON] = 0.3 * bool(len(shop.windows) or earliness)
    return odds / odds.sum()


def typical_time(shop: Shop) -> float:
    """The mean casting time. Moves and temperatures scale with it, whatever the unit of time."""
    return float(shop.time[last_ops(shop)].min(axis=1).mean()) or 1.0


def setups_vary(shop: Shop) -> bool:
    casts = len(shop.setup)
    return bool(shop.free_cast_order and casts > 1 and np.ptp(shop.setup[~np.eye(casts, dtype=bool)]))
