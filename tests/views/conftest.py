import pandas as pd
import pytest

from scc_kit import Plan


@pytest.fixture
def plan():
    return Plan(
        machines=[{"machine": "CV1", "stage": "CV"}, {"machine": "CC1", "stage": "CC"}],
        routes=[
            {"route": "r", "step": 1, "stage": "CV", "time": 10},
            {"route": "r", "step": 2, "stage": "CC", "time": 20},
        ],
        charges=[{"charge": c, "cast": k, "route": "r"} for c, k in [("A", "K1"), ("B", "K1"), ("C", "K2")]],
        casts=[{"cast": "K1"}, {"cast": "K2", "setup": 15}],
        transport=[{"from": "CV", "to": "CC", "time": 5}],
    )


@pytest.fixture
def schedule():
    """B waits from 25 to 35, and the setup runs from 55 to 70."""
    rows = [("A", 1, "CV1", 0, 10), ("A", 2, "CC1", 15, 35), ("B", 1, "CV1", 10, 20), ("B", 2, "CC1", 35, 55)]
    rows += [("C", 1, "CV1", 65, 75), ("C", 2, "CC1", 80, 100)]
    return pd.DataFrame(rows, columns=["charge", "step", "machine", "start", "end"])
