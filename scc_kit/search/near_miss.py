"""What to tell a user whose run ended with neither a schedule nor a proof that there is none."""

from collections.abc import Iterable
from itertools import chain

from scc_kit.core.check import AnyPlan
from scc_kit.core.plan import Plan
from scc_kit.search.start import decode, starting_genes
from scc_kit.timing.arrays import order_by_start
from scc_kit.timing.backward.genes import Genome
from scc_kit.timing.frames import Choices
from scc_kit.timing.shop import shop_of
from scc_kit.timing.timetable import Timetable, in_words


def near_miss(plan: AnyPlan, attempts: Iterable[Genome]) -> str:
    """The conflicting rules of the attempt that misses by the least, unless one has valid times."""
    if not isinstance(plan, Plan):
        return "Only max_batch_weight can leave an aluminium plan without a schedule."
    conflicts = []
    for genes in chain(attempts, starting_genes(plan)):
        placed, start, _ = decode(shop_of(plan), genes)
        timetable = Timetable(plan, Choices(placed.machine, order_by_start(start)))
        if timetable.feasible:
            return "Backward placement does find a schedule, so method 'best' will give one."
        conflicts.append(timetable.conflict)
    conflict = min(conflicts, key=lambda rules: rules.gap.sum())
    message = "In the closest backward placement, these rules missed by {gap}: {rule}, on {charge}.{limits}"
    return message.format(**in_words(conflict, plan.clock))
