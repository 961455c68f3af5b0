"""Turns a tidy table of runs into the means and spreads that the study charts draw."""

from typing import Any, Literal

import numpy as np
import pandas as pd

from scc_kit.core.errors import nearest

Spread = Literal["interval", "range", "sd"]
SPREAD_WORDS = {
    "interval": "its 95 % confidence interval",
    "range": "the range of the runs",
    "sd": "one standard deviation either side",
}


def require_columns(frame: pd.DataFrame, *columns: str | None) -> None:
    known = [str(column) for column in frame.columns]
    for column in columns:
        if column is not None and column not in frame:
            raise ValueError(
                f"The table has no column '{column}'.{nearest(column, known)} It has: {', '.join(known)}."
            )


def label(value: Any) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def levels(column: pd.Series) -> list[str]:
    """A column's values in the order to draw them: numbers and categories sorted, the rest as they come."""
    values = column.dropna().drop_duplicates()
    ordered = pd.api.types.is_numeric_dtype(column) or isinstance(column.dtype, pd.CategoricalDtype)
    return [label(value) for value in (values.sort_values() if ordered else values)]


def summarise(runs: pd.DataFrame, x: str, y: str, by: str | None, spread: Spread) -> list[dict[str, Any]]:
    """A row for each x and series: mean, low, high, and the counts of runs with and without a value."""
    from scipy.special import stdtrit  # slow to import, and a Gantt chart does not need it

    require_columns(runs, x, y, by)
    if spread not in SPREAD_WORDS:
        raise ValueError(f"spread must be one of {', '.join(SPREAD_WORDS)}, not '{spread}'.")
    rows = []
    keys = [runs[x], runs[by or x]]
    for (place, series), column in runs[y].groupby(keys, sort=False, observed=True):
        values = column.to_numpy(float, na_value=np.nan)
        values = values[np.isfinite(values)]
        count = len(values)
        mean = low = high = float(values.mean()) if count else np.nan
        if count > 1 and spread == "range":
            low, high = float(values.min()), float(values.max())
        elif count > 1:
            factor = 1.0 if spread == "sd" else stdtrit(count - 1, 0.975) / np.sqrt(count)
            half = float(factor * values.std(ddof=1))
            low, high = mean - half, mean + half
        row = {"at": place, "series": label(series) if by else "ours", "mean": mean, "low": low, "high": high}
        rows.append(row | {"runs": count, "failed": len(column) - count})
    return rows


def spread_note(rows: list[dict[str, Any]], spread: Spread) -> str:
    """Says what the marks stand for, and how many runs they leave out."""
    counts = sorted({row["runs"] for row in rows if row["runs"]})
    note = ""
    if counts and counts[-1] > 1:
        many = f"{counts[0]} to {counts[-1]}" if len(counts) > 1 else counts[0]
        note = f"Mean of {many} runs, with {SPREAD_WORDS[spread]}."
    if failed := sum(row["failed"] for row in rows):
        note += (
            f" Left out for lack of a value: {failed} of {failed + sum(row['runs'] for row in rows)} runs."
        )
    return note.strip()
