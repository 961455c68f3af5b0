"""The workbook of a schedule: the table that is read back, its summary, and the lists to hand over."""

import pandas as pd

from scc_kit.core.base_plan import counted
from scc_kit.core.check import AnyPlan
from scc_kit.core.clock import Clock, as_text
from scc_kit.core.result import Replanned, Result
from scc_kit.core.schema import SAVED_SCHEDULE_TABLE
from scc_kit.files.lists import Lists
from scc_kit.files.summary import busy_times, summary
from scc_kit.files.writing import new_workbook, saved_bytes

BY_MACHINE = "by machine"
WARNINGS_TAB = "E69F00"
WIDEST_IN_A_LIST = 40  # characters
WIDEST_ELSEWHERE = 70


def handover_workbook(
    saved: pd.DataFrame, schedule: pd.DataFrame, result: Result | None, plan: AnyPlan | None, clock: Clock
) -> bytes:
    """`saved` is the schedule with its clock times and its stamp."""
    from scc_kit.files import printing

    repair = result if isinstance(result, Replanned) else None
    lists = _lists(schedule, repair, plan, clock)
    sheets = {"schedule": saved, "summary": summary(schedule, result, plan)}
    if plan is not None:
        sheets["load"] = busy_times(plan, schedule).round({"share of makespan": 3})
        sheets |= {"warnings": pd.DataFrame({"warning": plan.warnings})} if plan.warnings else {}
    workbook = new_workbook(sheets | lists, {"schedule": SAVED_SCHEDULE_TABLE})
    for title in lists:
        printing.shorten_dates(workbook[title])
    printing.break_pages_by_first_column(workbook[BY_MACHINE])
    for sheet in workbook:
        printing.rule_rows(sheet, WIDEST_IN_A_LIST if sheet.title in lists else WIDEST_ELSEWHERE)
        printing.set_up_pages(sheet, _heading(plan, repair, clock), _alert(sheets, repair))
    if "warnings" in sheets:
        workbook["warnings"].sheet_properties.tabColor = WARNINGS_TAB
    return saved_bytes(workbook)


def _lists(
    schedule: pd.DataFrame, repair: Replanned | None, plan: AnyPlan | None, clock: Clock
) -> dict[str, pd.DataFrame]:
    lists = Lists(schedule, plan, clock)
    sheets = {BY_MACHINE: lists.by_machine(repair), f"by {lists.heat}": lists.by_heat()}
    return sheets if repair is None else sheets | {"changes": lists.changes(repair)}


def _heading(plan: AnyPlan | None, repair: Replanned | None, clock: Clock) -> str:
    """Tells a page from an older one on the same clipboard."""
    parts = [plan.name[:40] if plan else "", "" if clock.start is None else f"from {as_text(clock.start)}"]
    parts.append("" if repair is None else f"replanned at {clock.text(repair.now)}")
    return ", ".join(filter(None, parts))


def _alert(sheets: dict[str, pd.DataFrame], repair: Replanned | None) -> str:
    """What nobody who holds only one page should miss."""
    if violations := list(sheets["summary"]["item"]).count("violation"):
        return f"NOT VALID: see the {counted(violations, 'violation')} in the summary"
    if repair is not None and len(repair.harms):
        return "The repair breaks a rule: see the summary"
    return "The plan has warnings: see their sheet" if "warnings" in sheets else ""
