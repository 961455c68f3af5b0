import json

import altair as alt
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scc_kit as scc
from scc_kit.core.report import entries
from scc_kit.views import compare_gantts, gantt, palette
from scc_kit.views.gantt import RULES
from scc_kit.views.gantt_content import steel_content
from scc_kit.views.render import spec_of
from tests.strategies import random_plan
from tests.views.drawn import boxes, items, texts

K1, K2 = palette.CASTS[:2]


def times(chart, colour, until=100):
    """The start and end of each box of a colour, from its pixels."""
    scale = until / chart.width
    return sorted((round(b["x"] * scale), round((b["x"] + b["width"]) * scale)) for b in boxes(chart, colour))


def test_bars_setups_and_waiting_lie_at_their_times(plan, schedule):
    chart = gantt(plan, schedule, "Shift", until=100, bound=90)
    assert times(chart, K1) == [(0, 10), (10, 20), (15, 35), (35, 55)]
    assert times(chart, K2) == [(65, 75), (80, 100)]
    assert times(chart, palette.SETUP) == [(55, 70)]
    assert times(chart, palette.WAITING) == [(25, 35)]
    assert {"Shift", "Makespan 100 · valid", "lower bound 90", "CV", "CV1", "A", "K2"} <= set(texts(chart))


def test_the_chart_is_valid_altair_and_composes(plan, schedule):
    chart = gantt(plan, schedule)
    assert chart.to_dict(validate=True)["layer"]
    rule = alt.Chart(pd.DataFrame({"t": [50]})).mark_rule(color="#123456").encode(x="t")
    assert [item["stroke"] for item in items(chart + rule, "rule")] == ["#123456"]
    assert len(boxes(chart & chart, K2)) == 4
    assert len(boxes(chart.interactive(), K2)) == 2


def test_violations_are_marked_where_they_happen_and_can_be_chosen(plan, schedule):
    schedule.loc[2, ["start", "end"]] = 6, 16  # overlaps A
    schedule.loc[3, ["start", "end"]] = 40, 60  # breaks the cast
    chart = gantt(plan, schedule, until=100)
    assert times(chart, palette.VIOLATION) == [(6, 10), (35, 40)]
    assert len({box["y"] for box in boxes(chart, K1)}) == 3  # A and B share the converter's row in two lanes
    only = gantt(plan, schedule, until=100, rules=["continuity"])
    assert times(only, palette.VIOLATION) == [(35, 40)]
    assert "valid" not in json.dumps(spec_of(gantt(plan, schedule, rules=()))["title"])
    with pytest.raises(ValueError, match="Did you mean 'overlap'"):
        gantt(plan, schedule, rules=["overlaps"])


def test_a_cold_charge_is_framed_and_not_the_one_cast_before_it(plan, schedule):
    chart = gantt(plan.replace(charges=plan.charges.assign(max_sojourn=8)), schedule, until=100)
    assert times(chart, palette.VIOLATION) == [(35, 55)]


def test_a_clash_over_oxygen_is_marked_on_its_row(plan, schedule):
    chart = gantt(plan.replace(routes=plan.routes.assign(resource="oxygen")), schedule, until=100)
    assert times(chart, palette.VIOLATION) == [(15, 20)]
    (mark,) = boxes(chart, palette.VIOLATION)
    (label,) = (text for text in items(chart, "text") if text["text"] == "oxygen")
    assert mark["y"] < label["y"] < mark["y"] + mark["height"]


@pytest.mark.parametrize(("until", "names"), [(100, {"A", "B", "C"}), (2100, set())])
def test_castings_lose_their_names_when_these_do_not_fit(plan, schedule, until, names):
    shown = set(texts(gantt(plan, schedule, until=until, legend=False), "mark"))
    assert shown & {"A", "B", "C"} == names
    assert ("K1" in shown) == (not names)


@pytest.mark.parametrize(("highlight", "copies"), [(None, 2), ("K1", 2), ("K2", 1)])
def test_a_casts_name_has_a_halo_unless_the_cast_is_faded(plan, schedule, highlight, copies):
    chart = gantt(plan, schedule, until=2100, legend=False, highlight=highlight)
    assert texts(chart, "mark").count("K1") == copies


def test_a_partial_schedule_keeps_its_colours_and_has_nothing_missing(plan, schedule):
    chart = gantt(plan, schedule.tail(2), partial=True, until=100)
    assert times(chart, K2) == [(65, 75), (80, 100)]
    assert "So far: makespan 100" in texts(chart)
    assert "Makespan 100 · 2 violations (missing 2)" in texts(gantt(plan, schedule.tail(2)))


