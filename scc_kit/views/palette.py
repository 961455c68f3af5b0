"""Every colour of the course, by meaning. The hues come from Paul Tol's and Okabe and Ito's safe sets."""

from collections.abc import Hashable, Iterable
from itertools import cycle
from typing import TypeVar

from scc_kit.core.check import AnyPlan
from scc_kit.core.plan import Plan

INK, MUTED, GRID, BAND, WHITE = "#1f2430", "#5c6370", "#e2e5ea", "#f4f5f7", "#ffffff"
NEUTRAL = "#d5dae1"

VIOLATION = "#d7191c"  # red means a broken rule, and nothing else
VIOLATION_TINT = "#f8d7d7"
WAITING = "#b87400"
BLOCKED = "#d9a441"  # waiting that keeps a machine
SETUP = "#9aa0a8"
DOWNTIME = "#4a4f57"
MOVED = "#5b2fc9"  # what a new schedule changes
PAST = "#dfe2e7"
BOUND = HIGHLIGHT = RELEASE = INK
OURS, PAPER = "#0072b2", "#e69f00"
PARENT_A, PARENT_B, CHANGED = "#004488", "#ddaa33", "#bb5566"

CASTS = (
    *("#77aadd", "#ee8866", "#44bb99", "#eedd88", "#aa4499", "#99ddff"),
    *("#999933", "#ffaabb", "#332288", "#117733", "#bbcc33", "#882255"),
)
SERIES = ("#0072b2", "#009e73", "#cc79a7", "#56b4e9", "#882255", "#999933", "#332288", "#777777")
METHODS = {
    "rga": "#0072b2",
    "sa-ga-tl": "#009e73",
    "sa-tl": "#999933",
    "skip-ga": "#cc79a7",
    "two-stage": "#882255",
    "long-ga": "#ee8866",
    "hypde": "#56b4e9",
    "milp": "#7060d0",
    "best": "#117733",
    "random search": "#777777",
}
OPERATORS = {"cast": "#0072b2", "shift": "#009e73", "swap": "#cc79a7"}
TERMS = {
    "makespan": "#0072b2",
    "waiting": WAITING,
    "deviation": "#009e73",
    "earliness": "#56b4e9",
    "tardiness": "#882255",
}
_FIXED = OPERATORS | METHODS | TERMS | {"ours": OURS, "paper": PAPER, "lower bound": BOUND, "bound": BOUND}

Key = TypeVar("Key", bound=Hashable)


def colours_for(names: Iterable[Key]) -> dict[Key, str]:
    """The cast colours, dealt in order of first appearance. They repeat after twelve."""
    return dict(zip(dict.fromkeys(names), cycle(CASTS)))


def cast_colours(plan: Plan) -> dict[str, str]:
    """Each cast's colour. It depends on the plan alone, so it is the same for every schedule.

    The rest of a broken cast, such as K2b, is dealt last, so that a repair leaves the others their colours.
    """
    dealt = colours_for(sorted(plan.cast, key=lambda name: name[-1].islower() and name[:-1] in plan.cast))
    return {name: dealt[name] for name in plan.cast}


def charge_colours(plan: AnyPlan) -> dict[str, str]:
    """Each charge's colour: its cast's, or its own where the plan has no casts."""
    if not isinstance(plan, Plan):
        return colours_for(plan.order)
    if not plan.cast:
        return colours_for(plan.charge)
    casts = cast_colours(plan)
    return {name: casts.get(charge.cast or "", NEUTRAL) for name, charge in plan.charge.items()}


def series_colours(names: Iterable[object]) -> dict[str, str]:
    """Colours for a chart's series. Methods, operators, terms, "ours" and "paper" always get their own."""
    labels = list(dict.fromkeys(map(str, names)))
    taken = {_FIXED.get(label.lower()) for label in labels}
    spare = cycle([colour for colour in (*SERIES, *CASTS) if colour not in taken])
    return {label: _FIXED.get(label.lower()) or next(spare) for label in labels}


def ink_on(colour: str) -> str:
    """Dark or white text, whichever reads better on a colour given as #rrggbb."""
    if len(colour) != 7 or not colour.startswith("#"):
        return INK
    red, green, blue = ((int(colour[at : at + 2], 16) / 255) ** 2.2 for at in (1, 3, 5))
    return INK if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.21 else WHITE
