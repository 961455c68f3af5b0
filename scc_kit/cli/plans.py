"""The commands that work on a plan: solve, replan, check, template and examples."""

import json
from argparse import Namespace
from pathlib import Path
from typing import Any

import pandas as pd

import scc_kit
from scc_kit import files
from scc_kit.cli.output import print_json, require_writable, tell
from scc_kit.core.check import AnyPlan
from scc_kit.core.result import Result
from scc_kit.files.grid import key
from scc_kit.files.plans import ALL_TABLES
from scc_kit.files.saving import SCHEDULE_SUFFIXES
from scc_kit.files.template import template_plan, template_workbook
from scc_kit.files.writing import write_whole

CHART_SUFFIXES = (".html", ".png", ".svg")
RESULT_FIELDS = ("status", "objective", "bound", "runtime", "gap", "terms", "method", "message")


def _plan(options: Namespace) -> AnyPlan:
    return files.load(options.plan, encoding=options.encoding, **dict(options.set))


def _value(text: str) -> Any:
    try:
        return json.loads({"True": "true", "False": "false", "None": "null"}.get(text, text))
    except json.JSONDecodeError:
        return text


def _draw(plan: AnyPlan, schedule: Any, path: Path | None, **marks: Any) -> None:
    if path is not None:
        from scc_kit import views

        views.save_chart(views.gantt(plan, schedule, plan.name, **marks), path)
        tell(f"Wrote {path}")


def _require_outputs(options: Namespace, *inputs: str | Path) -> None:
    out = options.out
    require_writable(out, SCHEDULE_SUFFIXES, inputs)
    require_writable(options.gantt, CHART_SUFFIXES)
    if out and key(out.stem) in ALL_TABLES and out.resolve().parent == Path(options.plan).resolve():
        raise ValueError(f"Cannot write {out}: that is the name of a table of the plan. Choose another.")


def _write(options: Namespace, plan: AnyPlan, result: Result, **marks: Any) -> None:
    try:
        if options.out:
            files.save(result, options.out, plan)
            tell(f"Wrote {options.out}")
        _draw(plan, result.schedule, options.gantt, **marks)
    except OSError:
        tell(repr(result))  # the run's figures are not lost with the file
        raise


def _show(options: Namespace, plan: AnyPlan, result: Result, **more: Any) -> None:
    if options.json:
        fields = {field: getattr(result, field) for field in RESULT_FIELDS}
        print_json(**fields, **more, warnings=options.warnings)
    else:
        print(f"{plan!r}\n{result!r}")
        if not (result.schedule.empty or options.out):
            tell("To keep the schedule, add --out FILE.csv or --out FILE.xlsx.")


def solve(options: Namespace) -> int:
    _require_outputs(options, options.plan)
    plan = _plan(options)
    parameters = {"seed": options.seed, "time_limit": options.time_limit, "progress": True}
    parameters |= {name: _value(value) for name, value in options.parameter}
    result = scc_kit.solve(plan, options.method, **parameters)
    if found := not result.schedule.empty:
        _write(options, plan, result)
    elif options.out or options.gantt:
        tell("There is no schedule, so no file was written.")
    _show(options, plan, result)
    return 0 if found else 1


def replan(options: Namespace) -> int:
    _require_outputs(options, options.plan, options.schedule)
    require_writable(options.out_plan, (".xlsx",), [options.plan, options.schedule])
    if options.out and options.out_plan and options.out.resolve() == options.out_plan.resolve():
        raise ValueError(f"Cannot write both the schedule and the plan to {options.out}. Choose two names.")
    plan = _plan(options)
    if not isinstance(plan, scc_kit.Plan):
        raise scc_kit.UnsupportedPlan("Only steel plans can be replanned.")
    before = files.load_schedule(options.schedule, plan, encoding=options.encoding)
    limits = options.time_limit, options.seed, options.change_price
    result = scc_kit.replan(plan, before, options.now, *limits, progress=True)
    _write(options, result.plan, result, now=result.now, before=before)
    if options.out_plan:
        files.save(result.plan, options.out_plan)
        tell(f"Wrote {options.out_plan}")
    elif result.plan != plan:
        tell("The schedule is valid for an amended plan. To keep that, add --out-plan FILE.xlsx.")
    _show(options, plan, result, now=result.now, changes=_rows(result.changes), harms=_rows(result.harms))
    return 0


def _rows(table: pd.DataFrame) -> list[dict[str, Any]]:
    return json.loads(table.to_json(orient="records"))


def check(options: Namespace) -> int:
    require_writable(options.gantt, CHART_SUFFIXES)
    plan = _plan(options)
    schedule = files.load_schedule(options.schedule, plan, encoding=options.encoding)
    report = scc_kit.check(plan, schedule)
    _draw(plan, schedule, options.gantt)
    if options.json:
        fields = ("ok", "objective", "violations", "terms")
        print_json(**{field: getattr(report, field) for field in fields}, warnings=options.warnings)
    else:
        print(report)
    return 0 if report.ok else 1


def template(options: Namespace) -> int:
    require_writable(options.file, (".xlsx",))
    if options.file.exists():
        raise ValueError(f"{options.file} is already there, and was left as it is. Choose another name.")
    plan = files.load(options.plan) if options.plan else template_plan(options.kind)
    write_whole(options.file, template_workbook(plan))
    print(f"Wrote {options.file}. Its first sheet explains every column.")
    return 0


def examples(options: Namespace) -> int:
    for name in files.examples():
        print(f"{name:20}{repr(files.load(name)).partition(': ')[2]}")
    return 0
