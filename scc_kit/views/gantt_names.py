"""How the names of charges fit on the bars of a Gantt chart: flat, or upright in higher rows."""

from collections.abc import Collection
from typing import NamedTuple

from scc_kit.views.gantt_content import Bar

LABEL_CHARACTER = 5.9  # pixels, at 10 px
UPRIGHT_CHARACTER = 5.4  # at 9 px
UPRIGHT_WIDTH = 7  # the narrowest bar that takes an upright name
LONGEST_UPRIGHT = 8  # characters


class Upright(NamedTuple):
    texts: dict[str, str]  # what stands on the bar, by the charge's name
    height: float  # of a bar that holds the longest


def room_for_a_letter(bar: Bar) -> float:
    return (bar.end - bar.start) / max(1, len(bar.label))


def usual_room(bars: Collection[Bar]) -> float:
    """The time that three in four bars have for each letter of their names."""
    return sorted(map(room_for_a_letter, bars))[len(bars) // 4]


def upright_names(bars: Collection[Bar], pixels_per_unit: float) -> Upright | None:
    """None if the names fit flat, or if most bars are too narrow for them either way."""
    own = [bar for bar in bars if len(bar.charges) == 1 and bar.row.kind == "machine"]
    if not own or usual_room(own) * pixels_per_unit >= LABEL_CHARACTER + 0.5:
        return None
    if 2 * sum((bar.end - bar.start) * pixels_per_unit >= UPRIGHT_WIDTH for bar in own) < len(own):
        return None
    texts = _shortened({bar.label for bar in own})
    return Upright(texts, UPRIGHT_CHARACTER * max(map(len, texts.values())) + 4) if texts else None


def _shortened(names: Collection[str]) -> dict[str, str]:
    """Long names keep only their ends, provided that these tell them apart."""
    if max(map(len, names)) <= LONGEST_UPRIGHT:
        return {name: name for name in names}
    for kept in range(4, LONGEST_UPRIGHT):
        texts = {name: name if len(name) <= kept + 1 else f"…{name[-kept:]}" for name in names}
        if len(set(texts.values())) == len(names):
            return texts
    return {}
