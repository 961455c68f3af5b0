"""The pictures and widgets of lessons 00 to 02."""

import pytest

import scc_kit as scc
from scc_kit.timing.rush import rush
from scc_kit.views import palette, sweep
from scc_kit.views.flow import flow_diagram
from scc_kit.views.intro import melt_shop, ordering_widget, push_widget, rule_graph, sojourn_chart
from tests.views.drawn import boxes, texts

SHIFT = scc.load("first-shift")
IN_TURN = ["A1", "B1", "A2", "B2", "A3", "C1", "A4", "A5"]
RULES = [("A CV", "A CC", 10), ("A CC", "end", 5), ("A CC", "A CV", -12)]


def test_the_melt_shop_names_its_vessels():
    assert {"oxygen", "ladle", "tundish", "slabs"} <= set(texts(melt_shop()))


def test_a_flow_diagram_shows_every_machine_and_a_charges_times():
    assert set(scc.load("blocking-small").machine) <= set(texts(flow_diagram(scc.load("blocking-small"))))
    shown = texts(flow_diagram(SHIFT, "B1"))
    assert (shown.count("40"), shown.count("30"), shown.count("transport 10")) == (3, 2, 2)
    with pytest.raises(ValueError, match="no charge 'B9'"):
        flow_diagram(SHIFT, "B9")


def test_only_the_minutes_above_the_limit_are_red():
    chart = sojourn_chart(SHIFT, rush(SHIFT, IN_TURN))
    (cold,) = (box for box in boxes(chart, palette.VIOLATION) if box["height"] > 0)
    first = boxes(chart, palette.NEUTRAL)[0]  # A1 needs 40 minutes, and C1 is 10 over
    assert cold["height"] / first["height"] == pytest.approx(10 / 40)


def test_the_ordering_widget_gives_the_engines_verdict_for_every_order():
    widget = ordering_widget(SHIFT)
    for values, _, caption in sweep(widget):
        valid = values["hold_back"] and scc.dispatch(SHIFT, values["order"]).feasible
        assert caption.startswith("Valid") == valid
    widget.set(order=IN_TURN)
    assert widget.text == "3 cast breaks, and 1 charge too cold to cast."
    widget.set(order=["A2", "A1", *SHIFT.charges.charge[2:]], hold_back=True)
    assert widget.text == "A2 is made before A1, but CC1 must cast A1 first."


def test_pushes_are_replayed_until_no_rule_is_broken():
    *_, (_, spec, caption) = frames = sweep(push_widget(RULES, RULES[:2]))
    assert [caption[-3:] for *_, caption in frames[:2]] == [" 2.", " 1."]
    assert caption == "end moves from 0 to 15, because A CC is at 10 and the gap is 5. No rule is broken now."
    assert {"15", "−12"} <= set(texts(spec))


@pytest.mark.parametrize(("chain", "red"), [(RULES[:2], False), (RULES[::2], True)])
def test_only_a_cycle_is_red(chain, red):
    assert (palette.VIOLATION in rule_graph(RULES, chain=chain).to_json(validate=False)) == red
