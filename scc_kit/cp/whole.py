"""CP-SAT knows only whole numbers. A scale makes them, and remembers whether it had to round."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

FACTORS = (1, 2, 4, 5, 10, 20, 60, 100, 600, 1000)
LARGEST = 10**9  # of a scaled number, so that sums of products stay within 64 bits


def _is_whole(number: float) -> bool:
    return abs(number - round(number)) <= 1e-13 * abs(number)


@dataclass
class Scale:
    """Multiplies by `factor`. `exact` stays true for as long as every product is whole."""

    factor: float
    exact: bool = True

    @classmethod
    def fitting(cls, numbers: Iterable[float], largest: float = 0.0) -> "Scale":
        """The least factor that makes the numbers whole, or else the finest that `largest` allows."""
        distinct = set(filter(math.isfinite, numbers))
        room = LARGEST / max(1.0, largest, *distinct)
        allowed: list[float] = [factor for factor in FACTORS if factor <= room] or [room]
        return cls(next((f for f in allowed if all(_is_whole(f * n) for n in distinct)), allowed[-1]))

    def __call__(self, number: float, rounding: Callable[[float], int] = round) -> int:
        if _is_whole(scaled := number * self.factor):
            return round(scaled)
        self.exact = False
        return rounding(scaled)