@pytest.mark.parametrize("name", ["blocking-small", "aluminium-small"])
def test_an_empty_schedule_says_so(name):
    assert "Nothing is scheduled." in texts(gantt(scc.load(name), pd.DataFrame()))


@pytest.mark.parametrize(("highlight", "solid"), [("K1", 4), (["B"], 2), ([("A", 2)], 1), ([], 4)])
def test_highlighting_fades_the_rest(plan, schedule, highlight, solid):
    bars = boxes(gantt(plan, schedule, highlight=highlight), K1)
    assert sum(bar.get("fillOpacity", 1) == 1 for bar in bars) == solid


def test_blocking_lines_resources_and_downtime(plan, schedule):
    spare = pd.DataFrame([{"machine": "CV2", "stage": "CV", "line": "L"}])
    rich = plan.replace(
        machines=pd.concat([plan.machines.assign(blocking=["yes", "no"], line=["L", None]), spare]),
        routes=plan.routes.assign(resource=["oxygen", None]),
        downtime=[{"machine": "CV1", "start": 40, "end": 50}],
    )
    chart = gantt(rich, schedule, until=100)
    assert times(chart, palette.BLOCKED) == [(20, 30)]
    assert times(chart, palette.DOWNTIME) == [(40, 50)]
    # B's first step: on the converter and on oxygen until 20, and on the line until it leaves at 30.
    assert [span for span in times(chart, K1) if span[0] == 10] == [(10, 20), (10, 20), (10, 30)]
    assert {"oxygen", "L", "CV1 (L)"} <= set(texts(chart))


def test_aluminium_shows_a_bar_for_each_batch_and_the_setups():
    plan = scc.AluminiumPlan(
        orders=[{"order": name, "electrolysis_time": 20, "casting_time": 25} for name in "PQ"],
        setups=[{"from": "P", "to": "Q", "time": 10}],
        settings={"cells": 1, "casters": 1, "batch_size": 2},
    )
    rows = [
        ("P", 1, "cell", 0, 20),
        ("Q", 1, "cell", 30, 50),
        ("P", 2, "CC", 50, 100),
        ("Q", 2, "CC", 50, 100),
    ]
    schedule = pd.DataFrame(rows, columns=["charge", "step", "machine", "start", "end"]).assign(cast="B1")
    chart = gantt(plan, schedule, until=100)
    assert times(chart, K1) == [(0, 20), (30, 50), (50, 100)]
    assert times(chart, palette.SETUP) == [(20, 30)]
    assert {"P, Q", "batch", "Makespan 100 · valid"} <= set(texts(chart))


def test_a_repair_shows_now_the_past_and_what_moved(plan, schedule):
    repair = schedule.copy()
    repair.loc[4:, ["start", "end"]] += 10
    chart = gantt(plan, repair, until=200, now=40, before=schedule)
    assert times(chart, palette.PAST, 200) == [(0, 40)]
    assert times(chart, palette.MOVED, 200) == [(65, 75), (80, 100)]
    outlined = [box["x"] for box in items(chart, "rect") if box.get("stroke") == palette.MOVED]
    assert outlined == pytest.approx([chart.width * start / 200 for start in (75, 90)])
    assert [rule["x"] for rule in items(chart, "rule")] == pytest.approx([chart.width / 5])
    assert {"now 40", "frozen past", "Makespan 110 · valid · 2 steps moved (outlined)"} <= set(texts(chart))
    assert not boxes(gantt(plan, schedule, before=schedule.iloc[::-1]), palette.MOVED)


@pytest.mark.parametrize(
    ("start", "labels"),
    [
        ("2027-03-27 23:10", ["23:30 Sat 27 Mar", "00:00 Sun 28 Mar", "00:30", "01:00", "01:30", "02:00"]),
        ("23:10", ["23:30", "00:00 +1d", "00:30", "01:00", "01:30", "02:00"]),
    ],
)
def test_the_axis_shows_round_times_of_the_plants_clock(plan, schedule, start, labels):
    chart = gantt(plan.replace(start=start), schedule, until="02:29", now="23:50")
    assert [text.strip() for text in texts(chart, "axis-label")] == labels
    places = [199 * label["x"] / chart.width for label in items(chart, "text", "axis-label")]
    assert places == pytest.approx([20, 50, 80, 110, 140, 170], abs=0.5)
    assert {"now 23:50", "Makespan 100 minutes, until 00:50 · valid"} <= set(texts(chart))


