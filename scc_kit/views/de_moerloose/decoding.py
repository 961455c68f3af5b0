"""Widgets for the way from the lists to a schedule: the decoder's attempts, and the repair."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import partial

import altair as alt
import numpy as np
import pandas as pd

from scc_kit.core.base_plan import counted
from scc_kit.core.check import check
from scc_kit.core.plan import Plan
from scc_kit.papers.de_moerloose.encoding import ATTEMPT_COLUMNS, OUTCOMES, Decoder
from scc_kit.papers.de_moerloose.operators import round_robin
from scc_kit.views import Explorer, Press, Slider, Steps, compare_gantts, explore, gantt, palette, stack
from scc_kit.views.layers import chart_of, coloured, heading, layer, legend_below, name, number

COLOURS = dict(zip(OUTCOMES, ("#009e73", palette.VIOLATION, palette.WAITING), strict=True))
WIDTH, ROW, MOST_ROWS = 600, 12, 40  # more attempts than that share the same height


def _attempts_chart(attempts: pd.DataFrame, until: float, title: str) -> alt.LayerChart:
    rows = [
        {
            "attempt": f"{index}. step {row.step}, {row.machine}",
            "opens": min(row.opens, until),
            "closes": min(row.closes, until),
            "outcome": row.outcome,
        }
        for index, row in enumerate(attempts.itertuples(), 1)
    ]
    pitch = ROW * min(1, MOST_ROWS / max(1, len(rows)))
    bars = layer(
        "bar",
        rows,
        {"height": 0.7 * pitch},
        x=number("opens", title="time", scale={"domain": [0, until], "nice": False}),
        x2={"field": "closes"},
        y=name("attempt", title=None, sort=None, axis={"labelFontSize": 10, "labelOverlap": pitch < ROW}),
        color=coloured("outcome", COLOURS, legend_below(COLOURS)),
    )
    return chart_of([bars], WIDTH, height=pitch * len(rows), **heading(title))


def decoder_widget(
    plan: Plan,
    charges: Sequence[str],
    machines: np.ndarray | Mapping[tuple[str, int], str],
    margins: Sequence[float],
    first: str | None = None,
    decode: Callable[..., pd.DataFrame] | None = None,
) -> Explorer:
    """Steps through the charge list. Under the schedule so far is every slot tried for the newest charge.

    Args:
        plan: The plan.
        charges: The charge list.
        machines: The machine list, as the decoder's array or as {(charge, step): machine}.
        margins: The margins on the slider.
        first: The charge to show first.
        decode: Your own `decode(plan, charges, machines, margin, log)`, which gets the dict and gives a
            schedule. It appends (charge, step, machine, opens, closes, outcome) to `log` for each attempt.
    """
    decoders = {margin: Decoder(plan, margin) for margin in margins}
    listed = decoders[margins[0]].numbered(machines) if isinstance(machines, Mapping) else machines

    def decoded(so_far: Sequence[str], margin: float) -> tuple[pd.DataFrame, pd.DataFrame]:
        decoder = decoders[margin]
        if decode is None:
            return decoder.decoded(so_far, listed), decoder.attempts(so_far, listed)
        log: list[tuple[object, ...]] = []
        schedule = decode(plan, list(so_far), decoder.named(listed), margin, log)
        return schedule, pd.DataFrame(log, columns=ATTEMPT_COLUMNS)

    so_far_chart = partial(gantt, plan, subtitle="", rules=(), legend=False, compact=True, width=WIDTH)
    until = 1.02 * max(decoded(charges, margin)[0].end.max() for margin in margins)

    def draw(charge: str, margin: float) -> tuple[alt.VConcatChart, str]:
        schedule, attempts = decoded(charges[: charges.index(charge) + 1], margin)
        attempts = attempts[attempts.charge == charge]
        chart = so_far_chart(schedule, f"Decoded as far as {charge}", until=until, highlight=[charge])
        retries = (attempts.outcome != "fits").sum()
        words = (
            f"{charge} took {counted(len(attempts), 'attempt')}, of which {retries} sent the decoder back. "
            f"It enters its first machine at {schedule[schedule.charge == charge].start.min():g}."
        )
        tried = _attempts_chart(attempts, until, f"The free slots tried for {charge}, in order")
        return stack(chart, tried), words

    return explore(draw, charge=Steps(charges, first), margin=Slider(margins))


def repair_widget(plan: Plan, repair: Callable[[Plan, pd.DataFrame], pd.DataFrame] | None = None) -> Explorer:
    """The round-robin list as decoded and as repaired, for a choice of waiting weights and machine lists.

    Args:
        plan: The plan.
        repair: Your own `repair(plan, decoded_schedule)`, which gives a schedule.
    """
    decoders = {weight: Decoder(plan.replace(waiting_weight=weight)) for weight in (0.01, 0.1, 1, 10)}

    def draw(waiting_weight: float, draws: int) -> tuple[alt.VConcatChart, str]:
        decoder = decoders[waiting_weight]
        lists = round_robin(decoder.casters), decoder.random_machines(np.random.default_rng(draws))
        decoded = decoder.decoded(*lists)
        repaired = repair(decoder.plan, decoded.copy()) if repair else decoder.repaired(*lists)
        schedules = {"Decoded": decoded, "Repaired": repaired}
        before, after = (check(decoder.plan, schedule) for schedule in schedules.values())
        broken = Counter(violation.rule for violation in before.violations)
        rules = ", ".join(f"{rule} {count}" for rule, count in broken.items()) or "none"
        words = (
            f"Broken rules before the repair: {rules}. "
            f"The makespan goes from {before.terms['makespan']:g} to {after.terms['makespan']:g}, "
            f"and the waiting from {before.terms['waiting']:g} to {after.terms['waiting']:g}."
        )
        return compare_gantts(decoder.plan, schedules, compact=True), words

    return explore(draw, waiting_weight=Slider(list(decoders), 0.1), draws=Press("Draw new machines"))
