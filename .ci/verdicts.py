"""Copies each study lesson's picture and table of verdicts into docs/papers.md: `python .ci/verdicts.py`."""

import base64
import re
from pathlib import Path

import nbformat

ROOT = Path(__file__).resolve().parent.parent
MARK = "<!-- What follows is copied from the saved lessons by .ci/verdicts.py. -->"


def files() -> dict[Path, bytes]:
    """What the page and its pictures should hold."""
    page = ROOT / "docs/papers.md"
    text, pictures = page.read_text(encoding="utf-8").partition(MARK)[0], {}
    parts = [text + MARK]
    for lesson in sorted(ROOT.glob("notebooks/*-studies.ipynb")):
        paper = lesson.stem[3:].removesuffix("-studies")
        cells = nbformat.read(lesson, 4).cells
        shown = {tag: cell.outputs[-1].data for cell in cells for tag in cell.metadata.get("tags", [])}
        pictures[ROOT / f"docs/papers/{paper}.png"] = base64.b64decode(shown["claims-chart"]["image/png"])
        table = shown["verdicts"]["text/plain"].replace("|", r"\|")
        rows = re.findall(r"^([A-Z ]+): (.*?)<br>(.*)", table.replace("\n    ", "<br>"), re.M)
        name = re.search(rf"\[(.*?)\]\(papers/{paper}\.md\)", text)[1]
        parts += [
            f"## {name}",
            f"From [lesson {lesson.name[:2]}](../notebooks/{lesson.name}).",
            f"![Each claim's effect and interval, beside the paper's figure](papers/{paper}.png)",
            "| claim | verdict | evidence |\n|---|---|---|\n"
            + "\n".join(
                f"| {claim} | **{verdict.lower()}** | {evidence} |" for verdict, claim, evidence in rows
            ),
        ]
    return pictures | {page: ("\n\n".join(parts) + "\n").encode()}


if __name__ == "__main__":
    for path, content in files().items():
        path.write_bytes(content)
