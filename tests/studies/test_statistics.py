import math

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from scc_kit.studies import excess, interval, paired, summarise, traces, verdicts
from scc_kit.studies.trace import thinned

pytestmark = pytest.mark.filterwarnings("error")


def table_of(**sides):
    return pd.DataFrame(
        {"plan": "p", "seed": seed, "setting": name, "objective": value}
        for name, values in sides.items()
        for seed, value in enumerate(values)
    )


def test_interval_matches_the_t_table():
    half = 4.302653 / math.sqrt(3)
    assert interval([1, 2, 3]) == pytest.approx((2 - half, 2 + half))
    assert interval([4, 4]) == (4, 4)
    assert math.isnan(interval([4])[0])


def test_six_wins_of_six_are_significant():
    found = paired(table_of(a=[1, 2, 3, 4, 5, 6], b=[2, 4, 6, 8, 10, math.inf]), "a", "b")
    assert (found.wins, found.better, found.worse, found.p_value) == (6, True, False, pytest.approx(2 / 64))


def test_t_test_matches_scipy_whatever_the_row_order():
    a, b = [3, 5, 4, 9], [4, 9, 5, 9.5]
    found = paired(table_of(a=a, b=b).sample(frac=1, random_state=0), "a", "b", test="t")
    assert found.p_value == pytest.approx(stats.ttest_rel(a, b).pvalue)
    assert found.percent == pytest.approx(100 * (21 / 27.5 - 1))


@pytest.mark.parametrize("test", ["wilcoxon", "t"])
@settings(derandomize=True, deadline=None, max_examples=15)
@given(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 2)), min_size=1, max_size=5))
def test_comparisons_are_symmetric_and_safe_on_ties(test, pairs):
    a, b = zip(*pairs, strict=True)
    table = table_of(a=a, b=b)
    there, back = paired(table, "a", "b", test=test), paired(table, "b", "a", test=test)
    assert (there.wins, there.better, there.p_value) == (back.losses, back.worse, pytest.approx(back.p_value))
    assert paired(table, "a", "a", test=test).p_value == 1


def test_summaries_keep_their_order_and_show_failed_runs():
    table = table_of(b=[10, 30], a=[20, math.inf])
    assert summarise(table)[["setting", "runs", "mean"]].values.tolist() == [["b", 2, 20], ["a", 2, math.inf]]
    assert excess(table).tolist() == [0, 200, 100, math.inf]


def test_traces_keep_both_ends():
    history = pd.DataFrame({"iteration": range(101), "seconds": 0.5, "best": range(200, 99, -1)})
    points = traces(pd.DataFrame([{"seed": 7, "trace": thinned(history, 3)}]))
    assert points.values.tolist() == [[7, 0, 200], [7, 50, 150], [7, 100, 100]]


def test_verdicts_follow_the_findings_and_show_in_full():
    findings = [True, pd.Series([True, False]), [False], None]
    table = verdicts(("<b>" + "long " * 50, 1.5, finding) for finding in findings)
    assert list(table.to_frame().verdict) == ["holds", "holds in part", "does not hold", "cannot be tested"]
    assert "&lt;b&gt;" + "long " * 50 in table._repr_html_()
    with pytest.raises(TypeError, match="finding"):
        verdicts([("claim", "evidence", 0.03)])


@pytest.mark.parametrize("differences", [[1, 1, -1, 2, 2, 3], [1, -1], [-3, -1, 2, -4, -5]])
def test_few_pairs_get_scipys_exact_p_value(differences):
    rows = [(plan, "a", 10 + change) for plan, change in enumerate(differences)]
    rows += [(plan, "b", 10) for plan in range(len(differences))]
    found = paired(pd.DataFrame(rows, columns=["plan", "setting", "objective"]), "a", "b", on="plan")
    assert found.p_value == pytest.approx(stats.wilcoxon(differences).pvalue)
