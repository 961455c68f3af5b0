"""Generated plans with the sizes of Tables 1 and 3 and section 5's ranges. The paper's data are not given."""

from itertools import permutations

import numpy as np

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.search.method import require_whole

_TWO_CASTERS = [(12, 4), (12, 6), (24, 4), (24, 6), (36, 4), (36, 6), (48, 8), (48, 12), (60, 10), (60, 12)]
_THREE_CASTERS = [(18, 6), (18, 9), (27, 6), (27, 9), (36, 9), (36, 12), (45, 9), (45, 15), (54, 9), (54, 18)]
# The paper's instance number: orders, cells, casters.
SIZES = dict(enumerate([(*size, 2) for size in _TWO_CASTERS] + [(*size, 3) for size in _THREE_CASTERS], 1))


def generate(
    orders: int = 12,
    cells: int = 4,
    casters: int = 2,
    seed: int = 0,
    batch_size: int = 3,
    max_batch_weight: float | None = None,
) -> AluminiumPlan:
    """Whole hours: electrolysis 3-8, casting 2-6, setups 1-4. Weights are 1.5-2 tonnes, as in section 2.

    The paper's experiments state no weight limit, so there is none by default. Plans with the same seed
    and number of orders have the same orders.

    Args:
        orders: The number of orders (|I|).
        cells: The number of electrolysis cells (|J1|).
        casters: The number of casters (|J2|).
        seed: Of the random times and weights.
        batch_size: The orders in a batch (B^num).
        max_batch_weight: The most that a batch may weigh, in tonnes (B^max).
    """
    require_whole(1, orders=orders, cells=cells, casters=casters, batch_size=batch_size)
    rng = np.random.default_rng([seed, orders])
    names = [f"O{number}" for number in range(1, orders + 1)]
    table = {
        "order": names,
        "electrolysis_time": rng.integers(3, 9, orders),
        "casting_time": rng.integers(2, 7, orders),
        "weight": rng.integers(15, 21, orders) / 10,
    }
    pairs = zip(permutations(names, 2), rng.integers(1, 5, orders * (orders - 1)).tolist(), strict=True)
    setups = [{"from": before, "to": after, "time": time} for (before, after), time in pairs]
    settings = {"cells": cells, "casters": casters, "batch_size": batch_size, "time_unit": "hours"}
    settings["max_batch_weight"] = max_batch_weight
    return AluminiumPlan(table, setups or None, settings, f"generated {orders}-{cells}-{casters}")


def instance(number: int, seed: int = 0) -> AluminiumPlan:
    """A generated plan with the size of the paper's instance 1 to 20.

    Args:
        number: The instance's number in Tables 1 and 3.
        seed: Of the random times and weights.
    """
    if number not in SIZES:
        raise ValueError(f"The paper's instances are numbered 1 to 20, not {number!r}.")
    return generate(*SIZES[number], seed=seed)
