"""Convergence traces: a run's history, thinned to fit in one cell of a study's table."""

import json

import numpy as np
import pandas as pd


def thinned(history: pd.DataFrame, points: int) -> str:
    """Evenly spaced rows, the first and last among them. Clock times would differ from run to run."""
    numbers = history.select_dtypes("number").drop(columns="seconds", errors="ignore")
    kept = numbers.iloc[np.unique(np.linspace(len(numbers) - 1, 0, points).round().astype(int))]
    columns = {name: values.tolist() for name, values in kept.round(3).items()}
    return json.dumps(columns, separators=(",", ":"))


def traces(table: pd.DataFrame) -> pd.DataFrame:
    """A study's traces, a row a point, with iteration, evaluations, best and the method's own."""
    if "trace" not in table:
        raise ValueError("This table has no traces. Give the study trace=30, say, to keep 30 points a run.")
    points = []
    for run in table.dropna(subset="trace").to_dict("records"):
        columns = json.loads(run.pop("trace"))
        points += [
            run | dict(zip(columns, point, strict=True)) for point in zip(*columns.values(), strict=True)
        ]
    return pd.DataFrame(points)
