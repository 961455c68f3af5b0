"""Lesson 19's widgets: the decoder of `best`, one charge at a time, and what a pause does to it."""

import pandas as pd

from scc_kit.core.check import check
from scc_kit.core.plan import Plan
from scc_kit.core.report import plain
from scc_kit.search.start import decode
from scc_kit.timing.backward.genes import Genome, first_genes
from scc_kit.timing.frames import schedule_frame
from scc_kit.timing.shop import shop_of
from scc_kit.timing.timetable import retime
from scc_kit.views.controls import Slider, Steps
from scc_kit.views.explore import Explorer, explore
from scc_kit.views.gantt import compare_gantts, gantt
from scc_kit.views.render import Chart


def _placed(plan: Plan, genes: Genome) -> tuple[pd.DataFrame, list[str]]:
    """The schedule of the genes, and the charges in the order of placing."""
    placed, start, end = decode(shop_of(plan), genes)
    names = list(plan.charge)
    return schedule_frame(plan, placed.machine, start, end), [names[charge] for charge in placed.turns]


def placing_widget(plan: Plan, placed: int = 1) -> Explorer:
    """Steps through backward placement, from the charge that is cast last.

    Args:
        plan: A small steel plan.
        placed: How many charges are placed at first.
    """
    schedule, turns = _placed(plan, first_genes(plan, patience=float("inf")))

    def draw(placed: int) -> tuple[Chart, str]:
        charge = turns[placed - 1]
        own = schedule[schedule["charge"] == charge]
        waiting = check(plan, own).terms["waiting"]
        words = f"{charge} goes back from {' to '.join(own['machine'][::-1])}. "
        words += f"Charges placed before it make it wait {plain(waiting)}." if waiting else "It never waits."
        so_far = schedule[schedule["charge"].isin(turns[:placed])]
        return gantt(
            plan, so_far, partial=True, until=1.02 * schedule["end"].max(), highlight=[charge]
        ), words

    return explore(draw, placed=Steps(range(1, len(turns) + 1), placed, label="charges placed"))


def pause_widget(plan: Plan, longest: int = 60, **values: int) -> Explorer:
    """A slider for the pause after each cast, with the placement before and after the timing engine.

    Args:
        plan: A steel plan with a few casts.
        longest: The longest pause that a slider offers.
        **values: The first pause of any cast, by its name.
    """

    def draw(**pauses: float) -> tuple[Chart, str]:
        genes = first_genes(plan, patience=float("inf"))
        genes.pause[: len(pauses)] = list(pauses.values())
        schedule, _ = _placed(plan, genes)
        words, schedules = f"As placed, the objective is {plain(check(plan, schedule).objective)}. ", {}
        schedules["placed backward"] = schedule
        if (timed := retime(plan, schedule)).feasible:
            schedules["after the timing engine"] = timed.schedule
            words += f"With the best times for these machines and orders, it is {plain(timed.objective)}."
        else:
            words += "These machines and orders have no valid times."
        return compare_gantts(plan, schedules, compact=True), words

    steps = range(0, longest + 1, 5)
    sliders = {cast: Slider(steps, values.get(cast, 0), label=f"pause after {cast}") for cast in plan.cast}
    return explore(draw, None, **sliders)
