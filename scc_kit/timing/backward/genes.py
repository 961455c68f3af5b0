"""What `best` searches over: a few choices for each cast and charge, from which a decoder makes the rest."""

from typing import NamedTuple

import numpy as np

from scc_kit.core.plan import Plan
from scc_kit.timing.shop import NONE, balanced_casters, shop_of


class Genome(NamedTuple):
    """A batch is a cast, or a charge without one. Batches are numbered with the casts first."""

    sequence: np.ndarray  # the batches; on each caster they run in this order
    caster: np.ndarray  # by batch; NONE for a charge without a cast
    pause: np.ndarray  # by batch: idle time after it, beyond the setup
    pace: np.ndarray  # by charge: its casting time, from -1 (min_time) by 0 (standard) to 1 (max_time)
    patience: np.ndarray  # by charge: the waiting that it accepts before its casting is slowed or moved
    priority: np.ndarray  # by charge: it is placed as if it were cast this much later
    machine: np.ndarray  # by operation: a machine that it must use, or NONE
    horizon: np.ndarray  # one number: when the schedule ends, if that is later than it has to be
    loose: np.ndarray  # by batch: the charge, if the batch is no cast; this never changes


def first_genes(plan: Plan, patience: float = 0.0) -> Genome:
    """Casts in row order on balanced casters, with no pause and every machine left to the decoder."""
    shop = shop_of(plan)
    casters = [list(plan.machine).index(caster) for caster in balanced_casters(plan).values()]
    loose = np.flatnonzero(shop.cast_of == NONE)
    batches = len(casters) + len(loose)
    charges = len(plan.charge)
    return Genome(
        sequence=np.arange(batches, dtype=np.int64),
        caster=np.array(casters + [NONE] * len(loose), dtype=np.int64),
        pause=np.zeros(batches),
        pace=np.full(charges, 0.0 if plan.weights["deviation"] else -1.0),
        patience=np.full(charges, float(patience)),
        priority=np.zeros(charges),
        machine=np.full(len(shop.charge_of), NONE, dtype=np.int64),
        horizon=np.zeros(1),
        loose=np.concatenate([np.full(len(casters), NONE), loose]).astype(np.int64),
    )


def copied(genes: Genome) -> Genome:
    return Genome(*(array.copy() for array in genes))
