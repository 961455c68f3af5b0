"""The widgets and charts of lessons 09 to 11."""

import re

import pandas as pd
import pytest

import scc_kit as scc
from scc_kit.core.schema import TERMS
from scc_kit.papers.kumar.decoding import Decoding
from scc_kit.search.operators import shift, swap
from scc_kit.views import kumar as show
from scc_kit.views import palette, sweep
from scc_kit.views.kumar.decoding import decoder_frames
from tests.views import drawn

PLAN = scc.load("skipping-small")
NAMES = list(PLAN.charge)
WITH_BREAKS = ["H1", "H5", "H3", "H6", "H4", "H7", "H2"]


def numbers(text):
    return [float(number) for number in re.findall(r"(?<!\w)\d+(?:\.\d+)?", text)]


@pytest.mark.parametrize("widget", [show.first_stage_widget, show.stages_widget])
def test_an_encoding_widget_reports_the_decoded_objective(widget):
    for values, _, text in sweep(widget(PLAN), 8):
        report = scc.check(PLAN, Decoding(PLAN, values.get("order", values)).schedule)
        assert numbers(text) == pytest.approx([report.objective, report.terms["waiting"]])


def test_the_decoder_opens_cast_breaks_and_then_closes_them():
    texts = [text for *_, text in sweep(show.decoder_widget(PLAN, WITH_BREAKS))]
    assert [text[:6] for text in texts] == ["Step 5"] * 15 + ["Step 8"] * 7 + ["Step 9"] * 2
    assert sum("cast break" in text for text in texts) == 2
    frames = decoder_frames(PLAN, WITH_BREAKS)
    assert [found.rule for found in scc.check(PLAN, frames[21][0]).violations] == ["continuity"] * 2
    assert frames[-1][0].equals(Decoding(PLAN, WITH_BREAKS).schedule)
    for _, row, text in frames[:15]:
        assert row.start == min(numbers(text)[1:]) and text.endswith(f"It takes {row.machine}.")


def test_the_lp_gains_more_with_adjustable_times():
    frames = sweep(show.lp_widget(PLAN, {"one": WITH_BREAKS}))
    (before, free), (same, fixed) = sorted(numbers(text) for *_, text in frames)
    assert free < fixed < before == same


def test_the_crossover_fills_only_what_is_neither_shared_nor_between_the_cuts():
    other = ["H1", "H2", "H7", "H6", "H5", "H4", "H3"]
    for values, spec, text in sweep(show.crossover_widget(PLAN, NAMES, other, (2, 4)), 12):
        low, high = sorted(values.values())
        assert re.findall(r"H\d", text) == [gene for gene in other[2:] if gene not in NAMES[low:high]]
        assert "shared block" in str(spec)


def test_the_shift_counts_positions_from_one():
    for values, spec, text in sweep(show.shift_widget(PLAN, NAMES, 4, 7), 8):
        moved = shift(NAMES, values["source"] - 1, values["target"] - 1)
        assert text.startswith(f"H{values['source']} moves")
        assert f"objective {Decoding(PLAN, moved).improved.objective:g}" in str(spec)


def test_a_weight_slider_never_raises_its_own_term():
    widget = show.weights_widget(PLAN, generations=1)
    assert all(len(numbers(text)) == len(TERMS) for *_, text in sweep(widget, 8))
    for at, term in enumerate(TERMS):
        light, heavy = (numbers(widget.frame(**PLAN.weights | {term: weight})[1])[at] for weight in (0, 8))
        assert heavy < light or (term == "tardiness" and heavy == light)


def test_the_routes_mark_each_skipped_stage():
    words = drawn.texts(show.grade_routes(PLAN, {("BOF", "CC"): "plain"}))
    assert words.count("skipped") == 4
    assert {"plain: H4", "other: H6", "other: H2, H5, H7", "other: H1, H3"} <= set(words)


def test_only_the_printed_term_pays_for_earliness():
    points = drawn.items(show.due_date_costs(1, 1), "line")
    printed, true = ([p["y"] for p in points if p["stroke"] == own] for own in (palette.PAPER, palette.OURS))
    assert printed[0] > printed[1] > printed[2]  # y runs down the page
    assert true == [printed[2], printed[1], printed[2]]


def test_a_panel_shows_its_rows_term_against_its_columns_weight():
    table = pd.DataFrame(
        {"term": weight, "factor": factor, **dict.fromkeys(TERMS, 10), weight: 10 / factor}
        for weight in TERMS
        for factor in (1, 4)
    )
    dots = drawn.items(show.term_panels(table), "symbol")
    falling = [
        left["fill"] for left, right in zip(dots[::2], dots[1::2], strict=True) if left["y"] < right["y"]
    ]
    assert falling == [palette.TERMS[term] for term in TERMS]


def test_the_front_marks_its_dents_and_its_weights():
    points = pd.DataFrame({"makespan": [0, 1, 4], "waiting": [8, 7, 0]})
    chart = show.front_chart(points, points.iloc[[0, 0, 2]].assign(weight=[0.1, 0.2, 5]))
    colours = [dot["fill"] for dot in drawn.items(chart, "symbol")[-3:]]
    assert colours == [palette.OURS, palette.SETUP, palette.OURS]
    assert drawn.texts(chart, "mark") == ["0.1, 0.2", "5"]


def an_hour_late(plan, chromosome, close=True):
    decoding = Decoding(plan, chromosome)
    schedule = decoding.schedule if close else decoding.with_breaks
    return schedule.assign(start=schedule.start + 60, end=schedule.end + 60).to_dict("records")


def test_the_widgets_draw_the_readers_decoder():
    late = scc.check(PLAN, an_hour_late(PLAN, NAMES)).objective
    assert late != scc.check(PLAN, Decoding(PLAN, NAMES).schedule).objective
    assert numbers(show.first_stage_widget(PLAN, an_hour_late).text)[0] == pytest.approx(late)
    assert numbers(show.lp_widget(PLAN, {"one": NAMES}, an_hour_late).text)[0] == pytest.approx(late)
    assert show.stages_widget(PLAN, an_hour_late).text != show.stages_widget(PLAN).text
    own, packaged = (decoder_frames(PLAN, WITH_BREAKS, decode) for decode in (an_hour_late, None))
    assert [row.start for _, row, _ in own] == [row.start + 60 for _, row, _ in packaged]
    with pytest.raises(ValueError, match="gives no .*machine"):
        show.first_stage_widget(PLAN, lambda plan, order: [{"charge": "H1"}])


def test_the_widgets_draw_the_readers_operators():
    swapped = Decoding(PLAN, swap(NAMES, 0, 4)).improved.objective
    assert f"objective {swapped:g}" in str(show.shift_widget(PLAN, NAMES, 1, 5, swap).spec)
    copying = show.crossover_widget(PLAN, NAMES, NAMES[::-1], (2, 4), lambda first, second, cuts: first)
    assert "not that of SB2OX, which is H7, H6, H3, H4, H5, H2, H1" in copying.text
