"""Small steps that many kernels take. NumPy's own sorts are slow to compile."""

import numpy as np

from scc_kit.timing.jit import inner_kernel, kernel


@inner_kernel
def last_op(first_op: np.ndarray, charge: int) -> int:
    """A charge's last operation: its casting, if it has a cast."""
    return first_op[charge + 1] - 1


@inner_kernel
def random_below(count: int, rng: np.random.Generator) -> int:
    return int(rng.random() * count)


@inner_kernel
def copy_into(target: np.ndarray, source: np.ndarray) -> None:
    for place in range(len(source)):  # compiles far quicker than target[:] = source
        target[place] = source[place]


@inner_kernel
def swap_at(items: np.ndarray, first: int, second: int) -> None:
    items[first], items[second] = items[second], items[first]


@kernel
def sort_by(items: np.ndarray, key: np.ndarray) -> None:
    """Sorts `items` in place by `key[item]`. Insertion is stable, and quickest on a nearly sorted list."""
    for last in range(1, len(items)):
        item = items[last]
        place = last
        while place and key[items[place - 1]] > key[item]:
            items[place] = items[place - 1]
            place -= 1
        items[place] = item


@kernel
def order_by_start(start: np.ndarray) -> np.ndarray:
    """The positions of times that are 0 or more, earliest first. Buckets leave little for `sort_by` to do."""
    count = len(start)
    order = np.empty(count, np.int64)
    scale = count / (start.max() + 1.0) if count else 0.0
    edge = np.zeros(count + 1, np.int64)
    for op in range(count):
        edge[int(start[op] * scale) + 1] += 1
    for bucket in range(count):
        edge[bucket + 1] += edge[bucket]
    for op in range(count):
        bucket = int(start[op] * scale)
        order[edge[bucket]] = op
        edge[bucket] += 1
    sort_by(order, start)
    return order
