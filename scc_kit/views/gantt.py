"""The Gantt chart of a schedule."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any, Literal, Protocol, TypeAlias

import altair as alt
import pandas as pd

from scc_kit.core.base_plan import counted
from scc_kit.core.check import AnyPlan, require_plan
from scc_kit.core.check.aluminium import check_aluminium
from scc_kit.core.check.steel import check_steel
from scc_kit.core.clock import Clock, When
from scc_kit.core.errors import nearest
from scc_kit.core.plan import Plan
from scc_kit.core.report import Entry, Report, Violation, entries
from scc_kit.views.gantt_content import LEFT, Bar, Content, aluminium_content, mark_moves, steel_content
from scc_kit.views.gantt_layers import COMPACT_PITCH, Canvas
from scc_kit.views.gantt_time import Until, window_round, window_until
from scc_kit.views.layers import chart_of, heading, stack

MOST_MARKED = 300
RULES = (
    *("available", "batch", "batch_size", "batch_weight", "cast_order", "caster", "continuity", "deadline"),
    *("downtime", "duration", "label", "line", "machine", "missing", "overlap", "precedence", "release"),
    *("repeated", "resource", "same_machine", "setup", "sojourn", "transfer", "unknown"),
)


class HasSchedule(Protocol):
    @property
    def schedule(self) -> pd.DataFrame: ...


Scheduled: TypeAlias = pd.DataFrame | HasSchedule
Highlight: TypeAlias = str | Iterable[str | tuple[str, int]] | pd.DataFrame | None


def gantt(
    plan: AnyPlan,
    schedule: Scheduled,
    title: str | None = None,
    *,
    subtitle: str | None = None,
    until: Until = None,
    highlight: Highlight = None,
    partial: bool = False,
    rules: Collection[str] | None = None,
    bound: float | None = None,
    bound_label: str = "lower bound",
    waiting: bool = True,
    compact: bool = False,
    legend: bool | Literal["marks"] = True,
    width: int | None = None,
    now: When | None = None,
    before: Scheduled | None = None,
) -> alt.LayerChart:
    """The schedule as an Altair chart. Ctrl + scroll zooms, dragging pans and a double click resets.

    A plan with `start` gets a clock axis, and `until` and `now` may then be clock times such as "04:15".

    Args:
        plan: The plan.
        schedule: Its schedule: a table, or a result or timetable that holds one.
        title: The chart's heading.
        subtitle: Replaces the line with the makespan and the checker's verdict; "" leaves it out.
        until: The end of the time axis, or (start, end), to keep it still between charts. Without it, an
            empty hour or more at the start is left out.
        highlight: Names of charges or casts, (charge, step) pairs, or a table with charge and step.
        partial: The schedule is still being built, so what is missing is no violation.
        rules: Mark only these rules' violations (`Violation.rule`); () marks none.
        bound: Draws a dashed line at this time.
        bound_label: The words on that line.
        waiting: Whether to draw the lines of waiting.
        compact: Thinner rows.
        legend: "marks" explains setups, waiting and violations, but leaves out the casts.
        width: In pixels. By default, the page's.
        now: Draws the line of now at this time, and greys the frozen past.
        before: An earlier schedule. What has moved since is outlined, and a strip shows where it was.
    """
    require_plan(plan)
    rows = _entries(schedule, plan.clock)
    report: Report
    if isinstance(plan, Plan):
        content, report = steel_content(plan, rows), check_steel(plan, rows)
    else:
        content, report = aluminium_content(plan, rows), check_aluminium(plan, rows)
    if not waiting:
        content.spans = [span for span in content.spans if span.kind != "waiting"]
    if before is not None:
        mark_moves(content, _entries(before, plan.clock), rows)
    violations = _marked(report, rules, partial)
    if bound is not None and not math.isfinite(bound):
        bound = None
    pitch = (
        COMPACT_PITCH
        if compact
        else 28
        if len(content.stages) <= 10
        else 22
        if len(content.stages) <= 16
        else 19
    )
    present = None if now is None else plan.clock.offset(now)
    canvas = Canvas(content, _window(content, until, [bound, present], partial), pitch, width)
    chosen = _chooser(highlight)
    below, above = canvas.spans(violations[:MOST_MARKED], bool(legend))
    ground, line = ([], []) if present is None else canvas.past(present)
    layers = [*ground, *canvas.frame(plan.time_unit), *below, *canvas.bars(chosen, legend is True)]
    layers += [*canvas.cast_names(chosen), *above, *line]
    if bound is not None:
        layers += canvas.bound(float(bound), bound_label)
    if subtitle is None:
        subtitle = _summary(report, violations, partial, plan.clock) if rows else "Nothing is scheduled."
        if rows and before is not None:
            subtitle += (
                f" · {counted(len(content.moved), 'step')} moved{' (outlined)' if content.moved else ''}"
            )
    return chart_of(layers, canvas.width, height=canvas.height, **heading(title, subtitle))


def compare_gantts(plan: AnyPlan, schedules: Mapping[str, Scheduled], **options: Any) -> alt.VConcatChart:
    """Schedules above each other on one time axis: `compare_gantts(plan, {"before": a, "after": b})`.

    Args:
        plan: The plan.
        schedules: By title.
        **options: Passed to `gantt`.
    """
    shown = [*schedules.values(), options.get("before")]
    window = common_window(plan, shown, options.get("bound"), from_zero=options.get("partial", False))
    options.setdefault("until", window)
    options.setdefault("compact", True)
    legend = options.pop("legend", True)
    charts = [
        gantt(plan, schedule, title, legend=legend and (place == len(schedules) or "marks"), **options)
        for place, (title, schedule) in enumerate(schedules.items(), 1)
    ]
    return stack(*charts)


def common_window(
    plan: AnyPlan, schedules: Iterable[Scheduled | None], bound: float | None = None, from_zero: bool = False
) -> tuple[float, float]:
    """A value for `until` that holds all these schedules."""
    require_plan(plan)
    rows = [row for schedule in schedules for row in _entries(schedule, plan.clock)]
    times = [time for row in rows for time in (row.start, row.end)]
    return window_round(times + ([bound] if bound else []), plan.clock, from_zero)


def _entries(schedule: Scheduled | None, clock: Clock) -> list[Entry]:
    schedule = schedule if isinstance(schedule, pd.DataFrame) else getattr(schedule, "schedule", schedule)
    if schedule is None or (isinstance(schedule, pd.DataFrame | list) and len(schedule) == 0):
        return []
    return entries(schedule, clock)


def _marked(report: Report, rules: Collection[str] | None, partial: bool) -> list[Violation]:
    wanted = set(RULES if rules is None else [rules] if isinstance(rules, str) else rules)
    for rule in wanted - set(RULES):
        raise ValueError(f"There is no rule '{rule}'.{nearest(rule, RULES)} The rules: {', '.join(RULES)}.")
    unfinished = {"missing", "batch_size"} if partial else set()
    return [v for v in report.violations if (rules is None or v.rule in wanted) and v.rule not in unfinished]


def _window(content: Content, until: Until, lines: list[float | None], partial: bool) -> tuple[float, float]:
    if until is not None:
        return window_until(until, content.clock)
    times = [time for bar in content.bars for time in (bar.start, bar.end)]
    times += [time for span in content.spans if span.kind == LEFT for time in (span.start, span.end)]
    return window_round([*times, *(time for time in lines if time is not None)], content.clock, partial)


def _chooser(highlight: Highlight) -> Callable[[Bar], bool] | None:
    if highlight is None:
        return None
    if isinstance(highlight, pd.DataFrame):
        highlight = zip(highlight["charge"], highlight["step"], strict=True)
    items = [highlight] if isinstance(highlight, str) else highlight
    wanted = {item if isinstance(item, str) else tuple(item) for item in items}
    if not wanted:
        return None
    return lambda bar: bar.group in wanted or any(c in wanted or (c, bar.step) in wanted for c in bar.charges)


def _summary(report: Report, violations: list[Violation], partial: bool, clock: Clock) -> str:
    makespan = report.terms["makespan"]
    parts = [f"{'So far: makespan' if partial else 'Makespan'} {makespan:.6g}"]
    if clock.start is not None:
        parts[0] += f" {clock.time_unit}, until {clock.text(makespan)}"
    if not partial and abs(report.objective - makespan) > 1e-9:
        parts.append(f"objective {report.objective:.6g}")
    if violations:
        rules = Counter(violation.rule.replace("_", " ") for violation in violations)
        kinds = ", ".join(f"{rule} {count}" for rule, count in rules.most_common())
        marked = f"; the first {MOST_MARKED} are marked" if len(violations) > MOST_MARKED else ""
        parts.append(f"{counted(len(violations), 'violation')} ({kinds}{marked})")
    elif report.ok:
        parts.append("valid")
    return " · ".join(parts)
