"""The stored tables cannot drift from the code: the cheapest runs of each study are run again."""

import json
import math
import re

import pandas as pd
import pytest

from scc_kit.studies import all_studies, provenance, run_study, stored
from scc_kit.studies.store import RESULTS, parameters
from scc_kit.studies.study import KEYS

STUDIES = all_studies()
SAMPLE_SECONDS = 0.3  # of stored CPU time a study; the cheapest run is rerun whatever it costs
SAMPLE_RUNS = 4
CLOCK_COLUMN = re.compile("seconds|runtime|_ms$")


def as_stored(name):
    return STUDIES[name].at_full_scale() if provenance(name)["full"] else STUDIES[name]


def sample(table):
    """The cheapest run of each setting, cheapest first. A run with a time limit is the last resort."""
    runs = table.groupby(KEYS).agg(cpu=("cpu_seconds", "sum"), limited=("time_limited", "any")).reset_index()
    if "status" in table:
        runs = runs.merge(table.loc[table.status != "refused", KEYS].drop_duplicates())
    runs = runs.sort_values(["limited", "cpu"], kind="stable").drop_duplicates("setting").head(SAMPLE_RUNS)
    return runs.head(max(1, (runs.cpu.cumsum() <= SAMPLE_SECONDS).sum()))


def differences(old, new):
    if old["time_limited"]:  # how far it got depends on the machine, but no bound may pass a schedule
        pairs = [(old.get("bound"), new.get("objective")), (new.get("bound"), old.get("objective"))]
        return [
            f"bound {b} > objective {o}"
            for b, o in pairs
            if None not in (b, o) and b > o + 1e-4 * abs(o) + 1e-4
        ]
    columns = [column for column in old | new if not CLOCK_COLUMN.search(column)]
    return [f"{c}: {old.get(c)} is now {new.get(c)}" for c in columns if not same(c, old.get(c), new.get(c))]


def same(column, old, new):
    if pd.isna(old) or pd.isna(new):
        return all(pd.isna(value) or value == "" for value in (old, new))
    if column == "trace":
        old, new = json.loads(old), json.loads(new)
        return old == {name: pytest.approx(values, abs=2e-3, nan_ok=True) for name, values in new.items()}
    try:
        return math.isclose(float(old), float(new), rel_tol=1e-6, abs_tol=1e-6)
    except ValueError:
        return str(old) == str(new)


def test_drift_is_noticed_but_rounding_is_not():
    row = {"objective": 100.0, "bound": 90.0, "status": "feasible", "cpu_seconds": 1, "time_limited": False}
    assert not differences(row, row | {"objective": 100 + 1e-9, "cpu_seconds": 2})
    assert differences(row, row | {"objective": 100.01})
    assert differences(row, row | {"status": "optimal"})
    limited = row | {"time_limited": True}
    assert not differences(limited, limited | {"objective": 120})
    assert differences(limited, limited | {"objective": 89})


def test_every_stored_table_belongs_to_a_study():
    assert {path.stem for path in RESULTS.glob("*.csv")} <= set(STUDIES)


@pytest.mark.parametrize("name", STUDIES)
def test_the_stored_table_is_the_declared_study(name):
    study, record = as_stored(name), provenance(name)
    assert {key: record[key] for key in ("plans", "settings", "seeds")} == parameters(study)
    assert set(stored(name)[KEYS].itertuples(index=False, name=None)) == set(study.tasks())


@pytest.mark.parametrize("name", STUDIES)
def test_stored_rows_come_out_again(name):
    study, table = as_stored(name), stored(name)
    for run in sample(table).itertuples():
        old = table[(table.plan == run.plan) & (table.setting == run.setting) & (table.seed == run.seed)]
        shorter = {"time_limit": 2} if (study.settings[run.setting].get("time_limit") or 0) > 2 else {}
        new = run_study(study, plans=[run.plan], settings=[run.setting], seeds=[run.seed], **shorter)
        for old_row, new_row in zip(old.to_dict("records"), new.to_dict("records"), strict=True):
            assert not differences(old_row, new_row), f"{run.plan}, {run.setting}: scc-kit reproduce {name}"
