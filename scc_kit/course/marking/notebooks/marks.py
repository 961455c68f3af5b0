"""Marks a class's notebooks, several at a time."""

import asyncio
import warnings
from collections import Counter
from collections.abc import Collection, Coroutine, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
from tqdm import tqdm

from scc_kit.core.errors import PlanWarning
from scc_kit.course.marking.downloads import Download
from scc_kit.course.marking.gradebook import Marks, table_of
from scc_kit.course.marking.labels import Label, candidates
from scc_kit.course.marking.notebooks.cells import Cell, read_cells
from scc_kit.course.marking.notebooks.kernel import Limits, NoKernel
from scc_kit.course.marking.notebooks.lesson import Lesson
from scc_kit.course.marking.notebooks.ranking import rank
from scc_kit.course.marking.notebooks.running import Outcome, Sitting
from scc_kit.course.marking.notebooks.steps import PERSONAL, Work, typed_values
from scc_kit.course.marking.students import Student, as_students, folded
from scc_kit.course.marking.submissions import NO_SUBMISSION, Submission, Wanted, collected, flag_all
from scc_kit.studies.runner import worker_count


@dataclass
class Script:
    """What one submission held, and how it did."""

    submission: Submission
    cells: list[Cell] = field(default_factory=list)
    outcome: Outcome = field(default_factory=Outcome)

    @property
    def points(self) -> int:
        return sum(map(self.outcome.passed, self.outcome.verdicts))


@dataclass(frozen=True)
class Marked:
    lesson: Lesson
    marks: Marks
    scripts: list[Script]
    ranking: pd.DataFrame | None


def mark_notebooks(
    source: Path,
    lesson: Lesson,
    roster: Sequence[str | Student] | None = None,
    course: str = "",
    *,
    cases: str | None = None,
    limits: Limits | None = None,
    jobs: int | None = None,
    progress: bool = False,
    ignore: Collection[Path] = (),
) -> Marked:
    """Runs each notebook, and gives a point for each answer that passes the kit's own check.

    Args:
        source: A folder or a zip archive.
        lesson: From `find_lesson`.
        roster: Names or ids. Without one, the files' names are the students'.
        course: The text that an assignment's personal data is drawn from.
        cases: The text that the checks' cases are drawn from. By default `course`.
        limits: Of time and memory.
        jobs: How many notebooks run at a time. By default one for each core.
        progress: Show a bar.
        ignore: Files in `source` that are not submissions.
    """
    students = None if roster is None else as_students(roster)
    cases = course if cases is None else cases
    workers = worker_count(jobs)
    wanted = Wanted((".ipynb",), lambda own: _is_other(own, lesson), _owner)
    with collected(source, students, wanted, ignore) as found:
        scripts = [_opened(own, lesson) for own in found]
        if not any(own.cells for own in scripts):
            warnings.warn(f"{source} holds no notebook of {lesson.title.lower()}.", PlanWarning, stacklevel=2)
        _require_the_right_course(scripts, lesson, course)
        sittings = [
            (own, Sitting(_work(own, lesson, course, students), _beside(own), cases, limits or Limits()))
            for own in scripts
            if own.cells
        ]
        _run_loop(_sit_all(sittings, workers, progress))
    for script in scripts:
        script.submission.content = _own_code(script, lesson)
    flag_all(found)
    numbers = [own.number for own in lesson.checked]
    rows = [
        {"points": own.points, "possible": len(numbers), "remark": " ".join(own.outcome.troubles)}
        | {number: int(own.outcome.passed(number)) for number in numbers}
        for own in scripts
    ]
    table = table_of(found, rows, ["student", "points", "possible", *numbers, "remark"])
    races = {
        own.submission.student.key: own.outcome.race
        for own in scripts
        if own.outcome.race and own.submission.counts
    }
    marks = Marks(table, found, [own.points for own in scripts], len(numbers))
    return Marked(lesson, marks, scripts, rank(races, cases) if races else None)


def _run_loop(coroutine: Coroutine[None, None, None]) -> None:
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        pass
    else:  # as in a notebook, whose own loop is busy
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(asyncio.run, coroutine).result()
    asyncio.run(coroutine)


