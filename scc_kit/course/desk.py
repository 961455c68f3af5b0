"""The planning desk of lesson 18: from a workbook to a checked schedule, without any code."""

import math
import tempfile
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from scc_kit import files, views
from scc_kit.core.check import AnyPlan
from scc_kit.core.diagnosis import impossibilities
from scc_kit.core.errors import PlanWarning
from scc_kit.core.plan import Plan
from scc_kit.core.result import Result
from scc_kit.course.desk_parts import NARROW, link, note, row
from scc_kit.course.desk_repairs import Repairs
from scc_kit.course.upload import MOST_BYTES, Upload
from scc_kit.course.what_if import what_ifs
from scc_kit.files import hong
from scc_kit.files.saving import schedule_csv, schedule_workbook
from scc_kit.files.summary import late_charges
from scc_kit.files.template import night_shift, template_plan, template_workbook
from scc_kit.methods import METHODS, solve
from scc_kit.search.run import Run
from scc_kit.views.flow import flow_diagram
from scc_kit.views.gantt import common_window
from scc_kit.views.layers import chart_of, heading, layer, name, number
from scc_kit.views.render import Chart

TEMPLATE, UPLOADED, AS_PLANNED = "template", "(uploaded)", "nothing changes"
BUILT_IN = {TEMPLATE: template_plan, "night shift": night_shift}
LINES_SHOWN = 100
NOTHING_TO_KEEP = "the schedule, once there is one"


def _received(files: Sequence[Mapping[str, Any]]) -> dict[str, bytes]:
    names = ", ".join(file["name"] for file in files)
    size = sum(file["size"] if file["content"] is None else len(file["content"]) for file in files)
    if size > MOST_BYTES:
        raise ValueError(
            f"The upload is too large: {math.ceil(size / 1e5) / 10:g} MB ({names}), and the desk takes "
            f"{MOST_BYTES / 1e6:g} MB. Save a copy without pictures and other sheets. Or put the file beside "
            'this notebook, and open it with PlanningDesk("plan.xlsx").'
        )
    if any(file["content"] is None for file in files):
        raise ValueError(f"The browser could not read {names}. Save and close it, and upload it again.")
    return {file["name"]: bytes(file["content"]) for file in files}


