"""The saved lessons and solutions, read as plain JSON."""

import json
import re

from scc_kit.core.paths import NOTEBOOKS

LESSONS = sorted(NOTEBOOKS.glob("[0-9][0-9]-*.ipynb"))
SOLUTIONS = sorted(NOTEBOOKS.glob("solutions/[0-9][0-9]-*.ipynb"))
ASSIGNMENTS = sorted(NOTEBOOKS.glob("assignments/A[0-9]-*.ipynb"))


def name_of(path):
    return path.relative_to(NOTEBOOKS).with_suffix("").as_posix()


def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


def cells(path, kind):
    """The cells of one kind, each with its source as one string."""
    return [
        cell | {"source": "".join(cell["source"])}
        for cell in read(path)["cells"]
        if cell["cell_type"] == kind
    ]


def prose(path):
    return "\n\n".join(cell["source"] for cell in cells(path, "markdown"))


def exercise_numbers(path):
    return re.findall(r"^### Exercise (\d\d\.\d+)", prose(path), re.M)


def graded_cells(path):
    """The cells that call `grade`, by the number of their exercise."""
    calls = [(re.search(r'^grade\(\s*"(.*?)"', cell["source"], re.M), cell) for cell in cells(path, "code")]
    return {call[1]: cell for call, cell in calls if call}
