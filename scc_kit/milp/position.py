"""The position model of Sbihi and Chemangui (2018), constraints (4.1) to (4.15)."""

from dataclasses import dataclass
from itertools import pairwise

import pandas as pd
import pyomo.environ as pyo

from scc_kit.core.errors import UnsupportedPlan
from scc_kit.core.parts import Charge
from scc_kit.core.plan import Plan
from scc_kit.milp.read_schedule import schedule_from

CV, RS, CC = STAGES = 1, 2, 3


@dataclass(frozen=True)
class PositionData:
    """A plan in the paper's symbols. Dicts are by charge, but `converter` and `grid` are by position."""

    charges: list[str]
    pairs: list[tuple[str, str]]  # (c, c + 1) on each caster
    setup: dict[str, float]  # the least setup before each charge that opens a later cast
    positions: list[int]  # the places on all converters, in order of time
    converter: dict[int, str]
    grid: dict[int, float]  # d_i + p1 (π - 1)
    p1: float
    p2: dict[str, float]
    p3: dict[str, tuple[float, float]]
    tau12: dict[str, float]
    tau23: dict[str, float]
    available: dict[tuple[str, int], float]  # of a charge's refining stand and caster
    sojourn: dict[str, float]
    deadline: dict[str, float]


def _require(holds: bool, need: str) -> None:
    if not holds:
        raise UnsupportedPlan(f"The position model needs {need}. Use method 'milp'.")


def _line(plan: Plan, charge: Charge) -> tuple[str, str]:
    _require(len(charge.steps) == 3, f"three steps for each charge, unlike {charge.name}")
    stands, casters = plan.options(charge, 1), plan.options(charge, 2)
    _require(len(stands) == len(casters) == 1, f"one refining stand and one caster for {charge.name}")
    fixed = all(o.min_time == o.max_time for step in charge.steps[:2] for o in step.options.values())
    _require(fixed, f"fixed converter and refining times for {charge.name}")
    _require(charge.first_stage_end == 0, f"refining in a stage of its own for {charge.name}")
    return next(iter(stands)), next(iter(casters))


def position_data(plan: Plan) -> PositionData:
    """Raises UnsupportedPlan, with the reason, unless the plant is of the paper's kind."""
    _require(isinstance(plan, Plan), "a steel plan")
    extra = sorted(plan.features() - {"sojourn limits", "deadlines"})
    _require(not extra, f"a plan without {', '.join(extra)}")
    _require(list(plan.weights.values()) == [1, 0, 0, 0, 0], "the makespan as its only objective")
    charges = plan.charge
    line = {name: _line(plan, charge) for name, charge in charges.items()}
    lines = list(dict.fromkeys(line.values()))
    first_steps = [charge.steps[0].options for charge in charges.values()]
    converters, times = list(first_steps[0]), {o.time for step in first_steps for o in step.values()}
    _require(
        len(times) == 1 and all(set(step) == set(converters) for step in first_steps), "identical converters"
    )
    used = [*converters, *(machine for own in lines for machine in own)]
    _require(len(set(used)) == len(used), "a refining stand of its own for each caster")
    tau12 = {name: {plan.transport_time(i, line[name][0]) for i in converters} for name in charges}
    _require(all(len(own) == 1 for own in tau12.values()), "equal transport from all converters")

    p1 = times.pop()
    places = [(plan.machine[i].available + p1 * pi, i) for pi in range(len(charges)) for i in converters]
    places = sorted(places, key=lambda place: place[0])[: len(charges)]
    casts = [[cast for cast in plan.cast.values() if line[cast.charges[0]] == own] for own in lines]
    casting = {name: charge.steps[2].options[line[name][1]] for name, charge in charges.items()}
    return PositionData(
        charges=list(charges),
        pairs=[pair for own in casts for pair in pairwise(name for cast in own for name in cast.charges)],
        setup={b.charges[0]: plan.setup_time(a.name, b.name) for own in casts for a, b in pairwise(own)},
        positions=list(range(1, len(places) + 1)),
        converter={s: i for s, (_, i) in enumerate(places, 1)},
        grid={s: start for s, (start, _) in enumerate(places, 1)},
        p1=p1,
        p2={name: charge.steps[1].options[line[name][0]].time for name, charge in charges.items()},
        p3={name: (option.min_time, option.max_time) for name, option in casting.items()},
        tau12={name: own.pop() for name, own in tau12.items()},
        tau23={name: plan.transport_time(*line[name]) for name in charges},
        available={(c, r): plan.machine[line[c][r - RS]].available for c in charges for r in (RS, CC)},
        sojourn={name: c.max_sojourn for name, c in charges.items() if c.max_sojourn is not None},
        deadline={name: c.deadline for name, c in charges.items() if c.deadline is not None},
    )


def _assignment(m: pyo.ConcreteModel, d: PositionData) -> None:
    """(4.1) and (4.2)."""
    m.one_position = pyo.Constraint(d.charges, rule=lambda m, c: sum(m.y[c, s] for s in d.positions) == 1)
    m.one_charge = pyo.Constraint(d.positions, rule=lambda m, s: sum(m.y[c, s] for c in d.charges) == 1)


def _casting_order(m: pyo.ConcreteModel, d: PositionData) -> None:
    """(4.3) and (4.4): a charge takes a position only if the one before it took an earlier one."""
    m.in_order = pyo.ConstraintList()
    for c, following in d.pairs:
        row = [m.y[c, s] for s in d.positions]
        for s in d.positions:
            m.in_order.add(m.y[following, s] <= sum(row[: s - 1]))


