"""An effect and its interval, with the plan as the unit of evidence."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from scc_kit.studies.statistics import DIGITS, SIGNIFICANCE, interval, rows_with, signed_ranks


@dataclass(frozen=True, repr=False, eq=False)
class Effect:
    """A mean over plans, and how sure it is. Make one with `saving`, `Effect.of` or `Effect.share`.

    Attributes:
        by_plan: The effect on each plan. With `over="seeds"`, on each seed of the one plan.
        low: The lower end of the mean's 95 % interval.
        high: Its upper end.
        unit: Such as "%" or "min".
        over: What the interval generalises over: "plans", "seeds", or "" for a fact without chance in it.
        counter_examples: The plans on which the effect is negative beyond the noise of the seeds.
    """

    by_plan: pd.Series
    low: float
    high: float
    unit: str = "%"
    over: str = "plans"
    counter_examples: int = 0

    @classmethod
    def of(cls, by_plan: pd.Series, unit: str = "%", exact: bool = False) -> "Effect":
        """The mean of any quantity, with Student's interval.

        Args:
            by_plan: A value for each plan, indexed by plan. Rows of one plan are averaged first.
            unit: The quantity's unit.
            exact: The values are facts about these very plans, such as proved optima, and the claim is
                about no others. The interval is then the mean itself.
        """
        if not isinstance(by_plan, pd.Series) or by_plan.index.names != ["plan"]:
            raise ValueError("The plan is the unit: give a Series indexed by plan, as groupby('plan') makes.")
        values = _finite(by_plan.astype(float)).groupby("plan", sort=False).mean().round(DIGITS)
        if exact:
            return cls(values, values.mean(), values.mean(), unit, "", int((values < 0).sum()))
        return cls(values, *interval(values), unit)

    @classmethod
    def share(cls, by_plan: pd.Series) -> "Effect":
        """The per cent of plans on which something is so, with Wilson's interval.

        Args:
            by_plan: True or False, once for each plan, indexed by plan.
        """
        from scipy.stats import binomtest

        if by_plan.dtype != bool or not by_plan.index.is_unique:
            raise ValueError("A share needs one True or False for each plan. Settle the seeds first.")
        ends = binomtest(int(by_plan.sum()), len(by_plan)).proportion_ci(method="wilson")
        return replace(cls.of(100.0 * by_plan, "% of plans"), low=100 * ends.low, high=100 * ends.high)

    @property
    def mean(self) -> float:
        return float(self.by_plan.mean())

    @property
    def plans(self) -> int:
        return 1 if self.over == "seeds" else len(self.by_plan)

    @property
    def wins(self) -> int:
        return int((self.by_plan > 0).sum())

    @property
    def losses(self) -> int:
        return int((self.by_plan < 0).sum())

    @property
    def ties(self) -> int:
        return len(self.by_plan) - self.wins - self.losses

    @property
    def p_value(self) -> float:
        """Of Wilcoxon's two-sided test against no effect."""
        return signed_ranks(self.by_plan.to_numpy())[0]

    def __repr__(self) -> str:
        mean, count = f"{figure(self.mean)} {self.unit}".strip(), len(self.by_plan)
        if not self.over:
            return mean
        ends = f" ({figure(self.low)} to {figure(self.high)})" if math.isfinite(self.low) else ""
        if self.unit == "% of plans":
            return f"{mean}{ends}; {self.wins} of {count}"
        where = f"{count} seeds of one plan" if self.over == "seeds" else f"{count} plan{'s' * (count > 1)}"
        return f"{mean}{ends}; above zero on {self.wins} and below on {self.losses} of {where}"


def figure(number: float) -> str:
    """A number to three digits, or to two decimals if it is small."""
    return f"{number:.0f}" if abs(number) >= 100 else f"{round(number, 2) + 0.0 or number + 0.0:.3g}"


def saving(
    table: pd.DataFrame,
    first: object,
    second: object,
    column: str = "setting",
    value: str = "objective",
    unit: str = "%",
    *,
    over: str = "plans",
    exact: bool = False,
) -> Effect:
    """How much lower `first` is than `second`. Seeds are averaged within a plan, and plans are paired.

    Args:
        table: A row for each run, with the columns `plan`, `column` and `value`.
        first: The label that a positive saving favours.
        second: The label that it is measured against.
        column: The column that holds the two labels.
        value: The column to compare. Lower is better.
        unit: "%" gives per cent of `second`. Any other text gives the plain difference, in that unit.
        over: "seeds" for a claim about one particular plan, which must be the table's only one.
        exact: The runs have no chance in them, so one seed can make a counter-example.
    """
    if over not in ("plans", "seeds"):
        raise ValueError(f"over must be 'plans' or 'seeds', not {over!r}.")
    sides = [rows_with(table, column, label) for label in (first, second)]
    if over == "seeds" and table.plan.nunique() > 1:
        raise ValueError("Seeds of several plans are not independent. Keep one plan, or pair by plan.")
    key = over.removesuffix("s")
    ours, theirs = (_finite(rows.set_index(key)[value]).groupby(key, sort=False) for rows in sides)
    if unpaired := set(ours.groups) ^ set(theirs.groups):
        raise ValueError(f"Only one of {first!r} and {second!r} ran on {key} {min(unpaired)}. Leave it out.")
    saved = (theirs.mean() - ours.mean()).reindex(theirs.mean().index).round(DIGITS)
    scaled = _finite((100 * saved / theirs.mean().abs()).where(saved != 0, 0.0)) if unit == "%" else saved
    # A loss is clear if Welch's interval excludes zero even after allowing for the number of plans tried.
    from scipy.stats import t

    noise = t.ppf(1 - SIGNIFICANCE / 2 / len(saved), np.minimum(ours.size(), theirs.size()) - 1)
    noise = noise * np.sqrt(ours.var() / ours.size() + theirs.var() / theirs.size())
    clear = int((saved + (0 if exact else noise) < 0).sum())
    return Effect(scaled, *interval(scaled), unit, over, clear)


def _finite(values: pd.Series) -> pd.Series:
    if values.empty:
        raise ValueError("There are no values to measure.")
    if (bad := ~np.isfinite(values)).any():
        raise ValueError(
            f"{values.index.name} {values.index[bad][0]} has no finite value, as when a run finds no "
            "schedule. Count such runs with Effect.share, and measure the others."
        )
    return values
