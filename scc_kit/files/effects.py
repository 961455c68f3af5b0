"""Warns of data that was read, but cannot affect any schedule of the plan."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from itertools import pairwise

import pandas as pd

from scc_kit.core.aluminium import AluminiumPlan
from scc_kit.core.cells import Row, warn
from scc_kit.core.check import AnyPlan
from scc_kit.core.errors import nearest
from scc_kit.core.parts import Charge
from scc_kit.core.plan import Plan, ways_on
from scc_kit.files.notices import listed, quoted

Finding = tuple[str, int | None, str | None, str]  # a table, a position in it, a column and a message
Pair = tuple[str, str]


def warn_of_idle_data(plan: AnyPlan, tables: Mapping[str, pd.DataFrame]) -> None:
    """`tables` are those of the plan that came from its file, and give the places."""
    gaps = {name: frame.attrs.get("gaps", ()) for name, frame in tables.items()}
    twins = {twin for frame in tables.values() for twin in frame.attrs.get("twins", ())}  # already warned of
    findings = _steel(plan, gaps, twins) if isinstance(plan, Plan) else _aluminium(plan, gaps)
    for table, at, column, message in findings:
        frame = tables.get(table)
        if frame is None:
            warn(Row(table), column, message)
        else:
            warn(Row(frame.attrs["source"], None if at is None else frame.index[at]), column, message)


def _aluminium(plan: AluminiumPlan, gaps: Mapping[str, frozenset[Pair]]) -> Iterator[Finding]:
    has_weights = any(order.weight for order in plan.order.values())
    has_limit = plan.settings["max_batch_weight"] is not None
    if has_weights and not has_limit:
        yield "orders", None, "weight", "this has no effect without the setting max_batch_weight."
    if has_limit and not has_weights:
        yield "settings", None, None, "max_batch_weight has no effect, since no order has a weight."
    yield from _pairs(plan, "setups", lambda a, b: a != b, gaps, "an order cannot follow itself")


def _steel(plan: Plan, gaps: Mapping[str, frozenset[Pair]], twins: set[Pair]) -> Iterator[Finding]:
    yield from _weights(plan)
    routes = plan.routes
    yield from _routes(plan, routes["route"].tolist(), twins)
    yield from _zero_times(plan, routes)
    # Charges with one route and one choice of casters can go the same ways.
    kinds = {(c.route, c.cast and plan.cast[c.cast].casters): c for c in plan.charge.values()}
    yield from _machines(plan, list(kinds.values()), twins)
    cause = "those casts never follow each other on one caster"
    cause += "" if plan.free_cast_order else " while cast_order is fixed"
    yield from _pairs(plan, "setups", _can_follow(plan), gaps, cause)
    moves = cache(lambda: _moves(plan, list(kinds.values())))  # only needed where there is transport
    cause = "no charge goes directly that way"
    yield from _pairs(plan, "transport", lambda a, b: (a, b) in moves(), gaps, cause)
    for at, stop in enumerate(plan.downtime.itertuples()):
        if stop.start == stop.end:
            yield "downtime", at, "end", f"this stop of '{stop.machine}' has no effect: it ends as it starts."


def _weights(plan: Plan) -> Iterator[Finding]:
    charges = plan.charge.values()
    weights = plan.weights
    has_due = any(charge.due is not None for charge in charges)
    if has_due and not (weights["earliness"] or weights["tardiness"]):
        message = (
            "this has no effect while tardiness_weight and earliness_weight are 0, so charges may be late."
        )
        yield "charges", None, "due", f"{message} Set tardiness_weight, or use the column deadline."
    elif has_due and not weights["tardiness"]:
        yield "charges", None, "due", "ending after this time costs nothing while tardiness_weight is 0."
    for term in ("earliness", "tardiness"):
        if weights[term] and not has_due:
            yield "settings", None, None, f"{term}_weight has no effect, since no charge has a due time."
    options = (option for charge in charges for step in charge.steps for option in step.options.values())
    if weights["deviation"] and all(option.min_time == option.max_time for option in options):
        yield (
            "settings",
            None,
            None,
            "deviation_weight has no effect, since no step has a min_time or max_time.",
        )
    if not any(weights.values()):
        yield "settings", None, None, "every weight is 0, so any valid schedule counts as optimal."


def _routes(plan: Plan, routes: list[str], twins: set[Pair]) -> Iterator[Finding]:
    used = {charge.route for charge in plan.charge.values()}
    if idle := [
        route for route in dict.fromkeys(routes) if route not in used and ("route", route) not in twins
    ]:
        hint = "" if idle[1:] else _near(idle[0], used)
        message = (
            f"no charge follows {quoted(idle)}, so {'they are' if idle[1:] else 'it is'} not used.{hint}"
        )
        yield "routes", routes.index(idle[0]), "route", message


def _near(name: str, known: set[str]) -> str:
    """A hint at the nearest name, but not at one that differs only in its number."""
    digits = str.maketrans("", "", "0123456789")
    return nearest(name, sorted(own for own in known if own.translate(digits) != name.translate(digits)))


def _zero_times(plan: Plan, routes: pd.DataFrame) -> Iterator[Finding]:
    used = routes["route"].isin({charge.route for charge in plan.charge.values()})
    empty = routes[used & (routes["time"] == 0) & ~(routes["max_time"] > 0)]
    if len(empty):
        steps = listed(f"'{row.route}' at {row.machine or row.stage}" for row in empty.itertuples())
        message = f"a step with a time of 0 still needs its machine, and may wait for it: {steps}."
        advice = "To skip a step, delete its row, or leave its cell blank where each stage has a column."
        yield "routes", empty.index[0], "time", f"{message} {advice}"


def _machines(plan: Plan, charges: list[Charge], twins: set[Pair]) -> Iterator[Finding]:
    used = {machine for charge in charges for step in charge.steps for machine in step.options}
    stages = {plan.machine[name].stage for name in used}
    idle = [machine for machine in plan.machine.values() if machine.name not in used]
    if idle := [machine for machine in idle if ("stage", machine.stage) not in twins]:
        at = list(plan.machine).index(idle[0].name)
        names = quoted(machine.name for machine in idle)
        if unknown := list(dict.fromkeys(machine.stage for machine in idle if machine.stage not in stages)):
            hint = next(filter(None, (_near(stage, stages) for stage in unknown)), "")
            stage = f"the stage{'s' if unknown[1:] else ''} {quoted(unknown)}"
            yield (
                "machines",
                at,
                "stage",
                f"no route uses {stage} for any charge, which leaves {names} idle.{hint}",
            )
        else:
            yield "machines", at, "machine", f"no route uses {names} for any charge."


def _can_follow(plan: Plan) -> Callable[[str, str], bool]:
    rank = {name: at for at, name in enumerate(plan.cast)}
    lines = [[name for name, cast in plan.cast.items() if cast.casters == (own,)] for own in plan.machine]
    next_fixed = {before: after for line in lines for before, after in pairwise(line)}

    def can_follow(before: str, after: str) -> bool:
        if before == after or not {before, after} <= rank.keys():
            return False
        if set(plan.cast[before].casters).isdisjoint(plan.cast[after].casters):
            return False
        return plan.free_cast_order or rank[before] < rank[after] <= rank[next_fixed.get(before, after)]

    return can_follow


def _moves(plan: Plan, charges: list[Charge]) -> set[Pair]:
    """Each way between two machines, under the names of the machines and of their stages."""
    ways = set()
    seen = set()
    for charge in charges:
        shape = tuple(
            (tuple(plan.options(charge, at)), step.same_machine, step.transfer)
            for at, step in enumerate(charge.steps)
        )
        if shape not in seen:
            seen.add(shape)
            ways |= {(a, b) for at in range(len(shape)) for a, _, b, _ in ways_on(plan, charge, at) if a != b}
    stage = {name: machine.stage for name, machine in plan.machine.items()}
    return {(x, y) for a, b in ways for x in (a, stage[a]) for y in (b, stage[b])}


def _pairs(
    plan: AnyPlan,
    table: str,
    occurs: Callable[[str, str], bool],
    gaps: Mapping[str, frozenset[Pair]],
    cause: str,
) -> Iterator[Finding]:
    """A full table, with both directions or with every way through the plant, has idle pairs by nature."""
    frame = plan.table(table)
    pairs = list(zip(frame["from"], frame["to"], strict=True))
    given = set(pairs)
    timed = [at for at, time in enumerate(frame["time"]) if time]
    idle = [at for at in timed if not occurs(*pairs[at])]
    if len(idle) < len(timed) and table == "transport":
        idle = [at for at in idle if occurs(*pairs[at][::-1])]
    if len(idle) < len(timed):
        idle = [at for at in idle if pairs[at][::-1] not in given]
    if idle:
        named = _named(pairs[at] for at in idle)
        yield table, idle[0], None, f"the time {named} has no effect: {cause}."
    if missing := sorted(pair for pair in gaps.get(table, ()) if occurs(*pair)):
        named = _named(missing)
        default = "the cast's own setup" if table == "setups" and isinstance(plan, Plan) else "0"
        yield table, None, None, f"the grid has no time {named}. That is still allowed, and takes {default}."


def _named(pairs: Iterable[Pair]) -> str:
    return listed((f"from '{origin}' to '{target}'" for origin, target in pairs), most=4)
