"""Makes the notebooks that students would hand in."""

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook


def write(path, *sources):
    """A source that starts with # and a space, or with several, is markdown."""
    cells = [(new_markdown_cell if own.lstrip("#")[:1] == " " else new_code_cell)(own) for own in sources]
    path.parent.mkdir(parents=True, exist_ok=True)
    kernel = {"name": "the-students-own", "display_name": "Their own"}
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)
    return path


def answered(lesson, path, answers):
    """The lesson with the cells of some exercises replaced, and a sentence under each open question."""
    notebook = nbformat.read(lesson.path, 4)
    for cell, own in zip(notebook.cells, lesson.cells, strict=True):
        for number, _ in own.code.calls:
            cell.source = answers.get(number, cell.source)
        if own.kind == "markdown" and any(f"Exercise {q.number}" in own.source for q in lesson.open):
            cell.source += f"\n\nSo thinks <b>{path.stem}</b>."
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)
