"""Intervals and paired tests for a study's table."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, Literal

import numpy as np
import pandas as pd

DIGITS = 9  # differences that round to nothing are ties
SIGNIFICANCE = 0.05
MOST_ENUMERATED = 13  # pairs; SciPy also tries every choice of signs up to here, but takes seconds


def interval(values: Any, confidence: float = 0.95) -> tuple[float, float]:
    """Student's t interval for the mean. It is NaN for fewer than two values, or if one is not finite."""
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
    """For each group, in order of appearance: runs, mean, its interval (low, high), std, min and max."""
    columns = [by] if isinstance(by, str) else list(by)
    rows = []
    for labels, group in table.dropna(subset=value).groupby(columns, sort=False, observed=True):
        values = group[value].astype(float)
        low, high = interval(values, confidence)
        spread = values.std() if math.isfinite(low) else math.nan
        rows.append((*labels, len(values), values.mean(), low, high, spread, values.min(), values.max()))
    return pd.DataFrame(rows, columns=[*columns, "runs", "mean", "low", "high", "std", "min", "max"])


def excess(table: pd.DataFrame, over: str | None = None, value: str = "objective") -> pd.Series:
    """Per cent above the column `over`, or else above the best value on the same plan."""
    base = table[over] if over else table.groupby("plan")[value].transform("min")
    return (100 * (table[value] / base - 1)).mask((table[value] == 0) & (base == 0), 0.0)


@dataclass(frozen=True, repr=False)
class Comparison:
    """`first` against `second`, pair by pair. Lower is better: a negative difference favours `first`."""

    first: Any
    second: Any
    wins: int
    ties: int
    losses: int
    difference: float  # the mean of first - second
    low: float  # its 95 % interval
    high: float
    percent: float  # the mean difference, in per cent of second's mean
    test: str
    p_value: float  # two-sided
    better: bool  # first is lower, and p_value is below 0.05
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


def paired(
    table: pd.DataFrame,
    first: Any,
    second: Any,
    column: str = "setting",
    value: str = "objective",
    on: str | Sequence[str] = ("plan", "seed"),
    test: Literal["wilcoxon", "t"] = "wilcoxon",
) -> Comparison:
    """Compares the rows where `column` is `first` with those where it is `second`, paired by `on`.

    Rows that share `on` are averaged first: `on="plan"` asks about plans in general, not about these runs.
    A run without a schedule loses its pair.
    """
    if test not in ("wilcoxon", "t"):
        raise ValueError(f"test must be 'wilcoxon' or 't', not {test!r}.")
    keys, sides = [on] if isinstance(on, str) else list(on), []
    for label in (first, second):
        if (rows := table[table[column] == label]).empty:
            known = "; ".join(map(str, table[column].unique()))
            raise ValueError(f"No row has {column} {label!r}. The table has: {known}.")
        sides.append(rows.groupby(keys)[value].mean())
    both = pd.concat(sides, axis=1, keys=["first", "second"]).dropna()
    if both.empty:
        raise ValueError(f"{first!r} and {second!r} share no {' and '.join(keys)}, so they cannot be paired.")
    differences = (both["first"] - both["second"]).fillna(0.0).round(DIGITS).to_numpy(dtype=float)
    p_value, leaning = _test(differences, test)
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


def _test(differences: np.ndarray, test: str) -> tuple[float, float]:
    """The p-value, and a number with the sign of the effect that was tested."""
    from scipy import stats

    if len(differences) < 2 or not differences.any():
        return 1.0, 0.0
    if test == "wilcoxon":
        unequal = differences[differences != 0]
        ranks = np.sign(unequal) * stats.rankdata(abs(unequal))
        if len(ranks) > MOST_ENUMERATED:
            return float(stats.wilcoxon(ranks).pvalue), float(ranks.sum())
        sums = np.array(list(product((-1, 1), repeat=len(ranks)))) @ ranks
        return float((abs(sums) >= abs(ranks.sum())).mean()), float(ranks.sum())
    if not np.isfinite(differences).all():
        raise ValueError("A t-test cannot take a run without a schedule. Use test='wilcoxon'.")
    p_value = float(stats.ttest_1samp(differences, 0.0).pvalue) if np.ptp(differences) else 0.0
    return p_value, float(differences.mean())
