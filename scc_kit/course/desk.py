"""The planning desk of lesson 18: from a workbook to a checked schedule, without any code."""

import base64
import tempfile
import warnings
from collections.abc import Callable, Mapping
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from scc_kit import files, views
from scc_kit.core.check import AnyPlan
from scc_kit.core.diagnosis import impossibilities
from scc_kit.core.errors import PlanWarning
from scc_kit.core.plan import Plan
from scc_kit.core.result import Result
from scc_kit.course.what_if import what_ifs
from scc_kit.files import hong
from scc_kit.files.saving import schedule_workbook
from scc_kit.files.template import template_plan, template_workbook
from scc_kit.files.writing import csv_bytes
from scc_kit.methods import METHODS, solve
from scc_kit.search.run import Run
from scc_kit.views.controls import LABELLED
from scc_kit.views.flow import flow_diagram
from scc_kit.views.layers import chart_of, heading, layer, name, number
from scc_kit.views.render import Chart

TEMPLATE, UPLOADED, AS_PLANNED = "template", "(uploaded)", "nothing changes"
LINES_SHOWN = 100
_COLOURS = {"good": "#009e73", "warning": "#e69f00", "bad": "#d55e00"}


def _link(label: str, name: str, content: bytes) -> str:
    """The file travels inside the link, so that it also works on a hosted server."""
    address = f"data:application/octet-stream;base64,{base64.b64encode(content).decode()}"
    style = "color: var(--jp-content-link-color); text-decoration: underline"
    return f'<a download="{escape(name)}" href="{address}" style="{style}">{escape(label)}</a>'


def _note(tone: str, text: str) -> str:
    style = f"border-left: 4px solid {_COLOURS[tone]}; margin: 4px 0; padding: 2px 10px; line-height: 1.45"
    return f'<div style="{style}; white-space: pre-wrap; max-width: 720px">{escape(text)}</div>'


def _row(step: str, *parts: widgets.Widget) -> widgets.HBox:
    label = widgets.HTML(f"<b>{step}</b>", layout={"width": "90px"})
    return widgets.HBox([label, *parts], layout={"flex_flow": "row wrap", "grid_gap": "0 10px"})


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


def _verdict(result: Result) -> str:
    if result.schedule.empty:
        return f"No schedule ({result.status}). {result.message}"
    proof = "proved optimal" if result.status == "optimal" else f"with a gap of {result.gap:.1%}"
    return f"Objective {result.objective:.6g}, {proof}. {result.message}".strip()


