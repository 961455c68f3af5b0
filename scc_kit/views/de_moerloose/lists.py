"""Widgets for the two lists: what they mean, how they start and how they move."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from copy import deepcopy

import altair as alt
import numpy as np

from scc_kit.core.check import check
from scc_kit.core.plan import Plan
from scc_kit.papers.de_moerloose import operators
from scc_kit.papers.de_moerloose.encoding import Decoder
from scc_kit.papers.de_moerloose.operators import machine_move, round_robin
from scc_kit.papers.de_moerloose.search import STARTS, charge_operator, first_list
from scc_kit.timing.frames import operations
from scc_kit.views import Choice, Explorer, Genes, Press, Reorder, chromosomes, explore, gantt, palette, stack

Start = Callable[[list[list[list[str]]], np.random.Generator], Sequence[str]]
CastMove = Callable[[list[str], dict[str, Hashable], Hashable], list[str]]


def _row(
    decoder: Decoder, label: str, charges: Sequence[str], machines: np.ndarray, marks: Sequence[int] = ()
) -> Genes:
    """A charge list in its casts' colours. A charge listed ahead of its turn in its cast is a fault."""
    casts = [decoder.cast_of[charge] for charge in charges]
    rank = {charge: place for place, charge in enumerate(round_robin(decoder.casters))}
    faults = [
        at
        for at, charge in enumerate(charges)
        if any(decoder.cast_of[later] == casts[at] and rank[later] < rank[charge] for later in charges[at:])
    ]
    note = f"{decoder.objective(charges, machines):.1f}"
    numbers = [charge.removeprefix("H") for charge in charges]
    return Genes(label, numbers, casts, faults=faults, note=note, marks=marks)


def lists_widget(
    plan: Plan, charges: Sequence[str], machines: np.ndarray | Mapping[tuple[str, int], str]
) -> Explorer:
    """Reorder the charges or change one machine, and see the repaired schedule.

    Args:
        plan: The plan.
        charges: The charge list.
        machines: The machine list, as the decoder's array or as {(charge, step): machine}.
    """
    decoder = Decoder(plan)
    names, labels = list(plan.machine), operations(plan)
    given = decoder.numbered(machines) if isinstance(machines, Mapping) else machines
    changes: dict[str, int | None] = {"none": None}
    moves = [(ops, other) for ops, options in decoder.choices for other in options if other != given[ops[0]]]
    for index, (ops, other) in enumerate(moves):
        charge, _, step = labels[ops[0]]
        changes[f"{charge} step {step}: {names[given[ops[0]]]} to {names[other]}"] = index
    before = decoder.machine_table(given)

    def draw(charge_list: list[str], machine_change: int | None) -> tuple[alt.VConcatChart, str]:
        listed = given if machine_change is None else machine_move(given, *moves[machine_change])
        table, schedule = decoder.machine_table(listed), decoder.repaired(charge_list, listed)
        rows = [Genes("charge list", charge_list, [plan.charge[name].cast for name in charge_list])]
        for index, name in enumerate(plan.charge):
            own = [machine for machine in table.loc[name] if machine]
            changed = np.flatnonzero(table.loc[name] != before.loc[name]).tolist()
            rows.append(Genes(f"machines of {name}", own, ["-"] * len(own), marks=changed, joined=index > 0))
        report = check(plan, schedule)
        makespan, waiting = report.terms["makespan"], report.terms["waiting"]
        words = f"Makespan {makespan:g} and waiting {waiting:g}: objective {report.objective:g}."
        genes = chromosomes(rows, colours=palette.cast_colours(plan), first_position=None)
        return stack(genes, gantt(plan, schedule, subtitle="", compact=True)), words

    return explore(draw, charge_list=Reorder(charges), machine_change=Choice(changes))


def starts_widget(plan: Plan, starts: Mapping[str, Start] | None = None) -> Explorer:
    """First charge lists on one random machine list, and the schedule of one of them.

    Args:
        plan: The plan.
        starts: By name, your own functions `start(casters, rng)` in place of the paper's three.
    """
    decoder = Decoder(plan)

    def draw(show: str, draws: int) -> alt.VConcatChart:
        rng = np.random.default_rng(draws)
        machines = decoder.random_machines(rng)
        if starts:
            lists = {name: list(start(deepcopy(decoder.casters), rng)) for name, start in starts.items()}
        else:
            lists = {name: first_list(decoder, name, rng) for name in STARTS}
        rows = [_row(decoder, start, charges, machines) for start, charges in lists.items()]
        note = (
            "The objective is on the right. Red: listed before a charge of its cast that must be cast first."
        )
        genes = chromosomes(rows, colours=palette.cast_colours(plan), subtitle=note, first_position=None)
        schedule = decoder.repaired(lists[show], machines)
        return stack(genes, gantt(plan, schedule, f"The {show} start, repaired", compact=True))

    return explore(draw, show=Choice(list(starts or STARTS)), draws=Press("Draw again"))


def operators_widget(plan: Plan, presses: int = 2, cast_move: CastMove = operators.cast_move) -> Explorer:
    """The cast operator, swap and shift, each applied again and again to the round-robin list.

    Args:
        plan: The plan.
        presses: How often they have been applied at first.
        cast_move: Your own `cast_move(charges, cast_of, cast)`, which gives the new list.
    """
    decoder = Decoder(plan)
    start, machines = round_robin(decoder.casters), decoder.random_machines(np.random.default_rng(0))
    casts = list(dict.fromkeys(decoder.cast_of[charge] for charge in start))

    def draw(cast: str, presses: int) -> tuple[alt.LayerChart, str]:
        rows = [_row(decoder, "start", start, machines)]
        for operator in ("cast", "swap", "shift"):
            rng, previous, charges = np.random.default_rng(1), start, start
            move = charge_operator(decoder, operator, start)
            for _ in range(presses):
                previous = charges
                charges = (
                    cast_move(list(charges), decoder.cast_of, cast)
                    if operator == "cast"
                    else move(charges, rng)
                )
            moved = [at for at, charge in enumerate(charges) if charge != previous[at]]
            rows.append(_row(decoder, operator, charges, machines, marks=moved))
        words = (
            f"Presses: {presses}. Every move is kept here, better or worse; the objective is on the right. "
            "Black: moved by the last press. Red: listed before a charge of its cast that must be cast first."
        )
        return chromosomes(rows, colours=palette.cast_colours(plan), legend="cast"), words

    return explore(draw, cast=Choice(casts[1:] or casts), presses=Press("Apply each operator", presses))
