"""A thin ipywidgets shell round a pure drawing function."""

import copy
import itertools
import math
import textwrap
from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as widgets
import numpy as np
from altair.utils.schemapi import debug_mode

from scc_kit.views import palette
from scc_kit.views.controls import as_control
from scc_kit.views.render import Chart, Spec, picture, spec_of
from scc_kit.views.screen import Screen

TOP_LEVEL = ("$schema", "config", "datasets", "params", "background", "padding", "autosize", "usermeta")
Draw = Callable[..., Chart | tuple[Chart, str]]
Caption = str | Callable[..., str] | None


class Explorer(widgets.VBox):
    """What `explore` returns. `spec` and `text` are the chart and the caption on show.

    Args:
        draw: Takes a keyword for each control, and returns an Altair chart, or a chart and a sentence.
        caption: A text for under the chart, or a function of the same keywords that gives one.
        controls: By name, as for `explore`.
    """

    def __init__(self, draw: Draw, caption: Caption, controls: dict[str, Any]) -> None:
        self.draw, self.caption = draw, caption
        self.controls = {name: copy.copy(as_control(name, given)) for name, given in controls.items()}
        for name, control in self.controls.items():
            control.label = control.label or name.replace("_", " ")
            control.build(control.label)
            control.on_change(self._redraw)
        self._screen = Screen()
        self._words = widgets.HTML()
        layout = {"flex_flow": "row wrap", "grid_gap": "2px 16px", "max_width": "760px"}
        panel = widgets.Box([control.view for control in self.controls.values()], layout=layout)
        super().__init__([panel, self._screen, self._words])
        self._screen.watch_from(panel, self)
        self._redraw()

    @property
    def values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    def set(self, **values: Any) -> None:
        """Moves controls, as a reader would."""
        for name, value in values.items():
            self.controls[name].value = value

    def frame(self, **values: Any) -> tuple[Spec, str]:
        """The chart and the caption for some values, with the other controls as they stand."""
        values = self.values | values
        with debug_mode(False):  # Altair otherwise validates every object as it is made
            drawn = self.draw(**values)
        chart, text = drawn if isinstance(drawn, tuple) else (drawn, "")
        caption = self.caption(**values) if callable(self.caption) else self.caption
        return spec_of(chart), " ".join(part for part in (text, caption) if part)

    def _redraw(self, _: Any = None) -> None:
        try:
            self.spec, self.text = self.frame()
        except Exception as error:
            # JupyterLab hides a callback's error in its log, so it takes the stale chart's place.
            self._words.value = ""
            self._screen.show_error(error)
            raise
        self._screen.show(self.spec)
        style = "max-width:740px;line-height:1.45;white-space:pre-line"
        self._words.value = f'<div style="{style}">{escape(self.text)}</div>' if self.text else ""

    def _still(self) -> Spec:
        """The chart with its caption and settings underneath, for a reader without a kernel."""
        settings = "; ".join(f"{control.label}: {control.describe()}" for control in self.controls.values())
        lines = [line for part in self.text.splitlines() for line in textwrap.wrap(part, 120)]
        hint = textwrap.wrap(f"Run this cell to use the controls ({settings}).", 130)
        title = {"text": lines or "", "subtitle": hint, "orient": "bottom", "fontSize": 12, "offset": 12}
        title |= {"fontWeight": "normal", "subtitleFontSize": 11, "subtitleColor": palette.MUTED}
        outer = {key: value for key, value in self.spec.items() if key in TOP_LEVEL}
        inner = {key: value for key, value in self.spec.items() if key not in TOP_LEVEL}
        return outer | {"vconcat": [inner], "title": title}

    def _repr_mimebundle_(self, **options: Any) -> tuple[Spec, Spec]:
        data, metadata = picture(self._still())
        return super()._repr_mimebundle_(**options) | data | {"text/plain": repr(self)}, metadata

    def __repr__(self) -> str:
        return f"Widget with controls: {', '.join(self.controls)}. Run the cell to use it."


def explore(draw: Draw, caption: Caption = None, **controls: Any) -> Explorer:
    """A widget that calls `draw(**values)` whenever a control moves.

    Args:
        draw: Takes a keyword for each control, and returns an Altair chart, or a chart and a sentence.
        caption: A text for under the chart, or a function of the same keywords that gives one.
        **controls: A range (a slider), a list or dict (a dropdown), True or False (a checkbox), or a Slider,
            Choice, Steps, Toggle, Press or Reorder.
    """
    return Explorer(draw, caption, controls)


def sweep(widget: Explorer, most: int = 24) -> list[tuple[dict[str, Any], Spec, str]]:
    """For tests: (values, chart, caption) for combinations of the controls.

    Raises AssertionError if no control changes anything.

    Args:
        widget: What `explore` returned.
        most: How many combinations to try at most. A sample holds each control's two ends.
    """
    samples = {name: control.samples() for name, control in widget.controls.items()}
    sizes = [len(values) for values in samples.values()]
    if math.prod(sizes) <= most:
        picks = list(itertools.product(*map(range, sizes)))
    else:
        rng = np.random.default_rng(0)
        spread = [rng.permutation(np.linspace(0, size - 1, most - 2).round().astype(int)) for size in sizes]
        picks = [(0,) * len(sizes), tuple(size - 1 for size in sizes), *zip(*spread, strict=True)]
    frames = []
    for pick in dict.fromkeys(picks):
        values = {name: options[index] for (name, options), index in zip(samples.items(), pick, strict=True)}
        try:
            frames.append((values, *widget.frame(**values)))
        except Exception as error:
            error.add_note(f"The controls were {values}.")
            raise
    if len(frames) > 1 and all(frame[1:] == frames[0][1:] for frame in frames):
        raise AssertionError("No control changes the chart or its caption.")
    return frames
