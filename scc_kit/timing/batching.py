"""First-come batches of aluminium orders. In a `line` of orders, neighbours form the batches."""

import numpy as np

from scc_kit.core.smelter import Smelter
from scc_kit.timing.arrays import swap_at
from scc_kit.timing.jit import kernel


@kernel
def lighten(smelter: Smelter, line: np.ndarray, small: int, reach: int) -> float:
    """Overweight batches trade orders with other batches, nearest first, up to `reach` places away.

    Batch number `small` is the small one, if the orders do not divide. Returns the overweight that is left.
    """
    count = len(line)
    size = smelter.batch_size
    limit = smelter.max_weight
    if limit == np.inf:
        return 0.0
    short = -count % size
    load = np.zeros((count + short) // size)
    batch = np.empty(count, np.int64)
    for place in range(count):
        batch[place] = (place + short * (place + short >= (small + 1) * size)) // size
        load[batch[place]] += smelter.weight[line[place]]
    traded = True
    while traded:
        traded = False
        for distance in range(1, min(reach + 1, count)):
            if load.max() <= limit:
                return 0.0
            for here in range(count - distance):
                mine = batch[here]
                other = batch[here + distance]
                heavier = max(load[mine], load[other])
                if heavier <= limit or mine == other:
                    continue
                moved = smelter.weight[line[here]] - smelter.weight[line[here + distance]]
                if max(load[mine] - moved, load[other] + moved) < heavier - 1e-9:
                    swap_at(line, here, here + distance)
                    load[mine] -= moved
                    load[other] += moved
                    traded = True
    overweight = 0.0
    for weight in load:
        overweight += max(0.0, weight - limit)
    return overweight
