"""A plan in the paper's terms: every cast on a caster of its own, in a fixed order."""

import numpy as np

from scc_kit.core.base_plan import once_per_plan
from scc_kit.core.plan import Plan
from scc_kit.papers.sbihi.decoder import NONE, Plant
from scc_kit.timing.arrays import last_op
from scc_kit.timing.shop import Shop, balanced_casters, last_ops, shop_of


@once_per_plan
def queues(plan: Plan) -> dict[str, list[str]]:
    """The charges of each caster that has any, in casting order. Casters keep their row order."""
    caster_of = balanced_casters(plan)
    charges: dict[str, list[str]] = {name: [] for name in plan.machine}
    for cast in plan.cast.values():
        charges[caster_of[cast.name]] += cast.charges
    return {caster: own for caster, own in charges.items() if own}


def _open_machines(shop: Shop, caster: np.ndarray) -> list[np.ndarray]:
    options = np.split(shop.options, shop.first_option[1:-1])
    for charge in np.flatnonzero(caster != NONE).tolist():
        op = last_op(shop.first_op, charge)
        options[op] = caster[charge : charge + 1]
        while shop.same_machine[op]:
            op -= 1
            options[op] = options[op + 1]
    return options


def _pace(shop: Shop, options: list[np.ndarray], setups: np.ndarray, caster: np.ndarray) -> float:
    load = np.zeros(len(shop.available))
    for op, machines in enumerate(options):
        load[machines] += shop.min_time[op, machines].min() / len(machines)
    np.add.at(load, caster[caster != NONE], setups[caster != NONE])
    return float(load.max() / len(caster))


@once_per_plan
def plant_of(plan: Plan) -> Plant:
    """The arrays that the compiled decoder reads."""
    shop, count = shop_of(plan), len(plan.charge)
    number = {name: index for index, name in enumerate(plan.charge)}
    caster, before = np.full((2, count), NONE, np.int64)
    opener, setup = np.arange(count, dtype=np.int64), np.zeros(count)
    for machine, names in queues(plan).items():
        charges = [number[name] for name in names]
        caster[charges], before[charges[1:]] = list(plan.machine).index(machine), charges[:-1]
        for previous, charge in zip(charges, charges[1:], strict=False):
            if shop.cast_of[previous] == shop.cast_of[charge]:
                opener[charge] = opener[previous]
            else:
                setup[charge] = shop.setup[shop.cast_of[previous], shop.cast_of[charge]]
    options, castings = _open_machines(shop, caster), last_ops(shop)
    return Plant(
        charge_of=shop.charge_of,
        same_machine=shop.same_machine,
        first_option=np.cumsum([0, *map(len, options)], dtype=np.int64),
        options=np.concatenate(options),
        min_time=shop.min_time,
        available=shop.available,
        transport=shop.transport,
        first_op=shop.first_op,
        sojourn_from=shop.sojourn_from,
        max_sojourn=shop.max_sojourn,
        deadline=shop.deadline,
        before=before,
        opener=opener,
        setup=setup,
        fastest=np.array([shop.min_time[op, options[op]].min() for op in castings]),
        slowest=np.array([shop.max_time[op, options[op]].max() for op in castings]),
        pace=_pace(shop, options, setup, caster),
        grid=False,
    )
