import numpy as np
import pandas as pd
import pytest
from scipy import stats

from scc_kit import views
from scc_kit.views import palette
from scc_kit.views.runs import thinned
from scc_kit.views.summaries import summarise
from tests.views.drawn import boxes, items, texts

RUNS = pd.DataFrame(
    {"size": [20] * 3 + [5] * 3, "gap": [1, 2, 6, 4, 8, np.inf], "method": ["rga", "mine", "rga"] * 2}
)
PAPER = pd.DataFrame({"size": [5, 20], "gap": [7.0, 2.5]})
HISTORY = pd.DataFrame(
    {"iteration": range(5), "evaluations": range(10, 60, 10), "best": [np.inf, 9, 9, 7, 6]}
).assign(mean=12.0, diversity=0.5, restart=[False, True, False, False, True])


def test_intervals_are_scipys_and_failed_runs_are_counted():
    large, small = summarise(RUNS, "size", "gap", None, "interval")
    assert (large["low"], large["high"]) == pytest.approx(
        stats.ttest_1samp([1, 2, 6], 0).confidence_interval()
    )
    assert (small["mean"], small["runs"], small["failed"]) == (6, 2, 1)


@pytest.mark.parametrize("chart_of", [views.beside_paper, views.sensitivity])
def test_ours_and_the_papers_figures_are_told_apart(chart_of):
    chart = chart_of(RUNS, paper=PAPER, x="size", y="gap")
    chart.to_dict(validate=True)
    points = sorted(items(chart, "symbol"), key=lambda point: point["y"])  # 7, 6, 3 and 2.5, from the top
    assert [point["fill"] for point in points] == [palette.PAPER, palette.OURS, palette.OURS, palette.PAPER]
    assert any("1 of 6 runs" in text for text in texts(chart))
    split = chart_of(RUNS, paper=PAPER, x="size", y="gap", by="method")
    assert {"rga", "mine", "ours", "paper"} <= set(texts(split, "legend"))


def test_a_heat_map_writes_the_means():
    assert sorted(texts(views.heat_map(RUNS, "size", "method", "gap"), "mark")) == [
        "2.0",
        "3.5",
        "4.0",
        "8.0",
    ]
    with pytest.raises(ValueError, match="Did you mean 'gap'"):
        views.heat_map(RUNS, "size", "method", "gaps")


def test_a_replay_shows_only_the_past_on_still_axes():
    early, late = (views.replay(HISTORY, upto, events=["restart"]) for upto in (2, None))
    assert texts(early, "axis") == texts(late, "axis")
    assert (len(items(early, "rule")), len(items(late, "rule"))) == (2, 4)  # each restart, in both panels
    assert len(items(early, "line")) == 2 + 3 + 3  # the first best is infinite


def test_thinning_keeps_the_ends_and_a_spike():
    trace = pd.Series(np.zeros(10_000))
    trace[4321] = 5
    assert len(kept := thinned(trace)) <= 300 and {0, 4321, 9999} <= set(kept.index)


def test_convergence_draws_the_median_once_every_run_has_a_schedule():
    runs = [HISTORY.assign(best=HISTORY.best + extra) for extra in (0, 1, 10)]
    chart = views.convergence({"rga": runs, "none": HISTORY.assign(best=np.inf), "empty": pd.DataFrame()})
    ticks = {tick["text"]: tick["y"] for tick in items(chart, "text", "axis-label")}
    expected = [
        ticks["10"],
        (2 * ticks["10"] - ticks["12"]),
        (5 * ticks["10"] - 3 * ticks["12"]) / 2,
    ]  # 10, 8, 7
    assert [point["y"] for point in items(chart, "line")] == pytest.approx(expected, abs=1)


def test_objective_terms_are_weighted(plan, schedule):
    chart = views.objective_terms(plan.replace(waiting_weight=2.5), {"now": schedule})
    (makespan,), (waiting,) = (boxes(chart, palette.TERMS[term]) for term in ("makespan", "waiting"))
    assert waiting["width"] / makespan["width"] == pytest.approx(25 / 100)
    assert "125" in texts(chart, "mark")


def test_load_counts_work_and_setups_and_names_the_bottleneck(plan, schedule):
    assert views.load_table(plan, schedule).set_index("name")["load"].to_dict() == {"CV1": 0.3, "CC1": 0.75}
    assert {"30%", "75%, bottleneck"} <= set(texts(views.machine_load(plan, schedule)))
    assert "Nothing is scheduled." in texts(views.machine_load(plan, schedule.head(0)))
