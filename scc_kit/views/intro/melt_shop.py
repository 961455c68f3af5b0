"""A picture of the melt shop, for a reader who has never seen one."""

import altair as alt

from scc_kit.views import palette
from scc_kit.views.sketch import Sketch

LIQUID, SOLID, VESSEL = "#ffb347", "#8d949e", "#eceef1"
CAPTIONS = {
    80: ("1  Converter", "Oxygen burns the carbon\nout of liquid iron."),
    305: ("2  Refining", "Alloys and heat give the steel\nits grade and temperature."),
    590: ("3  Caster", "Ladle after ladle freezes into\none unbroken strand."),
}


def melt_shop() -> alt.LayerChart:
    """The way of one charge, from the converter to the slab."""
    sketch = Sketch()
    _converter(sketch)
    _refining(sketch)
    _caster(sketch)
    sketch.arrow((145, 140), (250, 140), pen=2)
    sketch.text((195, 112), "one ladle:\na charge")
    sketch.arrow((358, 140), (462, 50), (425, 135), pen=2)
    sketch.text((405, 153), "the steel cools\non its way")
    for x, (name, caption) in CAPTIONS.items():
        sketch.text((x, 240), name, 13, bold=True)
        sketch.text((x, 258), caption, ink=palette.MUTED)
    return sketch.chart(730, 280, "From liquid iron to solid steel", "Liquid metal is orange. Not to scale.")


def _ladle(sketch: Sketch, x: int, top: int) -> None:
    sketch.path(f"M{x - 34},{top}l7,66h54l7,-66Z", VESSEL, pen=2)
    sketch.path(f"M{x - 28},{top + 14}l5,47h46l5,-47Z", LIQUID, pen=0)


def _converter(sketch: Sketch) -> None:
    sketch.path("M60,70L32,110V175Q32,205 80,205Q128,205 128,175V110L100,70Z", VESSEL, pen=2)
    sketch.path("M38,150V175Q38,199 80,199Q122,199 122,175V150Z", LIQUID, pen=0)
    sketch.arrow((80, 32), (80, 146), ink=palette.OURS, pen=3)
    sketch.text((80, 20), "oxygen")


def _refining(sketch: Sketch) -> None:
    _ladle(sketch, 305, 125)
    sketch.box((305, 119), 76, 7, SOLID)
    for x in (293, 305, 317):
        sketch.path(f"M{x},78V137", pen=4)
    sketch.text((305, 66), "electrodes")


def _caster(sketch: Sketch) -> None:
    _ladle(sketch, 505, 6)
    sketch.path("M478,86l6,22h72l6,-22Z", VESSEL, pen=2)
    sketch.path("M484,93l3,11h66l3,-11Z", LIQUID, pen=0)
    sketch.path("M505,70V95M535,104V124", ink=LIQUID, pen=4)
    sketch.path("M535,122V140Q535,203 600,203H650", ink=SOLID, pen=16)
    sketch.path("M530,122V140Q531,206 612,203Q541,198 540,140V122Z", LIQUID, pen=0)
    for x in (523, 547):
        sketch.box((x, 132), 7, 26, palette.OURS, pen=0)
    for x in (674, 712):
        sketch.box((x, 203), 32, 16, SOLID, pen=0)
    for at, word in {(548, 38): "ladle", (570, 97): "tundish", (558, 132): "cooled mould"}.items():
        sketch.text(at, word, align="left")
    sketch.text((615, 184), "strand")
    sketch.text((693, 184), "slabs")
