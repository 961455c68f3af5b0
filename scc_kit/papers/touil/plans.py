"""Generated plans in the sizes of Table 1. The paper prints no data."""

from dataclasses import astuple, dataclass
from itertools import cycle, permutations
from numbers import Real

import numpy as np

from scc_kit.core.plan import Plan
from scc_kit.search.method import require_whole

SIZES = [(first, second) for first in (9, 11, 12, 15) for second in (9, 12, 15)]
CONVERTER_TIME, TRANSPORT_TIME, AVAILABLE_EVERY, SETUP = 44, 15, 15, 30  # the plant of sbihi-50
REFINING_AND_SOJOURN = (22, 90), (32, 110)
CASTING_TIMES = 32, 55  # as in order-large, like the next two
SLOWEST = 1.4
SETUPS = 20, 30, 45, 60, 90


@dataclass
class Draw:
    cast: str
    time: int  # of one casting
    charges: int


def size_label(casts: tuple[int, ...]) -> str:
    """The numbers of casts as Table 1 writes them, such as 9×12."""
    return "×".join(map(str, casts))


def _even_out(queues: list[list[Draw]], setup: float) -> None:
    """Adds a charge to one cast after another, until each caster has about the work of the busiest."""

    def work(queue: list[Draw]) -> float:
        return sum(cast.charges * cast.time for cast in queue) + setup * (len(queue) - 1)

    most = max(map(work, queues))
    for queue in queues:
        for cast in cycle(queue):
            if work(queue) + cast.time / 2 > most:
                break
            cast.charges += 1


def generate(
    *casts: int,
    charges: tuple[int, int] = (12, 22),
    converter_time: float = CONVERTER_TIME,
    seed: int = 0,
    setup: float | None = None,
    balanced: bool = False,
) -> Plan:
    """`generate(9, 12)` has 9 casts on the first caster and 12 on the second, in a free order.

    Each caster has its own refining stand, and the casters share as many converters. Each cast has its own
    casting time. With `setup=30, balanced=True` the order matters through the shared converters alone.

    Args:
        casts: The number of casts on each caster.
        charges: The least and the most charges in a cast, before any balancing.
        converter_time: The minutes that a charge takes on a converter.
        seed: Picks one of the plans of this size.
        setup: The minutes between any two casts. None gives each pair of casts a setup of its own, which
            is the kit's invention and not in the paper.
        balanced: Lengthens the casts of the less busy casters, so that all compete for the converters.
    """
    if not casts:
        raise ValueError("Give the number of casts on each caster, as in generate(9, 12).")
    for count in casts:
        require_whole(1, **{"A caster's number of casts": count})
    if np.shape(charges) != (2,):
        raise ValueError(f"charges must be the least and the most in a cast, as in (2, 5), not {charges!r}.")
    require_whole(1, **{"The least number of charges": charges[0]})
    require_whole(charges[0], **{"The largest number of charges": charges[1]})
    if setup is not None and not (isinstance(setup, Real) and 0 <= setup < np.inf):
        raise ValueError(f"setup must be a number of minutes, or None, not {setup!r}.")
    rng = np.random.default_rng([seed, *casts])
    tables: dict[str, list[dict[str, object]]] = {
        name: [] for name in ("routes", "charges", "casts", "setups")
    }
    queues: list[list[Draw]] = []
    for count in casts:
        names = [f"K{sum(map(len, queues)) + n}" for n in range(1, count + 1)]
        draws = [
            [int(rng.integers(*ends, endpoint=True)) for ends in (CASTING_TIMES, charges)] for _ in names
        ]
        queues.append([Draw(name, *own) for name, own in zip(names, draws, strict=True)])
        # Drawn even if unused, so that `setup` changes nothing else.
        pairs = [{"from": a, "to": b, "time": int(rng.choice(SETUPS))} for a, b in permutations(names, 2)]
        tables["setups"] += pairs if setup is None else []
    if balanced:
        _even_out(queues, float(np.mean(SETUPS)) if setup is None else setup)
    for k, queue in enumerate(queues):
        refining, sojourn = REFINING_AND_SOJOURN[k % 2]
        for name, time, count in map(astuple, queue):
            tables["casts"].append({"cast": name, "caster": f"CC{k + 1}", "setup": setup})
            tables["routes"] += [
                {"route": name, "step": 1, "stage": "CV", "time": converter_time},
                {"route": name, "step": 2, "machine": f"RS{k + 1}", "time": refining},
                {"route": name, "step": 3, "stage": "CC", "time": time, "max_time": round(SLOWEST * time)},
            ]
            for n in range(len(tables["charges"]) + 1, len(tables["charges"]) + count + 1):
                tables["charges"].append(
                    {"charge": f"H{n}", "cast": name, "route": name, "max_sojourn": sojourn}
                )
    machines = [
        {"machine": f"{stage}{k + 1}", "stage": stage, "available": k * AVAILABLE_EVERY * (stage == "CV")}
        for stage in ("CV", "RS", "CC")
        for k in range(len(casts))
    ]
    return Plan(
        machines,
        **tables,  # type: ignore[arg-type]
        transport=[{"from": a, "to": b, "time": TRANSPORT_TIME} for a, b in (("CV", "RS"), ("RS", "CC"))],
        settings={"cast_order": "free"},
        name=f"generated {size_label(casts)} #{seed}"
        + ", balanced" * balanced
        + f", setups of {setup}" * (setup is not None),
    )
