"""Runs one submission, and tries each answer. A cell that fails or never ends costs only what needs it."""

import shutil
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from scc_kit.core.paths import DATA
from scc_kit.course.marking.notebooks.kernel import Failure, Kernel, Limits, Stopped
from scc_kit.course.marking.notebooks.ranking import RACED
from scc_kit.course.marking.notebooks.steps import Attempt, Work

_BEST_FIRST = ("correct", "not yet", "stopped", "not started", "missing")


@dataclass(frozen=True)
class Verdict:
    verdict: str = "missing"
    remark: str = "The notebook has no answer to this exercise."


@dataclass
class Outcome:
    """`troubles` has a sentence for each cell or check that did not finish."""

    verdicts: dict[str, Verdict] = field(default_factory=dict)
    troubles: list[str] = field(default_factory=list)
    race: dict[str, float] | None = None

    def passed(self, number: str) -> bool:
        return self.verdicts.get(number, Verdict()).verdict == "correct"


class Sitting:
    def __init__(self, work: Work, beside: Sequence[Path], cases: str, limits: Limits) -> None:
        """`beside` are the files that came with the notebook, such as a module of the student's."""
        self.work = work
        self.beside = beside
        self.cases = cases
        self.limits = limits
        self.outcome = Outcome({own.number: Verdict() for own in work.lesson.checked})
        self.seconds_left = limits.seconds * (2 * len(work.lesson.checked) + 2)
        self.sources: dict[int, str] = {}  # what to run in place of a cell that had to be stopped
        self.changeable: frozenset[str] = frozenset()

    async def run(self) -> Outcome:
        attempts = [attempt for own in self.work.lesson.checked for attempt in self.work.attempts(own)]
        quick = self.work.cells_for(attempts)
        await self._run_all(attempts, quick)
        # A skipped cell may have changed what a wrong answer reads. Then that answer gets a second run.
        doubtful = [
            own
            for own in attempts
            if self.outcome.verdicts[own.number].verdict == "not yet"
            and self.work.cells_for([own], self.changeable) - quick
        ]
        await self._run_all(doubtful, self.work.cells_for(doubtful, self.changeable))
        return self.outcome

    async def _run_all(self, attempts: list[Attempt], cells: set[int]) -> None:
        """Starts again in a new kernel whenever one is lost."""
        waiting = sorted(attempts, key=lambda own: own.after)
        while waiting and self.seconds_left > 0:
            kernel = Kernel(self.limits)
            try:
                await self._prepare(kernel)
                await self._run_until_lost(kernel, waiting, sorted(cells))
            finally:
                self.seconds_left -= kernel.seconds
                await kernel.close()
        for attempt in waiting:
            self._note("The notebook as a whole took too long.")
            self._record(attempt, Verdict("stopped", "The notebook's time had run out before this."))

    async def _prepare(self, kernel: Kernel) -> None:
        lesson = self.work.lesson
        imports = next(cell.code.definitions for cell in lesson.cells if cell.kind == "code")
        await kernel.start([own.number for own in lesson.checked], self.cases, imports)
        if any("data/plans" in cell.code.source for cell in self.work.cells):
            shutil.copytree(DATA / "plans", kernel.folder.parent / "data" / "plans")
        for path in self.beside:
            with suppress(OSError):
                shutil.copyfile(path, kernel.folder / path.name)

    async def _run_until_lost(self, kernel: Kernel, waiting: list[Attempt], cells: list[int]) -> None:
        while waiting and kernel.is_alive and kernel.seconds < self.seconds_left:
            if self.outcome.passed(waiting[0].number):
                waiting.pop(0)
            elif cells and cells[0] <= waiting[0].after:
                await self._run_cell(kernel, cells.pop(0))
            else:
                await self._try(kernel, waiting.pop(0))

    async def _run_cell(self, kernel: Kernel, at: int) -> None:
        cell = self.work.cells[at]
        name = f"Cell {at + 1}" + (f", under {cell.section}," if cell.section else "")
        if cell.code.error:
            return self._note(f"{name} raised {cell.code.error}.")
        try:
            await kernel.run(self.sources.get(at, self.work.source(at)))
        except Failure as failure:
            self._note(f"{name} {failure}")
            if isinstance(failure, Stopped):
                self.sources[at] = "" if at in self.sources else cell.code.definitions
            # The error may come before the cell's functions, as a line that tries one of them often does.
            if kernel.is_alive and self.sources.get(at) != "":
                with suppress(Failure):
                    await kernel.run(cell.code.definitions)

    async def _try(self, kernel: Kernel, attempt: Attempt) -> None:
        try:
            reply = await kernel.ask("check", attempt.number, list(attempt.arguments))
        except Failure as failure:
            self._note(f"The answer to {attempt.number} {failure}")
            return self._record(attempt, Verdict("stopped", f"Your answer {failure}"))
        self.changeable |= frozenset(reply["changeable"])
        self._record(attempt, Verdict(reply["verdict"], reply["remark"][:2000]))
        if attempt.number == RACED and self.outcome.passed(RACED):
            try:
                self.outcome.race = await kernel.ask("race", attempt.arguments[0])
            except Failure as failure:
                self._note(f"Not ranked: on the unseen plans, the crossover {failure}")

    def _record(self, attempt: Attempt, verdict: Verdict) -> None:
        earlier = self.outcome.verdicts[attempt.number]
        best = min(verdict, earlier, key=lambda own: _BEST_FIRST.index(own.verdict))
        self.outcome.verdicts[attempt.number] = best

    def _note(self, trouble: str) -> None:
        if trouble not in self.outcome.troubles:
            self.outcome.troubles.append(trouble)
