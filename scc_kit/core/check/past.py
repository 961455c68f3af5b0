"""Checks that a new schedule leaves the past as it was. It shares no code with replanning."""

from collections.abc import Iterator

from scc_kit.core.cells import TableData
from scc_kit.core.clock import When
from scc_kit.core.plan import Plan
from scc_kit.core.report import TOLERANCE, Entry, Violation, entries


def check_past(plan: Plan, before: TableData, after: TableData, now: When) -> list[Violation]:
    """Every way in which `after` rewrites what had happened by `now`. An empty list means none.

    A step that had started keeps its machine and start, a finished one its end, and a running one has not
    ended. Nothing else starts before `now`. A running step that meets a downtime may start anew, and a
    charge that the plan has dropped may be absent.

    Args:
        plan: How things stand now: the plan that was given to `replan`.
        before: The schedule that was being run.
        after: The new schedule.
        now: An offset or, if the plan has `start`, a clock time or a date and time.
    """
    if not isinstance(plan, Plan):
        raise TypeError(f"Expected a steel plan, not a {type(plan).__name__}.")
    moment = plan.clock.offset(now)
    started = {
        (row.charge, row.step): row for row in entries(before, plan.clock) if row.start < moment - TOLERANCE
    }
    new = entries(after, plan.clock)
    violations = [
        own for row in new for own in _faults(plan, started.get((row.charge, row.step)), row, moment)
    ]
    present = {(row.charge, row.step) for row in new}
    for key, row in started.items():
        if key not in present and row.charge in plan.charge and not _may_start_anew(plan, row, moment):
            when = f"on {row.machine} at {plan.clock.text(row.start)}"
            violations.append(
                row.breaks("past", f"{row.charge} step {row.step} started {when}, but is gone.")
            )
    return violations


def _faults(plan: Plan, old: Entry | None, new: Entry, now: float) -> Iterator[Violation]:
    at = plan.clock.text
    what = f"{new.charge} step {new.step}"
    is_early = new.start < now - TOLERANCE
    if old is None:
        if is_early:
            yield new.breaks(
                "past", f"{what} had not started by {at(now)}, but now starts at {at(new.start)}."
            )
    elif old.machine != new.machine or abs(old.start - new.start) > TOLERANCE:
        if is_early or not _may_start_anew(plan, old, now):
            was = f"started on {old.machine} at {at(old.start)}"
            yield new.breaks("past", f"{what} {was}, but now starts on {new.machine} at {at(new.start)}.")
    elif old.end <= now + TOLERANCE:
        if abs(old.end - new.end) > TOLERANCE:
            yield new.breaks("past", f"{what} ended at {at(old.end)}, but now ends at {at(new.end)}.")
    elif new.end < now - TOLERANCE:
        yield new.breaks("past", f"{what} was still running at {at(now)}, but now ends at {at(new.end)}.")


def _may_start_anew(plan: Plan, row: Entry, now: float) -> bool:
    """Whether it was running, and meets a downtime by its old end or by the soonest that the plan allows."""
    if row.end <= now + TOLERANCE or row.machine not in plan.machine or row.charge not in plan.charge:
        return False
    steps = [step for step in plan.charge[row.charge].steps if step.number == row.step]
    ends = [row.start + step.options[row.machine].min_time for step in steps if row.machine in step.options]
    end = max([row.end, *ends])
    return any(opens < end and closes > row.start for opens, closes in plan.machine[row.machine].downtime)
