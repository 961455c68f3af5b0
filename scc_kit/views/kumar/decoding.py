"""Widgets for the two encodings, the decoder and the LP."""

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

import altair as alt
import pandas as pd

from scc_kit.core.check import check
from scc_kit.core.plan import Plan
from scc_kit.core.schema import SCHEDULE_COLUMNS
from scc_kit.papers.kumar.decoding import Decoding, NamedChromosome, stage_orders
from scc_kit.papers.kumar.plans import with_fixed_times
from scc_kit.timing.timetable import retime
from scc_kit.views import palette
from scc_kit.views.breakdown import objective_terms
from scc_kit.views.chromosome import Genes, chromosomes
from scc_kit.views.controls import Choice, Reorder, Steps, Toggle
from scc_kit.views.explore import Explorer, explore
from scc_kit.views.gantt import compare_gantts, gantt
from scc_kit.views.layers import stack

Decoder = Callable[..., pd.DataFrame | Sequence[Mapping[str, object]]]


def _decoded(
    decode: Decoder | None, plan: Plan, chromosome: NamedChromosome, **options: bool
) -> pd.DataFrame:
    """The schedule from the reader's decoder, or from the package's. `close=False` stops after step 8."""
    if decode is None:
        decoding = Decoding(plan, chromosome)
        return decoding.schedule if options.get("close", True) else decoding.with_breaks
    schedule = pd.DataFrame(decode(plan, chromosome, **options))
    if missing := [column for column in SCHEDULE_COLUMNS if column not in schedule]:
        raise ValueError(f"decode must return a row for each operation, but gives no {', '.join(missing)}.")
    return schedule.reset_index(drop=True).astype({"start": float, "end": float})


def _encoded(plan: Plan, schedule: pd.DataFrame, rows: list[Genes]) -> tuple[alt.VConcatChart, str]:
    genes = chromosomes(*rows, colours=palette.charge_colours(plan), first_position=None)
    report = check(plan, schedule)
    words = f"Objective {report.objective:g}, with {report.terms['waiting']:g} {plan.time_unit} of waiting."
    return stack(genes, gantt(plan, schedule, compact=True)), words


def first_stage_widget(plan: Plan, decode: Decoder | None = None) -> Explorer:
    """The reader orders the first stage, and sees the orders that the decoder derives for the others.

    Args:
        plan: The plan.
        decode: Your own decoder. `decode(plan, order)` returns the schedule's rows as it placed them.
    """

    def draw(order: list[str]) -> tuple[alt.VConcatChart, str]:
        schedule = _decoded(decode, plan, order)
        rows = [Genes("chromosome", order, note=f"the order at {schedule.stage[0]}")]
        for stage in list(stage_orders(plan, order))[1:]:
            charges = list(schedule.charge[schedule.stage == stage])
            rows.append(Genes(stage, charges, mask=[False] * len(charges), note="derived by the decoder"))
        return _encoded(plan, schedule, rows)

    return explore(draw, order=Reorder(plan.charge))


def stages_widget(plan: Plan, decode: Decoder | None = None) -> Explorer:
    """The reader orders every stage before casting.

    Args:
        plan: The plan.
        decode: Your own decoder. `decode(plan, orders)` gets an order for each stage, and returns rows.
    """

    def draw(**orders: list[str]) -> tuple[alt.VConcatChart, str]:
        return _encoded(plan, _decoded(decode, plan, orders), [Genes(*row) for row in orders.items()])

    orders = stage_orders(plan, list(plan.charge))
    return explore(draw, None, **{stage: Reorder(order) for stage, order in orders.items()})


def decoder_frames(
    plan: Plan, order: Sequence[str], decode: Decoder | None = None
) -> list[tuple[pd.DataFrame, pd.Series, str]]:
    """The schedule so far, the row that has just changed and the reason, for each move of the decoder."""
    schedule = _decoded(decode, plan, order, close=False)
    closed = _decoded(decode, plan, order)
    frames = []
    row_of = {}
    for index in range(len(schedule)):
        row = schedule.iloc[index]
        frames.append((schedule.iloc[: index + 1].copy(), row, _placing(plan, schedule.iloc[:index], row)))
        row_of[row.charge] = index
    for cast in plan.cast.values():
        for after, charge in pairwise(cast.charges[::-1]):
            index = row_of[charge]
            if (delay := closed.start[index] - schedule.start[index]) > 1e-9:
                schedule.iloc[index] = closed.iloc[index]
                words = f"Step 9: {charge} is cast {delay:g} later, to close the gap before {after}."
                frames.append((schedule.copy(), schedule.iloc[index], words))
    return frames


def _placing(plan: Plan, placed: pd.DataFrame, row: pd.Series) -> str:
    charge, earlier = plan.charge[row.charge], placed[placed.charge == row.charge]
    if charge.cast is not None and row.step == charge.steps[-1].number:
        words = f"Step 8: {row.charge} is cast on {row.machine} as early as it can be, at {row.start:g}."
        before = placed[(placed.machine == row.machine) & (placed.cast == row.cast)]
        idle = row.start - before.end.max() if len(before) else 0
        return words + (f" The caster has stood empty for {idle:g}: a cast break." if idle > 1e-9 else "")
    offers = []
    for machine in next(step for step in charge.steps if step.number == row.step).options:
        free = max([plan.machine[machine].available, *placed.end[placed.machine == machine]])
        last = earlier.iloc[-1] if len(earlier) else None
        arrival = charge.release if last is None else last.end + plan.transport_time(last.machine, machine)
        offers.append(f"on {machine} at {max(free, arrival):g}")
    return f"Step 5: {row.charge} could start {' or '.join(offers)}. It takes {row.machine}."


def decoder_widget(
    plan: Plan, order: Sequence[str], move: int = 1, decode: Decoder | None = None
) -> Explorer:
    """Steps through the decoder, one operation at a time and then one closed cast break at a time.

    Args:
        plan: The plan.
        order: The order of the first stage.
        move: The move to show first, from 1.
        decode: Your own decoder. `decode(plan, order)` returns the schedule's rows as it placed them,
            and with `close=False` it leaves out step 9.
    """
    frames = decoder_frames(plan, order, decode)
    until = 1.02 * frames[-1][0].end.max()

    def draw(move: int) -> tuple[alt.TopLevelMixin, str]:
        schedule, row, words = frames[move - 1]
        return gantt(plan, schedule, partial=True, until=until, highlight=[(row.charge, row.step)]), words

    return explore(draw, move=Steps(range(1, len(frames) + 1), move))


def lp_widget(plan: Plan, orders: Mapping[str, NamedChromosome], decode: Decoder | None = None) -> Explorer:
    """A decoded schedule before and after P2, for each of some named chromosomes.

    Args:
        plan: The plan.
        orders: Chromosomes by the names to show.
        decode: Your own decoder. `decode(plan, chromosome)` returns the schedule's rows.
    """
    fixed = with_fixed_times(plan)

    def draw(chromosome: NamedChromosome, adjustable: bool) -> tuple[alt.VConcatChart, str]:
        decoded = _decoded(decode, plan, chromosome)
        schedules = {
            "decoded": decoded,
            "after the LP": retime(plan if adjustable else fixed, decoded).schedule,
        }
        before, after = (check(plan, schedule).objective for schedule in schedules.values())
        words = f"The LP takes the objective from {before:g} to {after:g}, on the same machines and orders."
        return stack(compare_gantts(plan, schedules), objective_terms(plan, schedules)), words

    return explore(draw, chromosome=Choice(orders), adjustable=Toggle(True, "adjustable times"))
