"""The controls of a widget. Each knows its values, so that a test can try them without a browser."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from typing import Any

import ipywidgets as widgets
import numpy as np

LABELLED = {"description_width": "initial"}
# JupyterLab's own mark on a pressed button is too faint to find among many.
PICKED = "<style>.scc-picker .mod-active {background: var(--jp-brand-color1); color: white}</style>"


class Control:
    """`holder` is the ipywidget whose changes redraw the chart, and `view` is what the reader sees."""

    holder: widgets.ValueWidget
    view: widgets.Widget
    label: str | None = None

    def build(self, label: str) -> None:
        raise NotImplementedError

    def samples(self) -> list[Any]:
        """Values that a reader can reach."""
        raise NotImplementedError

    @property
    def value(self) -> Any:
        return self.holder.value

    @value.setter
    def value(self, value: Any) -> None:
        self.holder.value = value

    def describe(self) -> str:
        return _shown(self.value)

    def on_change(self, redraw: Callable[[Any], None]) -> None:
        self.holder.observe(redraw, "value")


def _shown(value: Any) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)


class Choice(Control):
    """A dropdown. A dictionary maps what the reader sees to what the drawing function gets.

    Args:
        values: What the reader can choose from.
        value: The one to start at. By default the first.
        label: The words beside the control. By default, the name that it has in `explore`.
    """

    def __init__(self, values: Iterable[Any], value: Any = None, label: str | None = None) -> None:
        items = values.values() if isinstance(values, Mapping) else values
        self.values = [item.item() if isinstance(item, np.generic) else item for item in items]
        self.names = [_shown(item) for item in (values if isinstance(values, Mapping) else self.values)]
        if not self.values:
            raise ValueError("A control needs at least one value.")
        self.first, self.label = 0 if value is None else self._index(value), label

    def _index(self, value: Any) -> int:
        for index, item in enumerate(self.values):
            if item is value or np.array_equal(item, value):
                return index
        if _shown(value) in self.names:
            return self.names.index(_shown(value))
        raise ValueError(f"{value!r} is not among the control's values: {', '.join(self.names)}.")

    def _options(self, label: str) -> dict[str, Any]:
        options = [(name, index) for index, name in enumerate(self.names)]
        return {"options": options, "value": self.first, "description": label, "style": LABELLED}

    def build(self, label: str) -> None:
        self.view = self.holder = widgets.Dropdown(**self._options(label), layout={"width": "max-content"})

    def samples(self) -> list[Any]:
        return self.values

    @property
    def value(self) -> Any:
        return self.values[self.holder.value]

    @value.setter
    def value(self, value: Any) -> None:
        self.holder.value = self._index(value)

    def describe(self) -> str:
        return self.names[self.holder.value]


class Slider(Choice):
    """A slider over any values, such as `range(1, 9)` or `[0, 0.1, 1, 10]`.

    Args:
        values: What the reader can choose from.
        value: The one to start at. By default the first.
        label: The words beside the control. By default, the name that it has in `explore`.
    """

    def build(self, label: str) -> None:
        self.view = self.holder = widgets.SelectionSlider(**self._options(label), layout={"width": "345px"})


class Steps(Slider):
    """A slider with buttons for back, next and play.

    Args:
        values: The steps, in order.
        value: The one to start at. By default the first.
        label: The words beside the control. By default, the name that it has in `explore`.
        interval: Milliseconds between steps when playing.
    """

    def __init__(
        self, values: Iterable[Any], value: Any = None, label: str | None = None, interval: int = 600
    ) -> None:
        super().__init__(values, value, label)
        self.interval = interval

    def build(self, label: str) -> None:
        super().build(label)
        last = len(self.values) - 1
        play = widgets.Play(value=self.first, max=last, interval=self.interval, show_repeat=False)
        widgets.jslink((play, "value"), (self.holder, "index"))

        def move(by: int) -> None:
            self.holder.value = min(last, max(0, self.holder.value + by))

        buttons = [_button("Back", lambda: move(-1)), _button("Next", lambda: move(1))]
        self.view = widgets.HBox([self.holder, *buttons, play])


class Toggle(Control):
    """A checkbox.

    Args:
        value: Whether it starts ticked.
        label: The words beside the control. By default, the name that it has in `explore`.
    """

    def __init__(self, value: bool = False, label: str | None = None) -> None:
        self.first, self.label = value, label

    def build(self, label: str) -> None:
        layout = {"width": "max-content"}
        self.view = self.holder = widgets.Checkbox(self.first, description=label, indent=False, layout=layout)

    def samples(self) -> list[Any]:
        return [False, True]


class Press(Control):
    """A button to press again and again. Its value is the number of presses: use it as a seed or a count.

    Args:
        label: The words on the button.
        value: The count to start from.
    """

    def __init__(self, label: str | None = None, value: int = 0) -> None:
        self.first, self.label = value, label

    def build(self, label: str) -> None:
        self.holder = widgets.IntText(self.first)
        again = _button(label, lambda: setattr(self, "value", self.value + 1), button_style="primary")
        self.view = widgets.HBox([again, _button("Reset", lambda: setattr(self, "value", self.first))])

    def samples(self) -> list[Any]:
        return list(range(self.first, self.first + 6))


class Reorder(Control):
    """A list that the reader puts in order: pick an item, then move it. Its value is a list.

    Args:
        items: The items, in their first order.
        label: The words beside the control. By default, the name that it has in `explore`.
    """

    def __init__(self, items: Iterable[Any], label: str | None = None) -> None:
        self.items, self.label = list(items), label
        if not self.items:
            raise ValueError("There is nothing to reorder.")

    def build(self, label: str) -> None:
        self.order = list(range(len(self.items)))
        self.holder = widgets.IntText(0)  # counts the changes
        self.picker = widgets.ToggleButtons(options=self._options(), style={"button_width": "auto"})
        self.picker.add_class("scc-picker")
        earlier, later = _button("◀ Earlier", lambda: self.move(-1)), _button("Later ▶", lambda: self.move(1))
        reset = _button("Reset", lambda: setattr(self, "value", self.items))
        parts = [widgets.HTML(escape(label) + PICKED), self.picker, earlier, later, reset]
        self.view = widgets.HBox(parts, layout={"flex_flow": "row wrap"})

    def _options(self) -> list[tuple[str, int]]:
        return [(str(self.items[index]), index) for index in self.order]

    def move(self, by: int) -> None:
        """Moves the picked item."""
        order, place = list(self.order), self.order.index(self.picker.value)
        if 0 <= place + by < len(order):
            order.insert(place + by, order.pop(place))
            self._arrange(order)

    def _arrange(self, order: list[int]) -> None:
        picked, self.order = self.picker.value, order
        self.picker.options = self._options()
        self.picker.value = picked
        self.holder.value += 1

    @property
    def value(self) -> list[Any]:
        return [self.items[index] for index in self.order]

    @value.setter
    def value(self, items: Sequence[Any]) -> None:
        if sorted(map(str, items)) != sorted(map(str, self.items)):
            raise ValueError(f"{list(items)} is not an order of {self.items}.")
        unused = list(range(len(self.items)))
        self._arrange([unused.pop([str(self.items[i]) for i in unused].index(str(item))) for item in items])

    def describe(self) -> str:
        return ", ".join(map(str, self.value))

    def samples(self) -> list[Any]:
        rng = np.random.default_rng(0)
        shuffles = [[self.items[index] for index in rng.permutation(len(self.items))] for _ in range(4)]
        return [self.items, *shuffles, self.items[::-1]]


def _button(text: str, action: Callable[[], None], **options: str) -> widgets.Button:
    button = widgets.Button(description=text, layout={"width": "auto"}, **options)
    button.on_click(lambda _: action())
    return button


def as_control(name: str, given: Any) -> Control:
    """A control from its short form: a flag, a range, a list or a dictionary."""
    if isinstance(given, Control):
        return given
    if isinstance(given, bool):
        return Toggle(given)
    if isinstance(given, range | np.ndarray):
        return Slider(given)
    if isinstance(given, list | Mapping):
        return Choice(given)
    raise TypeError(
        f"'{name}' must be a range (a slider), a list or dict (a dropdown), True or False (a checkbox), "
        f"or a Slider, Choice, Steps, Toggle, Press or Reorder, not a {type(given).__name__}."
    )