class PlanningDesk(widgets.VBox):
    """`plan` is the plan on the desk, and `result` its schedule. Each is None until there is one.

    Args:
        example: The plan that it opens with: "template", or an example's name.
        method: The method that is chosen at first.
        seconds: The time limit that is chosen at first.
    """

    def __init__(self, example: str = TEMPLATE, method: str = "best", seconds: float = 5) -> None:
        self.plan: Any = None
        self.result: Any = None
        narrow = {"style": LABELLED, "layout": {"width": "max-content"}}
        self.upload = widgets.FileUpload(accept=".xlsx,.xlsm,.csv,.json", multiple=True)
        names = [TEMPLATE, *files.examples(), UPLOADED]
        self.example = widgets.Dropdown(options=names, value=example, description="or take", **narrow)
        self.method = widgets.Dropdown(options=[method], description="method", **narrow)
        limits = sorted({2, 5, 10, 30, 60, 300, seconds})
        self.seconds = widgets.Dropdown(
            options=limits, value=seconds, description="seconds at most", **narrow
        )
        self.button = widgets.Button(description="Solve", button_style="primary", layout={"width": "80px"})
        self.bar = widgets.FloatProgress(max=1.0, layout={"width": "140px"})
        self.best, self.report, self.downloads = widgets.Label(), widgets.HTML(), widgets.HTML()
        self.screen, self._uploads = widgets.VBox(), dict[str, bytes]()
        links = [
            _link(f"{kind} template", f"{kind}-plan.xlsx", template_workbook(template_plan(kind)))
            for kind in ("steel", "aluminium")
        ]
        self.templates = widgets.HTML(f"the {links[0]} or the {links[1]}")
        super().__init__(
            [
                _row("1. Fill in", self.templates),
                _row("2. Read", self.upload, self.example),
                self.report,
                _row("3. Solve", self.method, self.seconds, self.button, self.bar, self.best),
                self.screen,
                _row("4. Keep", self.downloads),
            ]
        )
        self.upload.observe(self._on_upload, "value")
        self.example.observe(lambda _: self._read(), "value")
        self.button.on_click(lambda _: self.solve())
        self._read()
        self.solve()

    def _on_upload(self, change: Any) -> None:
        if change.new:
            self._uploads = {file["name"]: bytes(file["content"]) for file in change.new}
            self.upload.value = ()  # so that the same file, once mended, can be uploaded again
            if self.example.value == UPLOADED:
                self._read()
            self.example.value = UPLOADED

    def _load(self) -> AnyPlan:
        if self.example.value != UPLOADED:
            return template_plan() if self.example.value == TEMPLATE else files.load(self.example.value)
        if not self._uploads:
            raise ValueError("Nothing has been uploaded yet.")
        return _read_upload(self._uploads)

    def _read(self) -> None:
        self.plan = None
        self._clear()
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", PlanWarning)
            try:
                self.plan = self._load()
                notes = [_note("good", f"{self.plan!r}. Times are in {self.plan.time_unit}.")]
            except (ValueError, OSError) as error:
                notes = [_note("bad", str(error))]
        notes += [_note("warning", str(own.message)) for own in caught if own.category is PlanWarning]
        self.button.disabled = self.plan is None
        if self.plan is not None:
            notes += [_note("bad", f"Impossible: {reason}") for reason in impossibilities(self.plan)[:5]]
            chosen = self.method.value
            self.method.options = [name for name in METHODS if METHODS[name].refusal(self.plan) is None]
            self.method.value = chosen if chosen in self.method.options else self.method.options[0]
            self.screen.children = [views.explore(lambda: _preview(self.plan))]
        self.report.value = "".join(notes[:LINES_SHOWN])

    def _clear(self) -> None:
        self.result, self.screen.children = None, []
        self.bar.value, self.best.value, self.downloads.value = 0.0, "", "the schedule, once there is one"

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
        self._clear()
        plan, choices = self.plan, (self.method.value, self.seconds.value)
        try:
            self.result = self._run(plan, *choices)
        except Exception as error:  # JupyterLab would hide it in its log
            self.screen.children = [widgets.HTML(_note("bad", str(error)))]
            return
        changes, solved = what_ifs(plan), {AS_PLANNED: (plan, self.result)}

        def outcome(what_if: str) -> tuple[AnyPlan, Result]:
            if what_if not in solved:
                changed = changes[what_if]()
                solved[what_if] = changed, self._run(changed, *choices)
            return solved[what_if]

        self.screen.children = [views.explore(self._drawing(outcome), what_if=[AS_PLANNED, *changes])]

    def _drawing(self, outcome: Callable[[str], tuple[AnyPlan, Result]]) -> Callable[[str], Any]:
        def draw(what_if: str) -> Any:
            self.downloads.value = "the schedule, once there is one"
            try:
                plan, result = outcome(what_if)
            except ValueError as error:  # the method may refuse the changed plan
                return views.gantt(self.plan, None, subtitle=""), str(error)
            text, title = _verdict(result), None
            if what_if != AS_PLANNED:
                text, title = (
                    f"With the change: {text}\nAs planned: {_verdict(self.result)}",
                    f"What if: {what_if}",
                )
            if result.schedule.empty:
                return views.gantt(plan, None, "No schedule", subtitle="", partial=True), text
            self._offer(plan, result, "schedule" if what_if == AS_PLANNED else "what-if-schedule")
            makespans = [own.terms.get("makespan", 0.0) for own in (result, self.result)]
            chart = views.gantt(plan, result.schedule, title, until=1.02 * max(makespans) or None)
            return views.stack(chart, views.machine_load(plan, result.schedule, "Load")), text

        return draw

    def _offer(self, plan: AnyPlan, result: Result, name: str) -> None:
        with warnings.catch_warnings(action="ignore", category=PlanWarning):  # the workbook is offered first
            as_csv = _link(f"{name}.csv", f"{name}.csv", csv_bytes(name, result.schedule))
        as_workbook = _link(f"{name}.xlsx", f"{name}.xlsx", schedule_workbook(result, plan))
        self.downloads.value = f"{as_workbook}, with a summary, or {as_csv}"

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
