"""The commands for an instructor: assign, mark and export."""

from argparse import Namespace
from pathlib import Path

from scc_kit import files
from scc_kit.cli.output import require_writable, tell
from scc_kit.core.base_plan import counted
from scc_kit.course.marking.gradebook import Marks, save_gradebook, save_marks
from scc_kit.course.marking.handout import write_assignments
from scc_kit.course.marking.roster import read_students
from scc_kit.course.marking.schedules import mark_schedules
from scc_kit.course.marking.students import Student, folded

REMARK_SHOWN = 110  # characters
_FOR_NOTEBOOKS = ("cases", "time_limit", "memory", "jobs")
_FOR_SCHEDULES = ("plan", "solve")
_BESIDE = ("gradebook.csv", "feedback", "open-questions.html", "ranking.csv")


def assign(options: Namespace) -> int:
    listed = read_students(options.roster) if options.roster else []
    known = {folded(own.key) for own in listed}
    students = [*(name for name in options.students if folded(name) not in known), *listed]
    if not students:
        raise ValueError("Name at least one student, or give --roster FILE.")
    written = write_assignments(students, options.out, options.course)
    for path in written:
        print(f"Wrote {path}")
    if kept := len(students) - len(written):
        tell(f"Already in {options.out}, and left alone: {counted(kept, 'workbook')}.")
    return 0


def mark(options: Namespace) -> int:
    has_lesson = options.lesson is not None
    for name in _FOR_SCHEDULES if has_lesson else _FOR_NOTEBOOKS:
        if getattr(options, name) is not None:
            kind = "schedules, not with --lesson" if has_lesson else "notebooks, with --lesson"
            raise ValueError(f"--{name.replace('_', '-')} is for marking {kind}.")
    inputs = [Path(own) for own in (options.plan, options.roster) if own]
    beside = {name: options.out.with_name(f"{options.out.stem}-{name}") for name in _BESIDE}
    require_writable(options.out, (".csv", ".xlsx"), inputs)
    require_writable(beside["gradebook.csv"] if options.roster else None, (".csv",), inputs)
    roster = read_students(options.roster) if options.roster else None
    ignore = [*inputs, options.out, *beside.values()]
    if has_lesson:
        title, marks = _mark_notebooks(options, roster, ignore, beside)
    else:
        title, marks = "Schedule", _mark_schedules(options, roster, ignore)
    if roster:
        save_gradebook(marks, roster, title, beside["gradebook.csv"])
        print(f"Wrote {beside['gradebook.csv']}")
    if unmatched := sum(not own.is_matched for own in marks.submissions):
        tell(f"Warning: no student was found for {counted(unmatched, 'file')}. The table says why.")
    return 0


def _show(marks: Marks) -> None:
    shown = marks.table.drop(columns="file", errors="ignore")
    print(shown.assign(remark=shown["remark"].str[:REMARK_SHOWN]).to_string(index=False, na_rep=""))


def _mark_schedules(options: Namespace, roster: list[Student] | None, ignore: list[Path]) -> Marks:
    plan = files.load(options.plan) if options.plan else None
    marks = mark_schedules(options.folder, plan, options.course, roster, options.solve, ignore)
    save_marks(marks.table, options.out)
    _show(marks)
    print(f"{sum(marks.points)} of {len(marks.points)} are valid. Wrote {options.out}")
    return marks


def _mark_notebooks(
    options: Namespace, roster: list[Student] | None, ignore: list[Path], beside: dict[str, Path]
) -> tuple[str, Marks]:
    from scc_kit.course.marking.notebooks import pages
    from scc_kit.course.marking.notebooks.kernel import Limits
    from scc_kit.course.marking.notebooks.lesson import find_lesson
    from scc_kit.course.marking.notebooks.marks import mark_notebooks

    lesson = find_lesson(options.lesson)
    given = {"seconds": options.time_limit, "megabytes": options.memory}
    limits = Limits(**{name: value for name, value in given.items() if value is not None})
    tell("This runs the students' code with your rights, and is no sandbox. See docs/instructors.md.")
    marked = mark_notebooks(
        options.folder,
        lesson,
        roster,
        options.course,
        cases=options.cases,
        limits=limits,
        jobs=options.jobs,
        progress=True,
        ignore=ignore,
    )
    save_marks(marked.marks.table, options.out)
    pages.save_feedback(marked, beside["feedback"])
    pages.save_open_answers(marked, beside["open-questions.html"])
    written = [options.out, beside["open-questions.html"]]
    written += [beside["feedback"]] if beside["feedback"].exists() else []
    _show(marked.marks)
    if marked.ranking is not None:
        save_marks(marked.ranking, beside["ranking.csv"])
        written.append(beside["ranking.csv"])
        print(
            "\nThe crossovers: per cent saved against the paper's, and behind the first, with 95 % intervals."
        )
        print(marked.ranking.to_string(index=False))
    for path in written:
        print(f"Wrote {path}")
    return lesson.title, marked.marks


def export(options: Namespace) -> int:
    from scc_kit.course.marking.notebooks.export import export_nbgrader
    from scc_kit.course.marking.notebooks.lesson import find_lesson, lesson_paths

    lessons = [find_lesson(name) for name in options.lesson or lesson_paths()]
    cases = options.course if options.cases is None else options.cases
    written = export_nbgrader(lessons, options.folder, options.course, cases)
    for path in written:
        print(f"Wrote {path}")
    if kept := len({own.number for own in lessons}) - sum(path.suffix == ".ipynb" for path in written):
        tell(f"Already in {options.folder}, and left alone: {counted(kept, 'notebook')}.")
    return 0
