import base64
import io

import ipywidgets
import numpy as np
import pytest
from PIL import Image

from scc_kit.views import Choice, Genes, Press, Reorder, Slider, Steps, chromosomes, explore, sweep
from scc_kit.views.render import VEGA_LITE
from tests.views.drawn import texts


def draw(**values):
    return chromosomes(Genes("row", [str(value) for value in values.values()])), repr(list(values.values()))


def click(box, text):
    next(
        part for part in box.children if isinstance(part, ipywidgets.Button) and text in part.description
    ).click()


def test_moving_a_control_changes_what_is_on_show():
    widget = explore(draw, "<b>", n=Slider(range(70, 80), 72), kind={"one": [1], "two": [2]}, flag=True)
    assert widget.text == "[72, [1], True] <b>"
    widget.set(n=77, kind="two", flag=False)
    _, screen, words = widget.children
    assert {"77", "[2]", "False"} <= set(texts(screen.outputs[0]["data"][VEGA_LITE]))
    assert "[77, [2], False] &lt;b&gt;" in words.value


def test_buttons_step_press_and_reorder():
    widget = explore(draw, step=Steps(range(2)), presses=Press("Again"), order=Reorder("abc"))
    step, press, order = (control.view for control in widget.controls.values())
    for _ in range(3):
        click(step, "Next"), click(press, "Again"), click(order, "Later")
    assert widget.text == "[1, 3, ['b', 'c', 'a']]"
    click(step, "Back"), click(press, "Reset"), click(order, "Reset")
    assert widget.text == "[0, 0, ['a', 'b', 'c']]"


def test_an_error_replaces_the_chart_until_the_next_good_value():
    widget = explore(lambda n: draw(n=1 / n), n=Choice([1, 0]))
    with pytest.raises(ZeroDivisionError):
        widget.set(n=0)
    assert "ZeroDivisionError" in widget.children[1].outputs[0]["text"]
    widget.set(n=1)
    assert VEGA_LITE in widget.children[1].outputs[0]["data"]


def test_a_widget_leaves_a_picture_with_its_caption():
    widget = explore(draw, lambda n: f"Twice is {2 * n}.", n=np.array([4, 5]))
    data, _ = widget._repr_mimebundle_()
    assert {"application/vnd.jupyter.widget-view+json", "image/png"} <= set(data)
    assert "[4] Twice is 8." in texts(widget._still())


def test_each_move_brings_a_picture_until_the_front_end_has_drawn_a_chart_itself():
    widget = explore(draw, n=range(3))
    screen = widget.children[1]

    def shown():
        return Image.open(io.BytesIO(base64.b64decode(screen.outputs[0]["data"]["image/png"])))

    first = shown()
    widget.set(n=1)
    assert first.width > 50 and shown().width > 50 and shown().tobytes() != first.tobytes()
    screen.lookout.draws_charts = True
    widget.set(n=2)
    assert shown().size == (1, 1)


def test_sweep_tries_every_combination_or_a_sample_with_both_ends():
    assert len({text for _, _, text in sweep(explore(draw, a=range(3), b=False))}) == 6
    tried = [values for values, _, _ in sweep(explore(draw, a=range(100), b=range(100)), most=8)]
    assert len(tried) <= 8 and {"a": 0, "b": 0} in tried and {"a": 99, "b": 99} in tried
    with pytest.raises(AssertionError, match="No control changes"):
        sweep(explore(lambda a: draw(a=1), a=range(3)))


def test_bad_controls_are_refused_by_name():
    with pytest.raises(TypeError, match="'cut' must be a range"):
        explore(draw, cut=3)
    with pytest.raises(ValueError, match="9 is not among"):
        Slider(range(3), 9)
