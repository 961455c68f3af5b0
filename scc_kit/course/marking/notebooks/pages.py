"""The pages for people: feedback for each student, and the open questions gathered for the marker."""

import re
from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path

import pandas as pd

from scc_kit.course.marking.notebooks.cells import Cell
from scc_kit.course.marking.notebooks.lesson import Exercise, Lesson
from scc_kit.course.marking.notebooks.marks import Marked, Script
from scc_kit.course.marking.notebooks.ranking import BASELINE
from scc_kit.files.writing import write_whole

LONGEST_OUTPUT = 5000  # characters
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 56em; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse } img { max-width: 100% }
h3 { border-top: 1px solid #ccc; padding-top: .6em }
th, td { border-bottom: 1px solid #ccc; padding: .4em .8em; text-align: left; vertical-align: top }
td, pre, blockquote, .prose { white-space: pre-wrap; overflow-wrap: break-word }
pre { font-size: 14px; padding: .5em } .code { background: #f3f3f3 } .correct { color: #00704f }
"""


def save_feedback(marked: Marked, folder: Path) -> None:
    """A page for each student. None of them names another student."""
    for script in marked.scripts:
        if script.submission.counts:
            student = script.submission.student
            title = f"{marked.lesson.title}: {student.name}"
            _save(folder / f"{student.file_name[:80] or '_'}.html", title, _feedback(script, marked))


def _feedback(script: Script, marked: Marked) -> Iterator[str]:
    lesson, outcome = marked.lesson, script.outcome
    yield f"<p><b>{script.points} of {len(lesson.checked)} points.</b>"
    if download := script.submission.download:
        yield f"The file that was marked is {escape(download.file)}."
    yield "</p>"
    if outcome.verdicts:
        yield "<p>Your answers were tried on other cases than those in your notebook.</p>"
        yield "<table><tr><th>exercise<th>points<th>verdict<th>remark"
        for own in lesson.checked:
            verdict, passed = outcome.verdicts[own.number], outcome.passed(own.number)
            yield f"<tr><td>{own.number}: {escape(own.title)}</td><td>{passed:d}</td>"
            yield f'<td class="{"correct" * passed}">{verdict.verdict}</td>'
            yield f"<td>{escape(verdict.remark)}</td></tr>"
        yield "</table>"
    yield from (f"<p>{escape(trouble)}</p>" for trouble in outcome.troubles)
    if marked.ranking is not None and outcome.race:
        yield _standing(marked.ranking, script.submission.student.key)
    if lesson.open and script.cells:
        numbers = ", ".join(own.number for own in lesson.open)
        yield f"<p>Open questions are not in these points: {numbers}.</p>"


def _standing(ranking: pd.DataFrame, name: str) -> str:
    own = ranking.set_index("student").loc[name]
    return (
        f"<p>On {own['plans']:.0f} unseen plans, your crossover saves {own['saving']:g} % against {BASELINE} "
        f"(95 % interval {own['low']:g} to {own['high']:g}). "
        f"That is place {own['rank']:.0f} of {len(ranking)}, with the paper's among them.</p>"
    )


def save_open_answers(marked: Marked, path: Path) -> None:
    """Question by question, so that one rubric is applied to the whole class in one go."""
    _save(path, f"{marked.lesson.title}: open questions", _open_answers(marked))


def _open_answers(marked: Marked) -> Iterator[str]:
    lesson, solutions = marked.lesson, marked.lesson.solutions()
    yield "<p>This is what each student added under a question. Outputs are as the student saved them.</p>"
    for question in lesson.open:
        yield f"<h2>{question.number}: {escape(question.title)}</h2>"
        prose = "\n\n".join(cell.source for cell in solutions if cell.section == question.number)
        if rubric := re.search(r"\*\*Rubric\.\*\*(.*?)(\n\n|$)", prose, re.S):
            yield f"<blockquote><b>Rubric.</b>{escape(rubric[1])}</blockquote>"
        silent = []
        for script in (own for own in marked.scripts if own.cells):
            name = escape(script.submission.student.key)
            if answer := list(_answer(script.cells, question, lesson)):
                is_spare = not script.submission.counts and script.submission.download
                yield f"<h3>{name}{f' ({escape(is_spare.file)})' if is_spare else ''}</h3>"
                yield from answer
            else:
                silent.append(name)
        if silent:
            yield f"<h3>No answer</h3><p>{'; '.join(silent)}</p>"


def _answer(cells: Sequence[Cell], question: Exercise, lesson: Lesson) -> Iterator[str]:
    """An answer may be in new cells, or typed into the question's own."""
    lines = {
        line.strip() for cell in lesson.cells if cell.kind != "code" for line in cell.source.splitlines()
    }
    codes = {cell.source.strip() for cell in lesson.cells if cell.kind == "code"} | {""}
    # A question may share its cell with the next exercise, and so its section.
    asking = [own for own in cells if own.kind != "code" and f"# Exercise {question.number} " in own.source]
    sections = {question.number, *(own.section for own in asking)}
    for cell in (own for own in cells if own.section in sections and not own.code.calls):
        if cell.kind != "code":
            added = [
                line
                for line in cell.source.splitlines()
                if not line.strip() or (line.strip() not in lines and "[Course map](" not in line)
            ]
            if written := re.sub(r"\n{3,}", "\n\n", "\n".join(added)).strip():
                yield f'<p class="prose">{escape(written)}</p>'
        elif cell.source.strip() not in codes:
            yield f'<pre class="code">{escape(cell.source)}</pre>'
        else:
            continue
        yield from _saved_outputs(cell)


def _saved_outputs(cell: Cell) -> Iterator[str]:
    """Only pictures and plain text, since a student's HTML could run in the marker's browser."""
    try:
        outputs = [
            own.get("data", {"text/plain": own.get("text", "")}) for own in cell.saved.get("outputs", [])
        ]
        for data in [*outputs, *cell.saved.get("attachments", {}).values()]:
            if kind := next((own for own in ("image/png", "image/jpeg") if own in data), None):
                yield f'<img alt="A saved picture" src="data:{kind};base64,{escape("".join(data[kind]))}">'
            elif shown := "".join(data.get("text/plain", "")):
                yield f"<pre>{escape(shown[:LONGEST_OUTPUT])}</pre>"
    except (AttributeError, TypeError):
        yield "<p>This cell's saved output is damaged.</p>"


def _save(path: Path, title: str, body: Iterator[str]) -> None:
    head = f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{escape(title)}</title>'
    page = "\n".join([head, f"<style>{_STYLE}</style>", f"<h1>{escape(title)}</h1>", *body, "</html>"])
    write_whole(path, page.encode(errors="replace"))