def test_a_release_is_shown_and_a_start_before_it_is_marked(plan, schedule):
    chart = gantt(plan.replace(charges=plan.charges.assign(release=[None, 5, 70])), schedule, until=100)
    marks = [mark["x"] for mark in items(chart, "symbol") if mark.get("fill") == palette.RELEASE]
    assert marks == pytest.approx([0.05 * chart.width, 0.7 * chart.width])
    assert "Makespan 100 · 1 violation (release 1)" in texts(chart)
    assert [start for start, _ in times(chart, palette.VIOLATION)] == [65]


@pytest.mark.parametrize(("prefix", "shown"), [("2710", "2710"), ("2027-03-01/", "…1/")])
def test_a_day_shows_every_heat_number_and_no_empty_hours(plan, prefix, shown):
    day = plan.replace(charges=[{"charge": f"{prefix}{n}", "route": "r"} for n in range(10, 50)], casts=None)
    rows = [
        {"charge": f"{prefix}{n}", "step": step, "machine": machine, "start": start, "end": start + 30}
        for n in range(10, 50)
        for step, machine, start in [(1, "CV1", 35 * n), (2, "CC1", 35 * n + 35)]
    ]
    chart = gantt(day, rows, legend=False)
    names = [text for text in texts(chart, "mark") if text.startswith(shown)]
    assert sorted(names) == sorted(2 * [f"{shown}{n}" for n in range(10, 50)])
    bars = [bar for bar in items(chart, "rect") if bar.get("fill") in palette.CASTS]
    assert min(bar["x"] for bar in bars) < 0.03 * chart.width
    assert min(bar["height"] for bar in bars) > 5 * len(names[0])


def test_a_broken_cast_leaves_the_others_their_colours(plan):
    broken = plan.replace(charges=plan.charges.assign(cast=["K1", "K1b", "K2"]), casts=None)
    assert palette.cast_colours(broken) == {"K1": K1, "K1b": palette.CASTS[2], "K2": K2}


def test_idle_cells_keep_their_rows():
    rows = [{"charge": "O1", "step": 1, "machine": "Cell 2", "start": 0, "end": 3}]
    chart = gantt(scc.load("aluminium-small"), rows, partial=True)
    assert {"Cell 1", "Cell 2", "Cell 3", "Caster 1", "Caster 2"} <= set(texts(chart))


def test_names_stay_text(plan, schedule):
    names = {"A": "007", "B": '<b>,"x', "C": "=1+1"}
    odd = plan.replace(charges=plan.charges.replace({"charge": names}))
    assert set(names.values()) <= set(texts(gantt(odd, schedule.replace({"charge": names}))))


def test_rows_that_the_plan_does_not_know_are_drawn_and_marked(plan, schedule):
    schedule.loc[0, "machine"], schedule.loc[5, "charge"] = "CV9", "Z"
    chart = gantt(plan, schedule, until=100)
    assert {"CV9", "not in plan", "Z"} <= set(texts(chart))
    assert times(chart, palette.VIOLATION) == [(0, 10), (80, 100)]


def test_compared_schedules_share_the_time_axis(plan, schedule):
    later = schedule.assign(start=schedule.start + 100, end=schedule.end + 100)
    widths = [
        round(b["width"])
        for b in boxes(compare_gantts(plan, {"a": schedule, "b": later}, bound=float("inf")), K2)
    ]
    assert widths[:2] == widths[2:] != []


def test_a_thousand_charges_draw_from_little_data(plan):
    charges = [{"charge": f"H{n}", "route": "r"} for n in range(1000)]
    rows = [
        {"charge": f"H{n}", "step": step, "machine": machine, "start": 20 * n + start, "end": 20 * n + end}
        for n in range(1000)
        for step, machine, start, end in [(1, "CV1", 0, 10), (2, "CC1", 15, 35)]
    ]
    spec = spec_of(gantt(plan.replace(charges=charges, casts=None), rows))
    assert len(json.dumps(spec)) < 100_000
    assert sum(item.get("fill") in palette.CASTS for item in items(spec, "rect")) == 2000


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.integers(0, 10_000), st.randoms(use_true_random=False))
def test_the_waiting_drawn_is_the_checkers_for_any_schedule(seed, random):
    plan = random_plan(seed)
    rows = [
        {"charge": name, "step": step.number, "machine": random.choice(list(step.options))}
        | {"start": (start := random.randrange(60)), "end": start + random.randrange(10)}
        for name, charge in plan.charge.items()
        for step in charge.steps
    ]
    report, spans = scc.check(plan, rows), steel_content(plan, entries(rows)).spans
    waiting = sum(span.end - span.start for span in spans if span.kind in ("waiting", "blocked"))
    assert waiting == pytest.approx(report.terms["waiting"])
    assert {violation.rule for violation in report.violations} <= set(RULES)
    assert (palette.VIOLATION in json.dumps(spec_of(gantt(plan, rows)))) == (not report.ok)
