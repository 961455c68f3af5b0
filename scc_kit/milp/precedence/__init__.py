"""The precedence model: exact for every steel plan. A binary says which of two rivals goes first."""

import math
from collections.abc import Callable
from itertools import pairwise

import pandas as pd
import pyomo.environ as pyo

from scc_kit.core.check.steel import machine_holds
from scc_kit.core.errors import UnsupportedPlan
from scc_kit.core.plan import Plan
from scc_kit.core.report import TOLERANCE, Entry, entries
from scc_kit.core.schema import SCHEDULE_COLUMNS
from scc_kit.milp.precedence import casts, routes, sharing
from scc_kit.milp.precedence.draft import Draft
from scc_kit.milp.precedence.layout import estimated_size, layout_of
from scc_kit.milp.precedence.windows import Windows

MOST_ENTRIES = 250_000  # variables and constraints; building and solving so many stays under 1 GB
FAMILIES = (
    routes.one_machine,
    routes.availability,
    routes.durations,
    routes.transport,
    routes.transfers,
    routes.route_order,
    routes.blocking,
    routes.limits,
    routes.due_dates,
    casts.continuity,
    casts.settled_setups,
    casts.cast_chains,
    casts.no_loops,
    sharing.one_at_a_time,
    sharing.downtime,
    sharing.loads,
)


def binaries(plan: Plan) -> int:
    """About how many binary variables the plan's model has, without building it."""
    return estimated_size(plan).binaries


def require_buildable(plan: Plan) -> None:
    if (size := estimated_size(plan)).entries > MOST_ENTRIES:
        raise UnsupportedPlan(
            f"This plan is too large for milp: its model would have about {size.entries:,} variables and "
            f"constraints, and the limit is {MOST_ENTRIES:,}. Use method 'best'."
        )


def precedence_model(
    plan: Plan, ceiling: float = math.inf, stopped: Callable[[], bool] = lambda: False
) -> pyo.ConcreteModel:
    """The Pyomo model, with a constraint list for each of FAMILIES.

    Args:
        plan: A steel plan.
        ceiling: The objective of a known schedule. It narrows the time windows, and with them every big-M.
        stopped: Is asked now and then whether to give up, which raises TimeoutError.
    """
    require_buildable(plan)
    layout = layout_of(plan)
    draft = Draft(layout, Windows(layout, ceiling), stopped)
    for family in FAMILIES:
        draft.begin(family.__name__)
        family(draft)
    weighted = (weight * draft.terms[term] for term, weight in plan.weights.items())
    draft.model.objective = pyo.Objective(expr=sum(weighted))
    return draft.model


def solved_schedule(plan: Plan, model: pyo.ConcreteModel) -> pd.DataFrame:
    """The solver's own times, which are only as exact as its tolerances.

    Args:
        plan: The model's plan.
        model: Its `precedence_model`, once solved.
    """
    rows = [
        (own.charge.name, own.charge.cast, own.step.number, plan.machine[machine].stage, machine, *times)
        for op, own in enumerate(layout_of(plan).operations)
        for times in [(model.start[op].value, model.end[op].value)]
        for machine in own.options
        if model.assign[own.choice, machine].value > 0.5
    ]
    return pd.DataFrame(rows, columns=SCHEDULE_COLUMNS)


def start_from(plan: Plan, model: pyo.ConcreteModel, schedule: pd.DataFrame) -> None:
    """Gives the binaries the values that a valid schedule implies, for a warm start."""
    layout = layout_of(plan)
    by_step = {(row.charge, row.step): row for row in entries(schedule)}
    found = (by_step.get((own.charge.name, own.step.number)) for own in layout.operations)
    rows = {op: row for op, row in enumerate(found) if row is not None}
    leaves: dict[int, float] = {}
    for route in layout.route.values():
        done = [op for op in route if op in rows]
        holds = machine_holds(plan, [rows[op] for op in done])
        leaves |= {op: hold.end for op, hold in zip(done, holds, strict=True)}
    spans = {
        number: (rows[hold.first].start, rows[hold.last].end if hold.is_resource else leaves[hold.last])
        for number, hold in enumerate(layout.holds)
        if hold.first in rows
    }
    for (op, machine), variable in model.assign.items():
        variable.value = int(op in rows and rows[op].machine == machine)
    for (a, b), variable in model.before.items():
        is_first = a in spans and b in spans and spans[a][1] <= spans[b][0] + TOLERANCE
        tie_is_taken = (b, a) in model.before and model.before[b, a].value  # two holds of no length
        variable.value = int(is_first and not tie_is_taken)
    for (number, machine, begins, side), variable in model.side.items():
        is_here = number in spans and rows[layout.holds[number].first].machine == machine
        variable.value = int(is_here and (spans[number][1] <= begins + TOLERANCE) == (side == "before"))
    _start_chains(model, {cast: (rows[ops[0]], rows[ops[-1]]) for cast, ops in layout.castings.items()})


def _start_chains(model: pyo.ConcreteModel, ends: dict[str, tuple[Entry, Entry]]) -> None:
    in_turn = sorted(ends, key=lambda cast: (ends[cast][0].machine, ends[cast][0].start, ends[cast][1].end))
    chosen: set[tuple[str, ...]] = set()
    for earlier, later in pairwise(["", *in_turn]):
        caster = ends[later][0].machine
        follows = earlier and ends[earlier][0].machine == caster
        chosen.add((caster, earlier, later) if follows else (caster, later))
    for key, variable in [*model.opens.items(), *model.follows.items()]:
        variable.value = int(key in chosen)
