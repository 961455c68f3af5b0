"""The rules of evidence: effects by plan, and the verdicts that follow from their intervals."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from scc_kit import views
from scc_kit.studies import Claim, Effect, paired, saving, verdicts
from scc_kit.views.render import picture, spec_of


def runs(savings, noise=(0,)):
    """On each plan, a is lower than b by its saving. The seeds add their noise to a."""
    return pd.DataFrame(
        {"plan": f"p{plan}", "setting": setting, "seed": seed, "objective": value}
        for plan, saved in enumerate(savings)
        for seed, luck in enumerate(noise)
        for setting, value in (("a", 100 - saved + luck), ("b", 100))
    )


def effect(mean, half, plans=12):
    """An effect whose interval is mean ± half."""
    pattern = np.resize([1.0, -1.0], plans)
    return saving(
        runs(mean + pattern * half / stats.ttest_1samp(pattern, 0).confidence_interval().high), "a", "b"
    )


@settings(derandomize=True, deadline=None, max_examples=20)
@given(st.lists(st.integers(-9, 9), min_size=3, max_size=15, unique=True), st.integers(1, 3))
def test_the_interval_is_scipys_over_plans_however_many_seeds_there_are(savings, pairs):
    table = runs(savings, [1, -1] * pairs).sample(frac=1, random_state=0)
    found = saving(table, "a", "b")
    assert (found.low, found.high) == pytest.approx(stats.ttest_1samp(savings, 0).confidence_interval())
    assert (found.plans, found.wins) == (len(savings), sum(saved > 0 for saved in savings))
    assert saving(table, "b", "a", unit="min").high == pytest.approx(-found.low)


@pytest.mark.parametrize(
    ("mean", "half", "claim", "verdict"),
    [
        (5, 1, {}, "holds"),
        (1, 2, {}, "inconclusive"),
        (-1, 2, {}, "inconclusive"),
        (-3, 2, {}, "does not hold"),
        (5, 1, {"paper": 5.5}, "holds"),
        (9, 1, {"paper": 5}, "holds"),
        (2, 1, {"paper": 5}, "holds in part"),
        (0, 1, {"paper": 5}, "does not hold"),
        (2, 4, {"paper": 5}, "inconclusive"),
        (0, 1, {"paper": 16, "room": 3}, "cannot be tested"),
        (0, 1, {"paper": 16, "room": 20}, "does not hold"),
        (0, 1, {"between": (-2, 2)}, "holds"),
        (2, 1, {"between": (-2, 2)}, "inconclusive"),
        (4, 1, {"between": (-math.inf, 2)}, "does not hold"),
    ],
)
def test_the_interval_decides_and_never_the_sign(mean, half, claim, verdict):
    assert Claim("", effect(mean, half), **claim).verdict == verdict


def test_few_plans_settle_nothing_but_a_fact_needs_no_sample():
    assert Claim("", effect(5, 1, plans=10)).verdict == "inconclusive"
    optimum = pd.Series({"the paper's example": 4.0}).rename_axis("plan")
    assert Claim("", Effect.of(optimum, exact=True)).verdict == "holds"
    assert Claim("", Effect.of(optimum)).verdict == "inconclusive"


def test_a_verdict_that_turns_depends_on_the_reading():
    turning = Claim("", {"each gene": effect(5, 1), "each child": effect(-5, 1)})
    assert turning.verdict == "depends on the reading"
    assert "each child: -5 % (-6 to -4)" in turning.evidence
    assert Claim("", {"each gene": effect(5, 1), "each child": effect(3, 1)}).verdict == "holds"


def test_every_plan_falls_to_a_clear_counter_example_and_not_to_noise():
    savings = [9] * 11 + [-3]
    quiet, noisy = (saving(runs(savings, size * np.resize([1, -1], 10)), "a", "b") for size in (0.1, 5))
    assert Claim("", quiet).verdict == "holds"
    assert Claim("", quiet, every=True).verdict == "does not hold"
    assert Claim("", noisy, every=True).verdict == "holds in part"
    assert saving(runs(savings), "a", "b").counter_examples == 0
    assert saving(runs(savings), "a", "b", exact=True).counter_examples == 1


def test_equal_methods_are_seldom_told_apart():
    rng = np.random.default_rng(0)
    effects = [Effect.of(pd.Series(rng.normal(size=12)).rename_axis("plan")) for _ in range(300)]
    assert 0.02 < np.mean([Claim("", found).verdict != "inconclusive" for found in effects]) < 0.09


def test_a_share_has_wilsons_interval():
    found = Effect.share(pd.Series([True] * 13 + [False] * 7).rename_axis("plan"))
    assert (found.mean, found.low, found.high) == pytest.approx((65, 43.29, 81.88), abs=0.01)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Claim("", True), "a sign is no evidence"),
        (lambda: Effect.of(runs([1, 2]).objective), "indexed by plan"),
        (lambda: saving(runs([1, 2]), "a", "b", over="seeds"), "not independent"),
        (lambda: saving(runs([1, 2]).iloc[1:], "a", "b"), "ran on plan p0"),
        (lambda: saving(runs([1, -math.inf]), "a", "b"), "plan p1 has no finite value"),
        (lambda: saving(runs([1, 2]), "a", "c"), "No row has setting 'c'"),
    ],
)
def test_evidence_that_would_mislead_is_refused(make, words):
    with pytest.raises((TypeError, ValueError), match=words):
        make()


def test_pairing_by_seed_over_several_plans_is_no_accident():
    table = runs([1, 2, 3, 4, 5, 6], [0, 0.1, 0.2])
    with pytest.warns(UserWarning, match="18 pairs come from only 6 plans"):
        assert paired(table, "a", "b").p_value < 0.001
    assert paired(table, "a", "b", on="plan").p_value == 2 / 64


def test_many_tied_pairs_get_the_normal_approximation_on_any_scipy():
    # 14 wins and 4 losses of one size: every rank is 9.5, and the sum of 18 signs has variance 18.
    found = paired(runs([1] * 14 + [-1] * 4 + [0] * 2), "a", "b", on="plan")
    assert found.p_value == pytest.approx(2 * stats.norm.sf(10 / math.sqrt(18)))


def test_the_table_and_the_chart_show_every_claim():
    claims = [
        Claim("Faster", {"once": effect(5, 1), "twice": effect(0, 1)}, paper=4),
        Claim("Close", effect(0, 1), between=(-math.inf, 2)),
        Claim("Secret", None, note="The data are not given."),
    ]
    found = [verdict for *_, verdict in verdicts(claims)]
    assert found == ["depends on the reading", "holds", "cannot be tested"]
    spec = spec_of(views.claims_chart(claims))
    assert [verdict in str(row) for verdict, row in zip(found, spec["vconcat"], strict=True)] == [True] * 3
    assert picture(spec)[0]["image/png"]