def _grid(m: pyo.ConcreteModel, d: PositionData) -> None:
    """(4.5)."""
    m.on_grid = pyo.Constraint(
        d.charges, rule=lambda m, c: m.x[c, CV] == sum(d.grid[s] * m.y[c, s] for s in d.positions)
    )


def _idle_converters(m: pyo.ConcreteModel, d: PositionData) -> None:
    """In place of (4.5): each position has a start of its own, which its charge shares."""
    work = sum(d.p1 + d.tau12[c] + d.p2[c] + d.tau23[c] + d.p3[c][1] for c in d.charges)
    horizon = max(*d.grid.values(), *d.available.values()) + work + sum(d.setup.values())
    m.t = pyo.Var(d.positions, bounds=lambda m, s: (d.grid[s], horizon))
    m.idle = pyo.ConstraintList()
    for converter in dict.fromkeys(d.converter.values()):
        for s, following in pairwise(s for s in d.positions if d.converter[s] == converter):
            m.idle.add(m.t[following] >= m.t[s] + d.p1)
    for c in d.charges:
        m.idle.add(m.x[c, CV] >= sum(d.grid[s] * m.y[c, s] for s in d.positions))
        for s in d.positions:
            m.idle.add(m.x[c, CV] - m.t[s] <= horizon * (1 - m.y[c, s]))
            m.idle.add(m.t[s] - m.x[c, CV] <= horizon * (1 - m.y[c, s]))


def _flow(m: pyo.ConcreteModel, d: PositionData) -> None:
    """(4.6) to (4.8)."""
    m.flow = pyo.ConstraintList()
    for c, following in d.pairs:
        m.flow.add(m.x[following, RS] >= m.x[c, RS] + d.p2[c])
    for c in d.charges:
        m.flow.add(m.x[c, RS] >= m.x[c, CV] + d.p1 + d.tau12[c])
        m.flow.add(m.x[c, CC] >= m.x[c, RS] + d.p2[c] + d.tau23[c])


def _casts(m: pyo.ConcreteModel, d: PositionData) -> None:
    """(4.9) and (4.10). The bounds of p3 and sigma are (4.11) and (4.13)."""
    m.casts = pyo.ConstraintList()
    for c, following in d.pairs:
        if following in d.setup:
            m.casts.add(m.x[following, CC] >= m.x[c, CC] + m.p3[c] + m.sigma[following])
        else:
            m.casts.add(m.x[following, CC] == m.x[c, CC] + m.p3[c])


def _limits(m: pyo.ConcreteModel, d: PositionData) -> None:
    """(4.12) and (4.14)."""
    m.limits = pyo.ConstraintList()
    for c, limit in d.sojourn.items():
        m.limits.add(m.x[c, CC] - (m.x[c, CV] + d.p1) <= limit)
    for c, limit in d.deadline.items():
        m.limits.add(m.x[c, CC] + m.p3[c] <= limit)


def _makespan(m: pyo.ConcreteModel, d: PositionData) -> None:
    """(4.15), without a setup after a caster's last cast."""
    last = [c for c in d.charges if c not in dict(d.pairs)]
    m.latest = pyo.Constraint(last, rule=lambda m, c: m.makespan >= m.x[c, CC] + m.p3[c])
    m.objective = pyo.Objective(expr=m.makespan)


def position_model(plan: Plan, converter_grid: bool = False) -> pyo.ConcreteModel:
    """y[c, s] puts charge c at position s, and x[c, r] is its start at stage r.

    With `converter_grid`, converters never idle, as in the paper. Without it the model is exact when the
    converters become available within one converter time of each other, and each caster's charges share
    their refining time and sojourn limit. Elsewhere its schedules are valid but may not be the best.

    Args:
        plan: A plant of the paper's kind.
        converter_grid: Whether to keep (4.5).
    """
    d, m = position_data(plan), pyo.ConcreteModel("position model")
    m.y = pyo.Var(d.charges, d.positions, domain=pyo.Binary)
    m.x = pyo.Var(d.charges, STAGES, bounds=lambda m, c, r: (d.available.get((c, r), 0), None))
    m.p3 = pyo.Var(d.charges, bounds=lambda m, c: d.p3[c])
    m.sigma = pyo.Var(list(d.setup), bounds=lambda m, c: (d.setup[c], None))
    m.makespan = pyo.Var(domain=pyo.NonNegativeReals)
    converters = _grid if converter_grid else _idle_converters
    for family in (_assignment, _casting_order, converters, _flow, _casts, _limits, _makespan):
        family(m, d)
    return m


def position_schedule(plan: Plan, model: pyo.ConcreteModel) -> pd.DataFrame:
    """The schedule in the y, x and p3 of a solved model, the reader's own included.

    Args:
        plan: The plan that the model was built for.
        model: The model, holding a solution.
    """
    d = position_data(plan)
    start: dict[tuple[str, int], pyo.Var] = {}
    end, machine = {}, {}
    for c, charge in plan.charge.items():
        steps = [step.number for step in charge.steps]
        start |= {(c, step): model.x[c, r] for r, step in zip(STAGES, steps, strict=True)}
        end[c, steps[-1]] = model.x[c, CC] + model.p3[c]
        machine[c, steps[0]] = d.converter[max(d.positions, key=lambda s: model.y[c, s].value or 0)]
    return schedule_from(plan, start, end, machine)
