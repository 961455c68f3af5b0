"""The last row of the planning desk: a machine breaks down, and the schedule is repaired."""

import math
from collections.abc import Callable

import ipywidgets as widgets

from scc_kit import views
from scc_kit.core.base_plan import counted
from scc_kit.core.clock import Clock, seconds_in
from scc_kit.core.moments import looks_like_moment
from scc_kit.core.plan import Plan
from scc_kit.core.result import Replanned, Result
from scc_kit.course.desk_parts import NARROW, link, note, row
from scc_kit.course.what_if import with_breakdown
from scc_kit.files.saving import plan_workbook, schedule_workbook
from scc_kit.files.summary import late_charges
from scc_kit.repair import replan

USUAL_STOP = 45 * 60  # seconds
CHANGE_PRICES = {"change freely": 0.0, "change little": 0.02, "change least": 0.2}


def _moment(text: str, clock: Clock) -> float:
    if clock.start is not None and not looks_like_moment(text):  # 0130 would be minute 130
        raise ValueError(f"'{text}' is not a clock time. Write it as 01:30, or with its date.")
    return clock.offset(text)


def _cost(repair: Replanned, before: Result) -> str:
    clock = repair.plan.clock
    end, old_end = repair.terms["makespan"], before.terms["makespan"]
    ending = "as before" if math.isclose(end, old_end) else f"not {clock.text(old_end)}"
    late = late_charges(repair.plan, repair.schedule)
    return (
        f"The last heat ends at {clock.text(end)}, {ending}. The objective goes from {before.objective:.6g} "
        f"to {repair.objective:.6g}. The crew must be told of {counted(len(repair.changes), 'change')}."
        + (f" Late: {late}." if late else "")
    )


class Repairs(widgets.VBox):
    """`done` holds the repairs so far. Each builds on the one before it.

    Args:
        seconds: Gives the time limit of a repair.
    """

    def __init__(self, seconds: Callable[[], float]) -> None:
        self._seconds = seconds
        self._planned: tuple[Plan, Result] | None = None
        self._stops: list[str] = []
        self.done: list[Replanned] = []
        self.machine = widgets.Dropdown(**NARROW)
        self.time = widgets.Text(description="is down from", **NARROW | {"layout": {"width": "215px"}})
        self.length = widgets.FloatText(description="for", **NARROW | {"layout": {"width": "100px"}})
        self.unit = widgets.Label()
        self.price = widgets.Dropdown(options=CHANGE_PRICES, value=0.02, **NARROW)
        self.button = widgets.Button(description="Replan", button_style="primary", layout={"width": "80px"})
        self.undo = widgets.Button(description="Undo", layout={"width": "80px"})
        self.report = widgets.HTML()
        self.screen = widgets.VBox()
        self.downloads = widgets.HTML()
        choices = row("5. Repair", self.machine, self.time, self.length, self.unit)
        buttons = row("", self.price, self.button, self.undo)
        super().__init__([choices, buttons, self.report, self.screen, self.downloads])
        self.button.on_click(lambda _: self.repair())
        self.undo.on_click(lambda _: self._undo())
        self.clear()

    def clear(self) -> None:
        """Hides the row, for as long as there is no steel schedule to repair."""
        self._planned = None
        self._stops = []
        self.done = []
        self.layout.display = "none"
        self._show()

    def start_from(self, plan: Plan, result: Result) -> None:
        """Offers to repair a schedule.

        Args:
            plan: The plan.
            result: Its schedule, as the crew was told it.
        """
        self.clear()
        self._planned = plan, result
        step = result.schedule.sort_values("start").iloc[len(result.schedule) // 2]
        self.machine.options = list(plan.machine)
        self.machine.value = step["machine"]
        self.time.value = plan.clock.text(math.floor(step["start"]))
        self.length.value = round(USUAL_STOP / (seconds_in(plan.time_unit) or 60), 2)
        self.unit.value = plan.time_unit
        self.layout.display = None

    def repair(self) -> None:
        """What the Replan button does."""
        self.button.disabled = True
        self.report.value = note("good", "Replanning…")
        try:
            self._repair()
        except Exception as error:  # JupyterLab would hide it in its log
            self.report.value = note("bad", str(error)) + self._story()
        else:
            self._show()
        finally:
            self.button.disabled = False

    def _after(self, count: int) -> tuple[Plan, Result]:
        """The plan and the schedule after so many repairs."""
        if self._planned is None:
            raise ValueError("Solve a steel plan first.")
        return (self.done[count - 1].plan, self.done[count - 1]) if count else self._planned

    def _repair(self) -> None:
        plan, running = self._after(len(self.done))
        machine, length, clock = self.machine.value, self.length.value, plan.clock
        now = _moment(self.time.value.strip(), clock)
        first, last = self.done[-1].now if self.done else 0.0, running.terms["makespan"]
        if not first <= now < last:
            since = "the last breakdown" if self.done else "the start"
            period = f"from {since}, at {clock.text(first)}, until the last heat ends at {clock.text(last)}"
            raise ValueError(f"Choose a time {period}.")
        if not length > 0:
            raise ValueError(f"A breakdown must last more than 0 {plan.time_unit}.")
        broken = with_breakdown(plan, machine, now, length)
        self.done.append(
            replan(broken, running.schedule, now, time_limit=self._seconds(), change_price=self.price.value)
        )
        self._stops.append(f"{machine} is down from {clock.text(now)} to {clock.text(now + length)}")

    def _undo(self) -> None:
        del self.done[-1:], self._stops[-1:]
        self._show()

    def _story(self) -> str:
        """What each breakdown cost, and what it broke."""
        notes = []
        for count, (stop, repair) in enumerate(zip(self._stops, self.done, strict=True)):
            text = f"{count + 1}. {stop}. {_cost(repair, self._after(count)[1])}\n{repair.message}"
            notes.append(note("warning" if len(repair.harms) else "good", text.strip()))
        return "".join(notes)

    def _show(self) -> None:
        self.undo.disabled = not self.done
        self.report.value = self._story()
        if not self.done:
            self.screen.children = []
            self.downloads.value = ""
            return
        count, repair = len(self.done), self.done[-1]
        before = self._after(count - 1)[1]
        chart = views.gantt(repair.plan, repair.schedule, self._stops[-1], now=repair.now, before=before)
        self.screen.children = [views.explore(lambda: chart)]
        lists = link(f"repair-{count}.xlsx", f"repair-{count}.xlsx", schedule_workbook(repair, repair.plan))
        plan = link(f"plan-{count}.xlsx", f"plan-{count}.xlsx", plan_workbook(repair.plan))
        self.downloads.value = f"Keep {lists}, with the new lists and the changes, and its plan {plan}."
