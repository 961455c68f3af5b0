"""Intervals and paired tests for a study's table."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

DIGITS = 9  # differences that round to nothing are ties
SIGNIFICANCE = 0.05
MOST_ENUMERATED = 13  # pairs, for which every choice of signs is tried
MOST_TABULATED = 50  # pairs without ties, for which SciPy has the exact distribution


def interval(values: ArrayLike, confidence: float = 0.95) -> tuple[float, float]:
    """Student's t interval for the mean. It is NaN for fewer than two values, or if one is not finite.

    Args:
        values: Independent measurements.
        confidence: The share of such intervals that hold the true mean.
    """
    from scipy import stats

    if not 0 < confidence < 1:
        raise ValueError(f"confidence must be between 0 and 1, not {confidence!r}.")
    values = np.asarray(values, dtype=float)
    if len(values) < 2 or not np.isfinite(values).all():
        return math.nan, math.nan
    half = stats.t.ppf((1 + confidence) / 2, len(values) - 1) * values.std(ddof=1) / math.sqrt(len(values))
    return float(values.mean() - half), float(values.mean() + half)


def summarise(
    table: pd.DataFrame,
    by: str | Sequence[str] = "setting",
    value: str = "objective",
    confidence: float = 0.95,
) -> pd.DataFrame:
    """For each group, in order of appearance: runs, mean, its interval (low, high), std, min and max.

    Args:
        table: A row for each run. For an interval over plans, average each plan's seeds first.
        by: The column or columns that name a group.
        value: The column to summarise.
        confidence: Of the interval.
    """
    columns = [by] if isinstance(by, str) else list(by)
    rows = []
    for labels, group in table.dropna(subset=value).groupby(columns, sort=False, observed=True):
        values = group[value].astype(float)
        low, high = interval(values, confidence)
        spread = values.std() if math.isfinite(low) else math.nan
        rows.append((*labels, len(values), values.mean(), low, high, spread, values.min(), values.max()))
    return pd.DataFrame(rows, columns=[*columns, "runs", "mean", "low", "high", "std", "min", "max"])


def excess(table: pd.DataFrame, over: str | None = None, value: str = "objective") -> pd.Series:
    """How far each run is above a base, in per cent.

    Args:
        table: A row for each run.
        over: The column of the base, such as "bound". Without it, the best value on the same plan.
        value: The column to measure.
    """
    base = table[over] if over else table.groupby("plan")[value].transform("min")
    return (100 * (table[value] / base - 1)).mask((table[value] == 0) & (base == 0), 0.0)


@dataclass(frozen=True, repr=False)
class Comparison:
    """`first` against `second`, pair by pair. Lower is better: a negative difference favours `first`.

    Attributes:
        first: The label of one side.
        second: The label of the other.
        wins: Pairs in which `first` is lower.
        ties: Pairs that are equal.
        losses: Pairs in which `first` is higher.
        difference: The mean of first minus second.
        low: The lower end of its 95 % interval.
        high: The upper end.
        percent: The difference in per cent of second's mean.
        test: The test's name.
        p_value: Two-sided.
        better: `first` is lower, and `p_value` is below 0.05.
        worse: `first` is higher, and `p_value` is below 0.05.
    """

    first: object
    second: object
    wins: int
    ties: int
    losses: int
    difference: float
    low: float
    high: float
    percent: float
    test: str
    p_value: float
    better: bool
    worse: bool

    @property
    def pairs(self) -> int:
        return self.wins + self.ties + self.losses

    def __repr__(self) -> str:
        percent = f" ({self.percent:+.2f}%)" if math.isfinite(self.percent) else ""
        p_value = "p < 0.001" if self.p_value < 0.001 else f"p = {self.p_value:.2g}"
        return (
            f"{self.first} against {self.second}: {self.wins} better, {self.ties} equal, "
            f"{self.losses} worse; mean difference {self.difference:+.4g}{percent}; {self.test} {p_value}"
        )


def rows_with(table: pd.DataFrame, column: str, label: object) -> pd.DataFrame:
    if (rows := table[table[column] == label]).empty:
        known = "; ".join(map(str, table[column].unique()))
        raise ValueError(f"No row has {column} {label!r}. The table has: {known}.")
    return rows


def paired(
    table: pd.DataFrame,
    first: object,
    second: object,
    column: str = "setting",
    value: str = "objective",
    on: str | Sequence[str] | None = None,
    test: Literal["wilcoxon", "t"] = "wilcoxon",
) -> Comparison:
    """Tests two settings against each other, pair by pair. For a claim's verdict, use `saving`.

    Args:
        table: A row for each run. A run without a schedule loses its pair.
        first: The label of one side.
        second: The label of the other.
        column: The column that holds the two labels.
        value: The column to compare. Lower is better.
        on: The columns that make a pair; rows that share them are averaged first. "plan" asks about plans
            in general. Left out, it pairs by plan and seed, and warns if that counts a plan several times.
        test: Wilcoxon's signed-rank test, or the paired t-test.
    """
    if test not in ("wilcoxon", "t"):
        raise ValueError(f"test must be 'wilcoxon' or 't', not {test!r}.")
    keys = ["plan", "seed"] if on is None else [on] if isinstance(on, str) else list(on)
    sides = [rows_with(table, column, label).groupby(keys)[value].mean() for label in (first, second)]
    both = pd.concat(sides, axis=1, keys=["first", "second"]).dropna()
    if both.empty:
        raise ValueError(f"{first!r} and {second!r} share no {' and '.join(keys)}, so they cannot be paired.")
    if on is None and 1 < (plans := len(both.index.unique("plan"))) < len(both):
        advice = "Give on='plan' for a claim about plans, or on=['plan', 'seed'] for these runs alone."
        warnings.warn(f"These {len(both)} pairs come from only {plans} plans. {advice}", stacklevel=2)
    differences = (both["first"] - both["second"]).fillna(0.0).round(DIGITS).to_numpy(dtype=float)
    p_value, leaning = signed_ranks(differences) if test == "wilcoxon" else _t_test(differences)
    mean, base = sum(differences.tolist()) / len(differences), float(both["second"].mean())
    return Comparison(
        first,
        second,
        int((differences < 0).sum()),
        int((differences == 0).sum()),
        int((differences > 0).sum()),
        mean,
        *interval(differences),
        100 * mean / base if base else math.nan,
        "Wilcoxon" if test == "wilcoxon" else "t-test",
        p_value,
        better=p_value < SIGNIFICANCE and leaning < 0,
        worse=p_value < SIGNIFICANCE and leaning > 0,
    )


def signed_ranks(differences: np.ndarray) -> tuple[float, float]:
    """Wilcoxon's two-sided p-value, and the sum of the signed ranks. Ties between the sides are left out."""
    from scipy import stats

    unequal = differences[differences != 0]
    if len(differences) < 2 or not len(unequal):
        return 1.0, 0.0
    ranks = np.sign(unequal) * stats.rankdata(abs(unequal))
    if len(ranks) <= MOST_ENUMERATED:
        sums = np.array(list(product((-1, 1), repeat=len(ranks)))) @ ranks
        return float((abs(sums) >= abs(ranks.sum())).mean()), float(ranks.sum())
    # SciPy's own choice of method differs between its versions where ranks are tied.
    untied = len(ranks) == len(set(abs(ranks))) <= MOST_TABULATED
    found = stats.wilcoxon(ranks, method="exact" if untied else "approx", correction=False)
    return float(found.pvalue), float(ranks.sum())


def _t_test(differences: np.ndarray) -> tuple[float, float]:
    from scipy import stats

    if len(differences) < 2 or not differences.any():
        return 1.0, 0.0
    if not np.isfinite(differences).all():
        raise ValueError("A t-test cannot take a run without a schedule. Use test='wilcoxon'.")
    p_value = float(stats.ttest_1samp(differences, 0.0).pvalue) if np.ptp(differences) else 0.0
    return p_value, float(differences.mean())
