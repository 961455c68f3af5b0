"""The position model: its grid of converter positions, and what the grid costs."""

from collections.abc import Callable
from functools import cache, partial

import altair as alt
import pandas as pd

from scc_kit.core.plan import Plan
from scc_kit.methods import solve
from scc_kit.milp import solve_model
from scc_kit.milp.position import position_data, position_model, position_schedule
from scc_kit.views import Explorer, Slider, compare_gantts, explore, palette
from scc_kit.views.layers import chart_of, heading, layer, name, number


def draw_positions(plan: Plan) -> alt.LayerChart:
    """The empty positions on the converters, before any charge is given one."""
    data = position_data(plan)
    rows = [
        {"converter": data.converter[s], "start": start, "end": start + data.p1, "text": f"position {s}"}
        | {"middle": start + data.p1 / 2}
        for s, start in data.grid.items()
    ]
    axis = {
        "title": plan.time_unit,
        "values": sorted({start + time for start in data.grid.values() for time in (0, data.p1)}),
    }
    place = {"y": name("converter", title=None), "x": number("start", axis=axis, scale={"nice": False})}
    box = {"fill": palette.BAND, "stroke": palette.MUTED}
    layers = [
        layer("bar", rows, box, **place, x2={"field": "end"}),
        layer("text", rows, {}, y=place["y"], x=place["x"] | {"field": "middle"}, text=name("text")),
    ]
    return chart_of(layers, height=36 * len(set(data.converter.values())), **heading("The converter grid"))


def optima(plan: Plan, limit: float) -> tuple[Plan, pd.DataFrame | None, pd.DataFrame]:
    """The plan under one sojourn limit, its best schedule on the grid if any, and its best of all."""
    plan = plan.replace(charges=plan.charges.assign(max_sojourn=limit))
    model = position_model(plan, converter_grid=True)
    on_grid = position_schedule(plan, model) if solve_model(model, "glpk").has_solution else None
    return plan, on_grid, solve(plan, "milp").schedule


def draw_grid_cost(
    solved: Callable[[float], tuple[Plan, pd.DataFrame | None, pd.DataFrame]], limit: float
) -> tuple[alt.VConcatChart, str]:
    plan, on_grid, free = solved(limit)
    if free.empty:
        text = "No schedule keeps this limit, with or without the grid."
    elif on_grid is None:
        text = f"The grid allows no schedule. A converter that may pause gives {free.end.max():g}."
    else:
        text = f"The grid costs {round(on_grid.end.max() - free.end.max(), 4):g} {plan.time_unit}."
    schedules = {"On the grid (position model)": on_grid, "Converters may idle (precedence model)": free}
    return compare_gantts(plan, schedules), text


def grid_widget(plan: Plan, limits: range, limit: int) -> Explorer:
    """The optimum on the grid and off it. Every limit is solved first, so that the slider never waits.

    Args:
        plan: A small plant of the paper's kind.
        limits: The sojourn limits on the slider.
        limit: The one shown first.
    """
    solved = cache(partial(optima, plan))
    for value in limits:
        solved(value)
    return explore(partial(draw_grid_cost, solved), limit=Slider(limits, value=limit, label="sojourn limit"))
