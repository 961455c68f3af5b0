"""The reader puts each caster's casts in order, and sees the schedule."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

import altair as alt

from scc_kit.core.plan import Plan
from scc_kit.papers.touil.encoding import casts_by_caster
from scc_kit.papers.touil.evaluation import Evaluator
from scc_kit.views import Explorer, Reorder, explore, gantt


def draw_order(evaluator: Evaluator, queues: Mapping[str, Sequence[str]]) -> tuple[alt.LayerChart, str]:
    plan, order = evaluator.plan, [cast for queue in queues.values() for cast in queue]
    schedule, planned = evaluator.schedule(order), evaluator.objective(list(plan.cast))
    text = ""
    for caster, queue in queues.items():
        setups = " + ".join(f"{plan.setup_time(*pair):g}" for pair in pairwise(queue)) or "0"
        own = schedule[schedule.machine == caster].agg({"start": "min", "end": "max"})
        text += f"{caster} starts at {own.start:g}, sets up for {setups} and ends at {own.end:g}. "
    until = max(1.15 * planned if planned < math.inf else 0, 1.02 * schedule.end.max())
    return gantt(plan, schedule, until=until), text.strip()


def reorder_widget(plan: Plan) -> Explorer:
    """Lets the reader order each caster's casts, and shows the plan's schedule."""
    evaluator = Evaluator(plan)
    controls = {caster: Reorder(casts, label=caster) for caster, casts in casts_by_caster(plan).items()}
    return explore(lambda **queues: draw_order(evaluator, queues), **controls)  # type: ignore[arg-type]
