"""The checks of lesson 12 on lines, wagons and cranes."""

import math
from collections.abc import Callable
from itertools import product
from numbers import Real
from types import GeneratorType

import numpy as np
import pandas as pd
import pyomo.environ as pyo
from pyomo.common.errors import PyomoException
from pyomo.core.expr.relational_expr import RelationalExpression

from scc_kit.core.check.steel import machine_holds
from scc_kit.core.plan import Plan
from scc_kit.core.report import entries
from scc_kit.course.exercises import Wrong, case_seed, exercise, require
from scc_kit.papers.de_moerloose.encoding import Decoder
from scc_kit.papers.de_moerloose.example import figure3_plan, figure3_schedule
from scc_kit.papers.de_moerloose.operators import round_robin
from scc_kit.papers.de_moerloose.plans import generate


@exercise("12.1")
def time_on_a_line(answer: Callable[[Plan, pd.DataFrame, str], float]) -> None:
    decoder = Decoder(generate(1, casts=2, charges=6, seed=case_seed(0)))
    lists = round_robin(decoder.casters), decoder.random_machines(np.random.default_rng(case_seed(0)))
    for plan, schedule in (figure3_plan(), figure3_schedule()), (decoder.plan, decoder.repaired(*lists)):
        holds = [hold for _, own in schedule.groupby("charge") for hold in machine_holds(plan, entries(own))]
        for line in sorted({plan.machine[hold.machine].line or "" for hold in holds} - {""}):
            held = sum(hold.end - hold.start for hold in holds if plan.machine[hold.machine].line == line)
            got = answer(plan, schedule.copy(), line)
            require(
                isinstance(got, Real) and math.isclose(got, held, abs_tol=1e-6),
                f"For line {line} of {plan.name} you return {got}, but the Gantt chart shows otherwise. "
                "A finished charge holds the line until its next step starts, and no longer.",
            )


@exercise("12.2")
def a_line_for_each_machine(answer: Callable[[Plan], Plan]) -> str:
    for plan in figure3_plan(), generate(1, charges=2, seed=case_seed(0)):
        new = answer(plan)
        require(isinstance(new, Plan), f"Return a plan, not a {type(new).__name__}.")
        require(list(new.machine) == list(plan.machine), "Keep the same machines, in the same order.")
        for name, machine in new.machine.items():
            had_line = plan.machine[name].line is not None
            require(bool(machine.line) == had_line, f"{name} should have {'a' if had_line else 'no'} line.")
            shared = [other for other in new.machine if other != name and new.same_line(name, other)]
            require(not shared, f"{name} still shares its line with {', '.join(shared)}.")
        restored = new.replace(machines=new.machines.assign(line=plan.machines.line))
        require(restored == plan, "Change nothing but the lines.")
    return "Now solve it. No machine blocks another any more, but almost every transfer needs a crane."


def _rule_for(answer: Callable[..., object], same_line: bool, *binaries: pyo.Var) -> object:
    try:
        return answer(same_line, *binaries)
    except TypeError:  # Pyomo will not multiply by True, although `same_line * wagon` is linear
        return answer(int(same_line), *binaries)


@exercise("12.3")
def crane_or_wagon(answer: Callable[..., object]) -> None:
    for same_line in True, False:
        model = pyo.ConcreteModel()
        model.x = pyo.Var(range(3), within=pyo.Binary)
        model.rules = pyo.ConstraintList()
        try:
            given = _rule_for(answer, same_line, *model.x.values())
        except PyomoException:
            raise Wrong(
                "before, after and wagon are variables with no value yet, so `if`, `and`, `or`, `not` and "
                "`max` cannot be used on them. Only same_line is known. Return a linear inequality."
            ) from None
        for rule in given if isinstance(given, list | tuple | GeneratorType) else [given]:
            require(isinstance(rule, RelationalExpression), f"Return an inequality, not {rule}.")
            require(
                model.rules.add(rule).body.polynomial_degree() in (0, 1),
                "Your rule is not linear. Add the binaries, as (18) does, and do not multiply them.",
            )
        for before, after, wagon in product((1, 0), repeat=3):
            model.x.set_values(dict(enumerate((before, after, wagon))))
            allowed = all(min(rule.lslack(), rule.uslack()) > -1e-9 for rule in model.rules.values())
            case = f"You {'allow' if allowed else 'forbid'} {before=}, {after=}, {wagon=} with {same_line=}"
            if before and after:
                way = "by wagon" if same_line else "by crane"
                require(allowed == (wagon == same_line), f"{case}, but this move goes {way}.")
            else:
                require(allowed, f"{case}, but a pair that is not chosen must forbid nothing.")
