import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import scc_kit as scc
from scc_kit.core.errors import UnsupportedPlan
from scc_kit.studies import (
    Study,
    catalogue,
    grid,
    provenance,
    reported,
    reproduce,
    run_study,
    runner,
    store,
    stored,
    traces,
)


def draw(plan, seed, scale, **_):
    return {"objective": scale * np.random.default_rng(seed).random(), "charges": np.int64(len(plan.charge))}


def toy(**changes):
    # Sent to workers by value, since they cannot import a test module.
    def run(plan, seed, scale, **_):
        return {"objective": scale * np.random.default_rng(seed).random(), "charges": len(plan.charge)}

    plans = ["dedicated-small", "order-small"]
    return replace(Study("toy", plans, grid(scale=[1, 10], note="NA"), range(3), run=run), **changes)


def results(table):
    return table.drop(columns="cpu_seconds")


def test_one_tidy_row_a_run():
    table = run_study(toy())
    assert list(table) == [
        "plan",
        "setting",
        "seed",
        "scale",
        "note",
        "objective",
        "charges",
        "cpu_seconds",
        "time_limited",
    ]
    assert list(table.setting[:6]) == ["scale=1"] * 3 + ["scale=10"] * 3
    assert table.objective[4] == 10 * np.random.default_rng(1).random()
    assert len(table) == 12
    assert not table.time_limited.any()


def test_a_plain_method_call_gives_its_result_and_its_trace():
    plan, setting = scc.load("dedicated-small"), {"method": "rga", "generations": 4}
    settings = {"by name": setting, "own": setting | {"method": scc.METHODS["rga"]}}
    study = Study("rga", {"p": plan}, settings, [3], measure=lambda _, result: result.terms, trace=2)
    table, result = run_study(study), scc.solve(plan, seed=3, **setting)
    expected = [result.objective, result.evaluations, result.terms["waiting"]]
    assert table[["objective", "evaluations", "waiting"]].values.tolist() == [expected] * 2
    assert traces(table).best.iloc[-1] == result.objective


def test_reduced_and_kept_runs():
    table = run_study(toy(), plans=1, settings=["scale=10"], seeds=2, time_limit=5)
    assert table[["plan", "scale", "seed"]].values.tolist() == [
        ["dedicated-small", 10, seed] for seed in (0, 1)
    ]
    assert table.time_limited.all()
    assert len(run_study(toy(keep=lambda plan, setting, seed: setting == "scale=1" or seed == 0))) == 8
    with pytest.raises(ValueError, match="Did you mean 'order-small'"):
        run_study(toy(), plans=["order-smal"])


def test_two_workers_give_the_same_table(monkeypatch):
    monkeypatch.setattr(runner.joblib, "cpu_count", lambda: 2)
    assert results(run_study(toy(), jobs=2)).equals(results(run_study(toy())))


def test_a_dask_cluster_gives_the_same_table():
    distributed = pytest.importorskip("distributed")
    local = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
    }
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        table = run_study(toy(), cluster=cluster.scheduler_address)
    assert results(table).equals(results(run_study(toy())))


def test_workers_respect_the_cpu_limit(monkeypatch):
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")  # read where joblib reads a container's limit
    assert (runner.worker_count(None), runner.worker_count(64)) == (1, 1)
    with pytest.raises(ValueError, match="jobs must be"):
        runner.worker_count(0)


def test_an_interrupted_study_carries_on(tmp_path):
    calls, path = [], tmp_path / "toy.partial.jsonl"

    def run(plan, seed, **setting):
        calls.append(seed)
        if len(calls) == 6:
            raise KeyboardInterrupt
        return draw(plan, seed, **setting)

    with pytest.raises(KeyboardInterrupt):
        run_study(toy(run=run), resume=path)
    path.write_text(path.read_text()[:-9])  # the fifth run was only half written
    assert results(run_study(toy(run=run), resume=path)).equals(results(run_study(toy())))
    assert len(calls) == 6 + 8
    run_study(toy(run=run), resume=path)
    assert len(calls) == 6 + 8
    changed = run_study(toy(run=run), resume=path, scale=0)
    assert not changed.objective.any()


def test_a_refusal_is_a_row_and_a_failure_names_its_run():
    def refuse(plan, seed, **_):
        raise UnsupportedPlan("No cranes.")

    assert set(run_study(toy(run=refuse)).objective) == {math.inf}
    with pytest.raises(ZeroDivisionError, match="plan 'dedicated-small', setting 'scale=1', seed 0"):
        run_study(toy(run=lambda plan, seed, **_: 1 / seed))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"name": "../x"}, "name"),
        ({"seeds": 5}, "seeds"),
        ({"seeds": []}, "nothing to run"),
        ({"settings": {"method": "rga"}}, "maps labels"),
        ({"settings": {"a": {"seed": 1}}}, "cannot set 'seed'"),
        ({"plans": "order-small"}, "labels"),
    ],
)
def test_a_bad_study_is_refused(change, message):
    with pytest.raises((TypeError, ValueError), match=message):
        toy(**change)


def test_reproduce_writes_the_table_and_its_record(tmp_path, monkeypatch):
    study = toy(full={"seeds": range(5)})
    monkeypatch.setattr(store, "RESULTS", tmp_path / "results")
    monkeypatch.setattr(
        catalogue, "chapter_studies", lambda chapter: {"toy": study} if chapter == "methods" else {}
    )
    with pytest.raises(FileNotFoundError, match="scc-kit reproduce toy"):
        stored("toy")
    assert reproduce("methods", jobs=1) == [tmp_path / "results" / "toy.csv"]
    pd.testing.assert_frame_equal(results(stored("toy")), results(run_study(study)))
    assert sorted(path.name for path in store.RESULTS.iterdir()) == ["toy.csv", "toy.json"]
    reproduce("toy", jobs=1, full=True)
    record = provenance("toy")
    assert (record["runs"], record["seeds"], record["versions"]["numpy"]) == (
        20,
        [0, 1, 2, 3, 4],
        np.__version__,
    )
    with pytest.raises(ValueError, match="Did you mean 'toy'"):
        reproduce("toys")


def test_reported_tables_keep_their_source(tmp_path, monkeypatch):
    (tmp_path / "de_moerloose").mkdir()
    (tmp_path / "de_moerloose" / "table-6.csv").write_text("# Table 6\nplan,value\n#1,2.5\n")
    monkeypatch.setattr(store, "REPORTED", tmp_path)
    table = reported("de-moerloose", "table-6")
    assert (table.values.tolist(), table.attrs["source"]) == ([["#1", 2.5]], "Table 6")
    with pytest.raises(ValueError, match="Did you mean"):
        reported("de_moerloose", "table-7")
