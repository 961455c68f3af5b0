"""Pictures of an aluminium smelter, and of a schedule's event points."""

import altair as alt
import pandas as pd

from scc_kit.views import palette
from scc_kit.views.intro.melt_shop import LIQUID, SOLID, VESSEL
from scc_kit.views.sketch import Sketch

CAPTIONS = {
    "1  Electrolysis cells": "A current frees the metal from alumina.\nA cell makes one order at a time.",
    "2  Furnace and caster": "Three orders are pooled into a batch,\nwhich waits for the last of them.",
    "3  Ingots": "The batch is poured\ninto moulds.",
}
LEFT, TIME_WIDTH, IDLE_WIDTH, PITCH = 70, 520, 50, 48  # pixels


def smelter() -> alt.LayerChart:
    """The way of three orders, from their cells to ingots."""
    sketch = Sketch()
    for number, top in enumerate((20, 85, 150), 1):
        sketch.box((105, top + 24), 130, 36, VESSEL, pen=2)
        sketch.box((105, top + 34), 122, 9, LIQUID, pen=0)
        for x in (70, 105, 140):
            sketch.box((x, top + 13), 18, 20, palette.DOWNTIME, pen=0)
        sketch.path(f"M52,{top - 4}H140v8M105,{top - 4}v8M70,{top - 4}v8", ink=palette.OURS, pen=2)
        sketch.arrow((180, top + 26), (305, 76 + 17 * number), pen=2)
    sketch.text((250, 48), "one order")
    sketch.text((46, 16), "current", ink=palette.OURS, align="right")
    sketch.path("M315,70V150H455V70Q385,40 315,70Z", VESSEL, pen=2)
    sketch.box((385, 124), 130, 42, LIQUID, pen=0)
    sketch.text((385, 117), "one batch:\nabout 5 tonnes")
    sketch.path("M450,138H510L530,146V164", ink=LIQUID, pen=5)
    for x in range(530, 720, 42):
        sketch.path(f"M{x - 17},162l5,16h24l5,-16Z", LIQUID if x < 600 else SOLID, pen=1.5)
    sketch.arrow((515, 190), (715, 190))
    for x, (name, caption) in zip((105, 385, 630), CAPTIONS.items(), strict=True):
        sketch.text((x, 218), name, 13, bold=True)
        sketch.text((x, 236), caption, ink=palette.MUTED)
    return sketch.chart(730, 260, "From alumina to ingots", "Liquid metal is orange. Not to scale.")


def event_points(schedule: pd.DataFrame, points: tuple[int, int]) -> alt.LayerChart:
    """Each machine's jobs in time, numbered by event point, with the unused points of `points` after them.

    Args:
        schedule: A schedule of an aluminium plan.
        points: The event points on each cell and on each caster (|N1|, |N2|).
    """
    sketch, scale = Sketch(), TIME_WIDTH / (schedule["end"].max() or 1)
    colours = palette.colours_for(sorted(schedule["cast"], key=lambda name: (len(name), name)))
    machines = schedule.groupby(["step", "machine"])
    for row, ((step, machine), rows) in enumerate(machines):
        y, jobs = 32 + PITCH * row, rows.groupby(["start", "end", "cast"])["charge"].agg(", ".join)
        if len(jobs) > points[step - 1]:
            raise ValueError(f"{machine} has {len(jobs)} jobs, but only {points[step - 1]} event points.")
        sketch.text((LEFT - 10, y), machine, 12, align="right")
        sketch.path(f"M{LEFT},{y}h{TIME_WIDTH}", ink=palette.GRID)
        for point, ((start, end, batch), orders) in enumerate(jobs.items(), 1):
            x, middle = LEFT + scale * start, (LEFT + scale * (start + end) / 2, y)
            sketch.box(middle, scale * (end - start), 22, colours[batch], pen=0)
            sketch.text(middle, orders, ink=palette.ink_on(colours[batch]))
            sketch.path(f"M{x:.1f},{y + 11}v-35", pen=2)
            sketch.text((x + 4, y - 18), f"n = {point}", bold=True, align="left")
        for spare, point in enumerate(range(len(jobs) + 1, points[step - 1] + 1)):
            x = LEFT + TIME_WIDTH + 45 + IDLE_WIDTH * spare
            sketch.box((x, y), IDLE_WIDTH - 6, 22, palette.BAND, ink=palette.SETUP)
            sketch.text((x, y), "idle", ink=palette.MUTED)
            sketch.text((x, y - 18), f"n = {point}", bold=True)
    bottom = 12 + PITCH * machines.ngroups
    sketch.arrow((LEFT, bottom), (LEFT + TIME_WIDTH, bottom))
    sketch.text((LEFT + TIME_WIDTH / 2, bottom + 12), "time", ink=palette.MUTED)
    title = f"{points[0]} event points on each cell, and {points[1]} on each caster"
    return sketch.chart(730, bottom + 20, title, "Orders of one batch share a colour.")