async def _sit_all(sittings: list[tuple[Script, Sitting]], workers: int, progress: bool) -> None:
    seats = asyncio.Semaphore(workers)

    async def sit(script: Script, sitting: Sitting) -> None:
        async with seats:
            try:
                outcome = await sitting.run()
            except NoKernel:
                raise
            except Exception as error:  # whatever one student hands in, the others are marked
                outcome = sitting.outcome
                outcome.troubles.append(f"Check this one yourself: marking broke off with {error!r}.")
        outcome.troubles[:0] = script.outcome.troubles
        script.outcome = outcome
        bar.update()

    with tqdm(desc="Marking", total=len(sittings), unit="notebook", disable=not progress) as bar:
        await asyncio.gather(*(sit(*pair) for pair in sittings))


def _opened(submission: Submission, lesson: Lesson) -> Script:
    download, script = submission.download, Script(submission)
    if download is None:
        script.outcome.troubles.append(NO_SUBMISSION)
        return script
    try:
        if download.problem or download.path.suffix.lower() != ".ipynb":
            raise ValueError(download.problem or f"{download.file} is not an .ipynb file.")
        cells = read_cells(download.path)
    except ValueError as error:
        script.outcome.troubles.append(f"Unreadable: {error}")
        return script
    lessons = _lessons_in(cells)
    if lessons and lesson.number not in lessons:
        script.outcome.troubles.append(f"This notebook is of lesson {min(lessons)}, not {lesson.number}.")
    elif not any(cell.kind == "code" for cell in cells):
        script.outcome.troubles.append("This notebook has no code.")
    else:
        script.cells = cells
    return script


def _lessons_in(cells: list[Cell]) -> set[str]:
    graded = {number[:2] for cell in cells for number, _ in cell.code.calls}
    return graded | {cell.section[:2] for cell in cells if cell.section}


def _cells_or_none(path: Path) -> list[Cell]:
    try:
        return read_cells(path)
    except ValueError:
        return []


def _is_other(download: Download, lesson: Lesson) -> bool:
    """A student may hand in the whole course folder."""
    cells = _cells_or_none(download.path)
    return "solutions" in download.file.split("/")[1:-1] or (
        bool(cells) and lesson.number not in _lessons_in(cells)
    )


def _owner(path: Path) -> str:
    return typed_values(_cells_or_none(path)).get("STUDENT", "")


def _beside(script: Script) -> list[Path]:
    """The other files of the student's own folder."""
    download = script.submission.download
    if download is None or "/" not in download.file:
        return []
    return [path for path in download.path.parent.iterdir() if path.is_file() and path.suffix != ".ipynb"]


def _require_the_right_course(scripts: list[Script], lesson: Lesson, course: str) -> None:
    """Students write their own plant's figures into their code, so another course text fails them all."""
    typed = Counter(text for own in scripts if (text := typed_values(own.cells).get("COURSE")) is not None)
    if not (course and typed and typed_values(lesson.cells)) or course in typed:
        return
    [(usual, count)] = typed.most_common(1)
    if folded(usual) == folded(course) or (count > 1 and usual != typed_values(lesson.cells).get("COURSE")):
        raise ValueError(
            f"Nothing was marked: no notebook is for the course '{course}', and {count} of {typed.total()} "
            f'are for another. Give --course "{usual}", letter for letter.'
        )


def _work(script: Script, lesson: Lesson, course: str, roster: Sequence[Student] | None) -> Work:
    """An assignment is marked on its sender's data, whoever's name is typed in it."""
    if not (defaults := typed_values(lesson.cells)):
        return Work(lesson, script.cells, {})
    student, typed = script.submission.student, defaults | typed_values(script.cells)
    name = typed["STUDENT"]
    is_own = candidates(Label(name), roster) == [student] if roster else student.answers_to(name)
    personal = {"STUDENT": name if is_own else student.key, "COURSE": course or typed["COURSE"]}
    script.outcome.troubles += [
        f"{what} is '{typed[what]}' in the notebook, but it was marked as '{personal[what]}'."
        for what in PERSONAL
        if typed[what] != personal[what]
    ]
    if not is_own and not roster:
        script.submission.flags.append(f"If this student is '{name}', give --roster.")
    return Work(lesson, script.cells, personal)


def _own_code(script: Script, lesson: Lesson) -> tuple[str, ...] | None:
    """The code under the exercises that is not the lesson's, without comments, layout or names typed in."""
    if not script.cells:
        return None
    if all(own.verdict in ("not started", "missing") for own in script.outcome.verdicts.values()):
        return ()
    known = {cell.code.source for cell in lesson.cells} | {""}
    cells = [cell for cell in script.cells if cell.section] or script.cells
    codes = [cell.code for cell in cells if not cell.code.binds.intersection(PERSONAL)]
    return tuple(code.source for code in codes if code.source not in known)
