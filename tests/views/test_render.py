import base64
import io

import altair as alt
import pandas as pd
import pytest
from PIL import Image, ImageColor

from scc_kit.timing.jit import kernel
from scc_kit.views import enable, gantt, palette, save_chart, show_source
from scc_kit.views.render import VEGA_LITE
from scc_kit.views.theme import PAGE_WIDTH
from tests.views.drawn import texts


def test_a_gantt_shows_offline_without_enable_and_its_picture_keeps_the_colours(plan, schedule):
    with alt.renderers.enable("default"), alt.theme.enable("default"):
        data, metadata = gantt(plan, schedule, "Shift")._repr_mimebundle_()
    assert set(data) == {VEGA_LITE, "image/png", "text/plain"}
    assert data["text/plain"] == "Chart: Shift"
    assert metadata["image/png"]["width"] <= PAGE_WIDTH + 10
    image = Image.open(io.BytesIO(base64.b64decode(data["image/png"]))).convert("RGB")
    assert image.getpixel((0, 0)) == (255, 255, 255)
    assert ImageColor.getrgb(palette.CASTS[0]) in {colour for _, colour in image.getcolors()}


def test_enable_draws_a_readers_own_chart():
    with alt.renderers.enable("default"), alt.theme.enable("default"):
        enable()
        chart = alt.Chart(pd.DataFrame({"name": ["007", "b"], "n": [1, None]})).mark_bar()
        data, _ = chart.encode(x="n", y="name")._repr_mimebundle_()
    assert data[VEGA_LITE]["config"]["background"] == palette.WHITE
    assert "007" in texts(data[VEGA_LITE])


def test_saved_charts_are_self_contained_and_names_cannot_become_markup(plan, schedule, tmp_path):
    chart = gantt(plan, schedule, "</script><b>x")
    page = save_chart(chart, tmp_path / "a.html").read_text(encoding="utf-8")
    assert "<b>x" not in page and "<script src" not in page and "vegaEmbed" in page
    assert "&lt;/script&gt;&lt;b&gt;x" in save_chart(chart, tmp_path / "a.SVG").read_text(encoding="utf-8")
    with Image.open(save_chart(chart, str(tmp_path / "a.png"))) as image:
        assert image.width > PAGE_WIDTH


def test_a_failed_save_leaves_the_old_file(plan, schedule, tmp_path):
    (old := tmp_path / "a.png").write_text("old")
    with pytest.raises(TypeError, match="Altair chart"):
        save_chart(schedule, old)
    with pytest.raises(ValueError, match="use .html, .png or .svg"):
        save_chart(gantt(plan, schedule), tmp_path / "a.pdf")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_method_keeps_its_colour_and_no_series_takes_it():
    colours = palette.series_colours(["mine", "RGA", "yours"])
    assert colours["RGA"] == palette.METHODS["rga"]
    assert len(set(colours.values())) == 3


@kernel
def double(number):
    return 2 * number


def test_show_source_sees_through_compilation():
    assert (
        "```python\n@kernel\ndef double(number):\n    return 2 * number\n"
        in show_source(double)._repr_markdown_()
    )
