"""How far the solvers get on the position model, beside the paper's Tables 1 and 2."""

import math

import altair as alt
import pandas as pd

from scc_kit.views import palette, stack
from scc_kit.views.layers import chart_of, coloured, heading, layer, legend_below, name, number

SOLVERS = {"glpk": "GLPK", "highs": "HiGHS"}
PAPER = "CPLEX (paper)"
DECADES = [0.01, 0.1, 1, 10, 100, 1000, 10_000]
SHAPES = {"optimal": "circle", "infeasible": "square", "feasible": "triangle-up", "unknown": "cross"}


def _ending(status: str, gap: float, seconds: float) -> str:
    stopped = {"feasible": f"gap {gap:.1%}", "unknown": "no schedule"}
    return f"{stopped.get(status, status)} after {seconds:.1f} s"


def solver_table(runs: pd.DataFrame, paper: pd.DataFrame) -> pd.DataFrame:
    """A row for each plan of the study sbihi-solvers: the model's size, and how each solver ended.

    Args:
        runs: The stored study sbihi-solvers.
        paper: The paper's Tables 1 and 2, from `reported("sbihi", "solver")`.
    """
    table = runs.groupby("plan")[["charges", "binaries", "constraints"]].first()
    for solver, own in runs.set_index("plan").groupby("solver"):
        endings = map(_ending, own.status, own.gap, own.solver_cpu_seconds)
        table[SOLVERS[str(solver)]] = pd.Series(endings, own.index)
    theirs = paper.set_index("plan")
    table[PAPER] = theirs.seconds.map("solved in {:.0f} s".format).where(
        theirs.seconds.notna(), theirs.status
    )
    return table.sort_values("charges")


def draw_reach(runs: pd.DataFrame, paper: pd.DataFrame) -> alt.VConcatChart:
    """Time and gap against the number of charges. A run that stopped without a schedule is drawn at 100 %.

    Args:
        runs: The stored study sbihi-solvers.
        paper: The paper's Tables 1 and 2, from `reported("sbihi", "solver")`.
    """
    percent = (100 * runs.gap).mask(runs.status == "unknown", 100)
    ours = runs.assign(solver=runs.solver.map(SOLVERS), seconds=runs.solver_cpu_seconds, gap=percent)
    theirs = paper.dropna(subset="seconds").assign(solver=PAPER, status="optimal", gap=math.nan)
    points = pd.concat([ours, theirs])[["plan", "charges", "solver", "status", "seconds", "gap"]]
    colours = palette.series_colours(SOLVERS.values()) | {PAPER: palette.PAPER}
    across = number("charges", scale={"domain": [0, int(points.charges.max()) + 5], "nice": False})
    shapes = {"domain": list(SHAPES), "range": list(SHAPES.values())}
    apart = {"expr": "datum.solver == 'GLPK' ? -4 : datum.solver == 'HiGHS' ? 4 : 0"}
    style = {"filled": True, "size": 70, "opacity": 0.9, "xOffset": apart}

    def panel(rows: pd.DataFrame, y: dict, title: str, keyed: bool) -> alt.LayerChart:
        colour_key = legend_below(colours, symbolOpacity=1) if keyed else None
        shape_key = legend_below(SHAPES, symbolFillColor=palette.MUTED) if keyed else None
        dots = layer(
            "point",
            rows.to_dict("records"),
            style,
            x=across,
            y=y,
            color=coloured("solver", colours, colour_key),
            shape=name("status", scale=shapes, legend=shape_key),
            tooltip=[name("plan"), name("solver"), name("status"), number(y["field"], format=".3~g")],
        )
        return chart_of([dots], height=190 if keyed else 110, **heading(title))

    time = number(
        "seconds", title="CPU seconds", scale={"type": "log"}, axis={"values": DECADES, "format": "~f"}
    )
    gap = number("gap", title="gap (%)", scale={"type": "symlog"}, axis={"values": [0, 1, 3, 10, 30, 100]})
    return stack(
        panel(points, time, "Time until the solver ended or was stopped", True),
        panel(
            points[points.gap < math.inf], gap, "Our gaps, with 100 % for a run that found no schedule", False
        ),
    )
