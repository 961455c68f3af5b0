"""The study lessons keep to the rules of evidence, and the manual shows what they found."""

import ast
import runpy

import pytest

from scc_kit.core.paths import COURSE
from tests.saved_notebooks import LESSONS, SOLUTIONS, cells, name_of

STUDY_LESSONS = [path for path in LESSONS if path.stem.endswith("-studies")]


def calls(path, name):
    nodes = (node for cell in cells(path, "code") for node in ast.walk(ast.parse(cell["source"])))
    return [node for node in nodes if isinstance(node, ast.Call) and ast.unparse(node.func).endswith(name)]


@pytest.mark.parametrize("path", STUDY_LESSONS, ids=name_of)
def test_a_study_lesson_ends_with_its_claims_in_a_table_and_a_picture(path):
    # `claims_chart` takes nothing but a Claim, so a table of the same list holds no verdict set by hand.
    (table,), (chart,) = (calls(path, name)[-1:] for name in ("studies.verdicts", "views.claims_chart"))
    assert ast.unparse(table.args[0]) == ast.unparse(chart.args[0])


@pytest.mark.parametrize("path", LESSONS + SOLUTIONS, ids=name_of)
def test_a_paired_test_says_what_it_pairs(path):
    assert all("on" in [word.arg for word in call.keywords] for call in calls(path, "studies.paired"))


def test_the_manual_has_the_lessons_verdicts():
    for path, content in runpy.run_path(str(COURSE / ".ci/verdicts.py"))["files"]().items():
        assert path.read_bytes().replace(b"\r\n", b"\n") == content.replace(b"\r\n", b"\n"), (
            "python .ci/verdicts.py"
        )
