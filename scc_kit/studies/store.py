"""The stored tables: our own runs in data/results, and the papers' figures in data/reported."""

import json
import os
import platform
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from scc_kit.core.errors import nearest
from scc_kit.core.paths import DATA, PACKAGE
from scc_kit.studies.catalogue import CHAPTERS, chapter_of, select
from scc_kit.studies.checkpoint import Checkpoint, described, digest
from scc_kit.studies.runner import run_study
from scc_kit.studies.study import Study

RESULTS, REPORTED = DATA / "results", DATA / "reported"
PACKAGES = ("scc-kit", "numpy", "numba", "pandas", "scipy", "pyomo", "highspy", "swiglpk")


def reproduce(
    name: str | None = None,
    jobs: int | None = None,
    full: bool = False,
    *,
    cluster: Any = None,
    progress: bool = True,
) -> list[Path]:
    """Reruns stored studies, and gives the rewritten files of data/results.

    After an interruption the old table is still there, and the same call carries on.

    Args:
        name: A study, a chapter, or None for all.
        jobs: Worker processes, or None for every core.
        full: Run at the paper's scale where the stored study is smaller.
        cluster: A Dask client, cluster or scheduler address to run on instead.
        progress: Whether to show a bar.
    """
    written = []
    for declared in select(name):
        study = declared.at_full_scale() if full else declared
        partial = RESULTS / f"{study.name}.partial.jsonl"
        checkpoint = Checkpoint(partial, _chapter_code(study.name))
        table = run_study(study, jobs=jobs, cluster=cluster, resume=checkpoint, progress=progress)
        record = {
            "study": study.name,
            "question": study.question,
            "full": full,
            "runs": len(study.tasks()),
            "cpu_seconds": round(float(table.cpu_seconds.sum()), 1),
            "machine": f"{platform.system()} {platform.machine()}",
            "versions": {"python": platform.python_version()} | {name: version(name) for name in PACKAGES},
            **parameters(study),
        }
        lines = ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in record.items())
        written.append(RESULTS / f"{study.name}.csv")
        _write_whole(written[-1], table.to_csv(index=False, float_format="%.10g", lineterminator="\n"))
        _write_whole(written[-1].with_suffix(".json"), f"{{\n{lines}\n}}\n")
        partial.unlink(missing_ok=True)
    return written


def parameters(study: Study) -> dict[str, Any]:
    plans = {label: study.source(label) for label in study.plans}
    return described({"plans": plans, "settings": study.settings, "seeds": list(study.seeds)})


def stored(name: str) -> pd.DataFrame:
    """A study's stored table."""
    labels: dict[Any, Any] = {"plan": str, "setting": str}
    return pd.read_csv(_result_file(name, ".csv"), dtype=labels, keep_default_na=False, na_values=[""])


def provenance(name: str) -> dict[str, Any]:
    """How a stored table was made: parameters, versions, runs and CPU seconds."""
    return json.loads(_result_file(name, ".json").read_text(encoding="utf-8"))


def reported(chapter: str, table: str) -> pd.DataFrame:
    """A paper's own figures. `.attrs["source"]` says where in the paper they are.

    Args:
        chapter: The folder in data/reported, such as "sbihi".
        table: The file's name, without .csv.
    """
    files = {
        f"{path.parent.name}/{path.stem}".replace("_", "-"): path for path in sorted(REPORTED.glob("*/*.csv"))
    }
    if (wanted := f"{chapter}/{table}".replace("_", "-")) not in files:
        raise ValueError(f"There is no reported table '{wanted}'.{nearest(wanted, files)}")
    lines = files[wanted].read_text(encoding="utf-8").splitlines()
    heading = next(index for index, line in enumerate(lines) if not line.startswith("#"))
    figures = pd.read_csv(files[wanted], skiprows=heading)
    figures.attrs["source"] = " ".join(line.lstrip("# ") for line in lines[:heading])
    return figures


def _result_file(name: str, suffix: str) -> Path:
    if not (path := RESULTS / f"{name}{suffix}").is_file():
        chapter_of(name)  # explains a name that is no study's
        raise FileNotFoundError(f"Study '{name}' has no stored results. Run: scc-kit reproduce {name}")
    return path


def _chapter_code(name: str) -> str:
    """Runs from before an edit to the chapter's code must not be mixed with runs from after it."""
    folder = chapter_of(name).replace("-", "_")
    paths = sorted(PACKAGE.glob(f"papers/{folder}/*.py")) + sorted(
        PACKAGE.glob(f"replications/{folder}/*.py")
    )
    paths.append(Path(str(import_module(CHAPTERS[chapter_of(name)]).__file__)))
    return digest([path.read_text(encoding="utf-8") for path in paths])


def _write_whole(path: Path, text: str) -> None:
    draft = path.with_name(f"{path.name}.{os.getpid()}.tmp")
    try:
        draft.write_text(text, encoding="utf-8", newline="\n")
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
