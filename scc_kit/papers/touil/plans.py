"""Generated plans in the sizes of Table 1. The paper prints no data."""

from itertools import permutations

import numpy as np

from scc_kit.core.plan import Plan
from scc_kit.search.method import require_whole

SIZES = [(first, second) for first in (9, 11, 12, 15) for second in (9, 12, 15)]
CONVERTER_TIME, TRANSPORT_TIME, AVAILABLE_EVERY = 44, 15, 15  # the plant of sbihi-50
REFINING_AND_SOJOURN = (22, 90), (32, 110)
CASTING_TIMES = 32, 55  # as in order-large, like the next two
SLOWEST = 1.4
SETUPS = 20, 30, 45, 60, 90


def size_label(casts: tuple[int, ...]) -> str:
    return "×".join(map(str, casts))


def generate(
    *casts: int, charges: tuple[int, int] = (12, 22), converter_time: float = CONVERTER_TIME, seed: int = 0
) -> Plan:
    """`generate(9, 12)` has 9 casts on the first caster and 12 on the second, in a free order.

    Each caster has its own refining stand, and the casters share as many converters. A cast has from
    `charges[0]` to `charges[1]` charges and its own casting time. Each pair of casts has its own setup.

    Args:
        casts: The number of casts on each caster.
        charges: The least and the most charges in a cast.
        converter_time: The minutes that a charge takes on a converter.
        seed: Picks one of the plans of this size.
    """
    if not casts:
        raise ValueError("Give the number of casts on each caster, as in generate(9, 12).")
    for count in casts:
        require_whole(1, **{"A caster's number of casts": count})
    if np.shape(charges) != (2,):
        raise ValueError(f"charges must be the least and the most in a cast, as in (2, 5), not {charges!r}.")
    require_whole(1, **{"The least number of charges": charges[0]})
    require_whole(charges[0], **{"The largest number of charges": charges[1]})
    rng = np.random.default_rng([seed, *casts])
    tables: dict[str, list[dict[str, object]]] = {
        name: [] for name in ("routes", "charges", "casts", "setups")
    }
    for k, count in enumerate(casts):
        refining, sojourn = REFINING_AND_SOJOURN[k % 2]
        names = [f"K{len(tables['casts']) + n}" for n in range(1, count + 1)]
        for name in names:
            time = int(rng.integers(*CASTING_TIMES, endpoint=True))
            tables["casts"].append({"cast": name, "caster": f"CC{k + 1}"})
            tables["routes"] += [
                {"route": name, "step": 1, "stage": "CV", "time": converter_time},
                {"route": name, "step": 2, "machine": f"RS{k + 1}", "time": refining},
                {"route": name, "step": 3, "stage": "CC", "time": time, "max_time": round(SLOWEST * time)},
            ]
            for _ in range(rng.integers(*charges, endpoint=True)):
                charge = f"H{len(tables['charges']) + 1}"
                tables["charges"].append(
                    {"charge": charge, "cast": name, "route": name, "max_sojourn": sojourn}
                )
        tables["setups"] += [
            {"from": before, "to": after, "time": int(rng.choice(SETUPS))}
            for before, after in permutations(names, 2)
        ]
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
        name=f"generated {size_label(casts)} #{seed}",
    )
