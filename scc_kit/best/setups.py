"""A first order of casts, annealed on its setups alone. That is far quicker than placing the charges."""

import math

import numpy as np

from scc_kit.best.moves import SHIFT, move, total_setup
from scc_kit.timing.arrays import copy_into
from scc_kit.timing.backward.genes import Genome
from scc_kit.timing.backward.placement import Placement, empty_placement
from scc_kit.timing.jit import kernel
from scc_kit.timing.shop import Shop

MOVES = 1500  # for each cast
MOST_MOVES = 60_000
COLD = 0.05  # the last temperature, as a share of the first


def shorten_setups(shop: Shop, genes: Genome, rng: np.random.Generator) -> None:
    """Reorders `genes.sequence` in place."""
    moves = min(MOVES * len(shop.setup), MOST_MOVES)
    _anneal_order(shop, genes, empty_placement(shop), moves, float(shop.setup.std()), rng)


@kernel
def _anneal_order(
    shop: Shop, genes: Genome, unused: Placement, moves: int, hot: float, rng: np.random.Generator
) -> None:
    total = total_setup(shop, genes)
    for count in range(moves):
        before = genes.sequence.copy()
        move(shop, genes, unused, np.int64(SHIFT), 1.0, rng)  # type: ignore[arg-type]  # as compiled for anneal
        trial = total_setup(shop, genes)
        if trial <= total - hot * COLD ** (count / moves) * math.log(1.0 - rng.random()):
            total = trial
        else:
            copy_into(genes.sequence, before)
