"""A floor plan of the paper's plant: converters and oxygen, lines and wagons, cranes and towers."""

import altair as alt

from scc_kit.core.plan import Plan
from scc_kit.views import palette
from scc_kit.views.layers import chart_of, heading, layer, name, pixels
from scc_kit.views.render import Spec

WIDTH, TOP, PITCH, BOX_WIDTH, BOX_HEIGHT = 720, 96, 62, 50, 28
COLUMNS = {"CV": (40, "converters"), "PM": (135, "pans"), "DT": (590, "towers"), "CC": (680, "casters")}
LINE_LEFT, LINE_RIGHT = 215, 515
BLOCKING, BUFFER, SHARED = "#cfe3f3", palette.WHITE, "#f6e3b4"
ARROWHEAD = {"shape": "triangle-right", "filled": True, "color": palette.MUTED, "opacity": 1, "size": 70}
BOX = {"fill": {"expr": "datum.fill"}, "stroke": palette.INK, "cornerRadius": 4}


def plant_diagram(plan: Plan, title: str | None = None) -> alt.LayerChart:
    """The plant from above.

    Args:
        plan: A plan with this chapter's stage names. Any other machine on no line is drawn as a crane.
        title: The chart's title.
    """
    machines = plan.machine.values()
    lines = list(dict.fromkeys(machine.line for machine in machines if machine.line))
    if not lines or not {"CV", "DT", "CC"} <= set(plan.stages):
        raise ValueError(
            "This diagram needs lines and the stages CV, DT and CC. Use flow_diagram for other plants."
        )
    height = max(PITCH * len(lines), 150)
    boxes: list[Spec] = []
    links: list[Spec] = []
    notes: list[Spec] = []

    def box(
        x: float, y: float, text: str, fill: str, width: float = BOX_WIDTH, tall: float = BOX_HEIGHT
    ) -> None:
        corners = {"x": x - width / 2, "x2": x + width / 2, "y": y - tall / 2, "y2": y + tall / 2}
        boxes.append(corners | {"cx": x, "cy": y, "text": text, "fill": fill})

    def link(x: float, y: float, x2: float, y2: float, arrow: bool = False) -> None:
        links.append({"x": x, "y": y, "x2": x2, "y2": y2, "arrow": arrow})

    middle = TOP + height / 2 - 8
    for stage, (x, words) in COLUMNS.items():
        own = [machine for machine in machines if machine.stage == stage]
        notes += [{"x": x, "y": TOP - 16, "text": words}] if own else []
        reach = {"CV": 135 - 30 if "PM" in plan.stages else LINE_LEFT - 22, "PM": LINE_LEFT - 22, "DT": 650}
        for index, machine in enumerate(own):
            y = middle + 100 * (index - (len(own) - 1) / 2)
            box(x, y, machine.name, BLOCKING if machine.blocking else BUFFER)
            if stage in reach:
                link(x, y, reach[stage], y, arrow=True)
            if stage == "DT":
                link(LINE_RIGHT + 16, y, x - 30, y, arrow=True)
            if stage == "CV":
                link(x, y, x, middle)
    box(COLUMNS["CV"][0], middle, "oxygen", SHARED, 62, 22)

    notes.append({"x": (LINE_LEFT + LINE_RIGHT) / 2, "y": TOP - 16, "text": "refining lines"})
    for row, line in enumerate(lines):
        y = TOP + height * (row + 0.5) / len(lines) - 14
        link(LINE_LEFT, y + 25, LINE_RIGHT, y + 25)
        box(LINE_LEFT + 32, y + 25, f"wagon {line}", SHARED, 64, 18)
        for index, machine in enumerate(machine for machine in machines if machine.line == line):
            x = LINE_LEFT + 112 + 76 * index
            box(x, y, machine.name, BLOCKING)
            link(x, y, x, y + 25)

    cranes = [machine.name for machine in machines if machine.stage not in COLUMNS and not machine.line]
    link(COLUMNS["CV"][0], 20, COLUMNS["DT"][0], 20)
    notes.append({"x": 660, "y": 20, "text": "overhead cranes"})
    for index, crane in enumerate(cranes):
        x = round(100 + 530 * (index + 0.5) / len(cranes))
        link(x, 20, x, 46)
        box(x, 46, crane, BLOCKING, 66, 24)

    at = {"x": pixels("x"), "y": pixels("y")}
    span = at | {"x2": {"field": "x2"}, "y2": {"field": "y2"}}
    heads = [{"x": own["x2"], "y": own["y2"]} for own in links if own["arrow"]]
    zone = [{"x": LINE_LEFT - 14, "x2": LINE_RIGHT + 14, "y": TOP - 4, "y2": TOP + height}]
    layers = [
        layer("rect", zone, {"fill": palette.BAND, "cornerRadius": 6}, **span),
        layer("rule", links, {"color": palette.MUTED, "strokeWidth": 1.5}, **span),
        layer("point", heads, ARROWHEAD, **at),
        layer("rect", boxes, BOX, **span),
        layer("text", boxes, {"fontSize": 11}, x=pixels("cx"), y=pixels("cy"), text=name("text")),
        layer("text", notes, {"fontSize": 12, "fontWeight": "bold"}, **at, text=name("text")),
    ]
    key = "Blue: a finished charge blocks it. White: it is free again at once. Yellow: machines share it."
    return chart_of(layers, WIDTH, height=TOP + height + 4, **heading(title, key))
