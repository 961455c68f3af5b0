"""The commands that work on a plan: solve, check, template and examples."""

import json
from argparse import Namespace
from pathlib import Path
from typing import Any

import scc_kit
from scc_kit import files
from scc_kit.cli.output import print_json, require_writable, tell
from scc_kit.core.check import AnyPlan
from scc_kit.files.grid import key
from scc_kit.files.plans import ALL_TABLES
from scc_kit.files.saving import SCHEDULE_SUFFIXES
from scc_kit.files.template import template_plan, template_workbook
from scc_kit.files.writing import write_whole

CHART_SUFFIXES = (".html", ".png", ".svg")


def _plan(options: Namespace) -> AnyPlan:
    return files.load(options.plan, encoding=options.encoding, **dict(options.set))


def _value(text: str) -> Any:
    try:
        return json.loads({"True": "true", "False": "false", "None": "null"}.get(text, text))
    except json.JSONDecodeError:
        return text


def _draw(plan: AnyPlan, schedule: Any, path: Path | None) -> None:
    if path is not None:
        from scc_kit import views

        views.save_chart(views.gantt(plan, schedule, plan.name), path)
        tell(f"Wrote {path}")


def solve(options: Namespace) -> int:
    out = options.out
    require_writable(out, SCHEDULE_SUFFIXES, [options.plan])
    require_writable(options.gantt, CHART_SUFFIXES)
    if out and key(out.stem) in ALL_TABLES and out.resolve().parent == Path(options.plan).resolve():
        raise ValueError(f"Cannot write {out}: that is the name of a table of the plan. Choose another.")
    plan = _plan(options)
    parameters = {"seed": options.seed, "time_limit": options.time_limit, "progress": True}
    parameters |= {name: _value(value) for name, value in options.parameter}
    result = scc_kit.solve(plan, options.method, **parameters)
    if found := not result.schedule.empty:
        try:
            if out:
                files.save(result, out, plan)
                tell(f"Wrote {out}")
            _draw(plan, result.schedule, options.gantt)
        except OSError:
            tell(repr(result))  # the run's figures are not lost with the file
            raise
    elif out or options.gantt:
        tell("There is no schedule, so no file was written.")
    if options.json:
        fields = ("status", "objective", "bound", "runtime", "gap", "terms", "method", "message")
        print_json(**{field: getattr(result, field) for field in fields}, warnings=options.warnings)
    else:
        print(f"{plan!r}\n{result!r}")
        if found and not out:
            tell("To keep the schedule, add --out FILE.csv or --out FILE.xlsx.")
    return 0 if found else 1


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