def _read_upload(uploads: Mapping[str, bytes]) -> AnyPlan:
    """A workbook, or the CSV files of a folder, or the four files of a Hong instance."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "upload")
        folder.mkdir()
        for file, content in uploads.items():
            (folder / Path(file).name).write_bytes(content)
        paths = sorted(folder.iterdir())
        whole = [path for path in paths if path.name.lower().endswith((".xlsx", ".xlsm", hong.SUFFIX))]
        if len(whole) > 1:
            raise ValueError(f"Upload one plan at a time, not {' and '.join(path.name for path in whole)}.")
        return files.load(whole[0] if whole else folder if paths[0].suffix.lower() == ".csv" else paths[0])


def _preview(plan: AnyPlan) -> Chart:
    """A picture of what was read, in which a slip is easier to see than in the tables."""
    if isinstance(plan, Plan):
        return flow_diagram(plan)
    work = {
        "each cell": plan.orders["electrolysis_time"].sum() / plan.cells,
        "each caster": plan.orders["casting_time"].sum() / plan.casters,
    }
    rows = [{"machine": machine, "work": float(time)} for machine, time in work.items()]
    x, y = number("work", axis={"title": plan.time_unit}), name("machine", sort=None, axis={"title": None})
    bars = layer("bar", rows, {"color": views.palette.OURS}, x=x, y=y)
    return chart_of([bars], 600, height=60, **heading("The work, if shared evenly"))


def _findings(plan: AnyPlan, caught: Sequence[str]) -> list[str]:
    """What was read, every warning, and what makes the plan impossible."""
    notes = [note("good", f"{plan!r}. Times are in {plan.time_unit}.")]
    notes += [note("bad", f"Impossible: {reason}") for reason in impossibilities(plan)[:5]]
    return notes + [note("warning", text) for text in dict.fromkeys([*plan.warnings, *caught])]


def _verdict(plan: AnyPlan, result: Result) -> str:
    if result.schedule.empty:
        return f"No schedule ({result.status}). {result.message}"
    proof = "proved optimal" if result.status == "optimal" else f"with a gap of {result.gap:.1%}"
    late = late_charges(plan, result.schedule)
    parts = [f"Objective {result.objective:.6g}, {proof}.", late and f"Late: {late}.", result.message]
    return " ".join(filter(None, parts))


class PlanningDesk(widgets.VBox):
    """`plan` is the plan on the desk, and `result` its schedule. Each is None until there is one.

    After a breakdown, `repairs.done` holds each repair as `replan` gives it.

    Args:
        example: The plan that it opens with: "template", "night shift", an example's name, or a plan's path.
        method: The method that is chosen at first.
        seconds: The time limit that is chosen at first.
    """

    def __init__(self, example: str | Path = TEMPLATE, method: str = "best", seconds: float = 5) -> None:
        self.plan: Any = None
        self.result: Any = None
        self.upload = Upload(accept=".xlsx,.xlsm,.csv,.json")
        names = list(dict.fromkeys([*BUILT_IN, *files.examples(), str(example), UPLOADED]))
        self.example = widgets.Dropdown(options=names, value=str(example), description="or take", **NARROW)
        self.method = widgets.Dropdown(options=[method], description="method", **NARROW)
        limits = sorted({2, 5, 10, 30, 60, 300, seconds})
        self.seconds = widgets.Dropdown(
            options=limits, value=seconds, description="seconds at most", **NARROW
        )
        self.button = widgets.Button(description="Solve", button_style="primary", layout={"width": "80px"})
        self.bar = widgets.FloatProgress(max=1.0, layout={"width": "140px"})
        self.best, self.report, self.downloads = widgets.Label(), widgets.HTML(), widgets.HTML()
        self.screen = widgets.VBox()
        self.repairs = Repairs(lambda: self.seconds.value)
        self._uploads: Sequence[Mapping[str, Any]] = ()
        links = [
            link(f"{kind} template", f"{kind}-plan.xlsx", template_workbook(template_plan(kind)))
            for kind in ("steel", "aluminium")
        ]
        self.templates = widgets.HTML(f"the {links[0]} or the {links[1]}")
        super().__init__(
            [
                row("1. Fill in", self.templates),
                row("2. Read", self.upload, self.example),
                self.report,
                row("3. Solve", self.method, self.seconds, self.button, self.bar, self.best),
                self.screen,
                row("4. Keep", self.downloads),
                self.repairs,
            ]
        )
        self.upload.observe(self._on_upload, "value")
        self.example.observe(lambda _: self._read(), "value")
        self.button.on_click(lambda _: self.solve())
        self._read()
        self.solve()

    def _on_upload(self, change: Any) -> None:
        if change.new:
            self._uploads = change.new
            self.upload.value = []  # so that the same file, once mended, can be uploaded again
            if self.example.value == UPLOADED:
                self._read()
            self.example.value = UPLOADED

    def _load(self) -> AnyPlan:
        if self.example.value in BUILT_IN:
            return BUILT_IN[self.example.value]()
        if self.example.value != UPLOADED:
            return files.load(self.example.value)
        if not self._uploads:
            raise ValueError("Nothing has been uploaded yet.")
        return _read_upload(_received(self._uploads))

    def _read(self) -> None:
        self.plan = None
        self._clear()
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", PlanWarning)
            try:
                self.plan = self._load()
            except (ValueError, OSError) as error:
                notes = [note("bad", str(error))]
        said = [str(own.message) for own in caught if own.category is PlanWarning]
        self.button.disabled = self.plan is None
        if self.plan is None:
            notes += [note("warning", text) for text in said]
        else:
            notes = _findings(self.plan, said)
            chosen = self.method.value
            self.method.options = [name for name in METHODS if METHODS[name].refusal(self.plan) is None]
            self.method.value = chosen if chosen in self.method.options else self.method.options[0]
            self.screen.children = [views.explore(lambda: _preview(self.plan))]
        if len(notes) > LINES_SHOWN:
            notes[LINES_SHOWN:] = [note("warning", f"... and {len(notes) - LINES_SHOWN} more.")]
        self.report.value = "".join(notes)

    def _clear(self) -> None:
        self.result, self.screen.children = None, []
        self.bar.value, self.best.value, self.downloads.value = 0.0, "", NOTHING_TO_KEEP
        self.repairs.clear()

    def _show_progress(self, run: Run) -> None:
        if run.share_done >= self.bar.value + 0.02:  # each change is a message to the browser
            self.bar.value = run.share_done
            self.best.value = f"best {run.best:.6g}" if run.make_schedule else "searching"

    def _run(self, plan: AnyPlan, method: str, seconds: float) -> Result:
        self.button.disabled, self.bar.value, self.best.value = True, 0.0, "starting"
        try:
            return solve(plan, method, time_limit=seconds, progress=self._show_progress)
        finally:
            self.button.disabled, self.bar.value, self.best.value = False, 1.0, "done"

    def solve(self) -> None:
        """What the Solve button does."""
        if self.plan is None:
            return
        self._clear()
        plan, choices = self.plan, (self.method.value, self.seconds.value)
        try:
            self.result = self._run(plan, *choices)
        except Exception as error:  # JupyterLab would hide it in its log
            self.screen.children = [widgets.HTML(note("bad", str(error)))]
            return
        changes, solved = what_ifs(plan), {AS_PLANNED: (plan, self.result)}

        def outcome(what_if: str) -> tuple[AnyPlan, Result]:
            if what_if not in solved:
                changed = changes[what_if]()
                solved[what_if] = changed, self._run(changed, *choices)
            return solved[what_if]

        self.screen.children = [views.explore(self._drawing(outcome), what_if=[AS_PLANNED, *changes])]
        if isinstance(plan, Plan) and not self.result.schedule.empty:
            self.repairs.start_from(plan, self.result)

    def _drawing(self, outcome: Callable[[str], tuple[AnyPlan, Result]]) -> Callable[[str], Any]:
        def draw(what_if: str) -> Any:
            self.downloads.value = NOTHING_TO_KEEP
            try:
                plan, result = outcome(what_if)
            except ValueError as error:  # the method may refuse the changed plan
                return views.gantt(self.plan, None, subtitle=""), str(error)
            text, title = _verdict(plan, result), None
            if what_if != AS_PLANNED:
                text, title = (
                    f"With the change: {text}\nAs planned: {_verdict(self.plan, self.result)}",
                    f"What if: {what_if}",
                )
            if result.schedule.empty:
                return views.gantt(plan, None, "No schedule", subtitle="", partial=True), text
            self._offer(plan, result, "schedule" if what_if == AS_PLANNED else "what-if-schedule")
            chart = views.gantt(
                plan, result.schedule, title, until=common_window(plan, [result, self.result])
            )
            return views.stack(chart, views.machine_load(plan, result.schedule, "Load")), text

        return draw

    def _offer(self, plan: AnyPlan, result: Result, name: str) -> None:
        with warnings.catch_warnings(action="ignore", category=PlanWarning):  # the workbook is offered first
            as_csv = link(f"{name}.csv", f"{name}.csv", schedule_csv(name, result, plan))
        as_workbook = link(f"{name}.xlsx", f"{name}.xlsx", schedule_workbook(result, plan))
        self.downloads.value = f"{as_workbook}, with the lists to print, or {as_csv}"

    def _repr_mimebundle_(self, **options: Any) -> Any:
        """The picture on the screen stands in for the desk in a saved notebook."""
        bundle = super()._repr_mimebundle_(**options)
        for shown in self.screen.children:
            if isinstance(shown, views.Explorer):
                data, metadata = shown._repr_mimebundle_(**options)
                return bundle | {"image/png": data["image/png"]}, metadata
        return bundle

    def __repr__(self) -> str:
        return "The planning desk. Run the cell to use it."
