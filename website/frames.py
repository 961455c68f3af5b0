"""Runs a lesson as far as its live widgets, and records their charts for every setting of the controls."""

import ast
import contextlib
import hashlib
import io
import itertools
import json
import math
import re
import tempfile
from pathlib import Path
from typing import TypeGuard

from IPython.core.inputtransformer2 import TransformerManager
from joblib import Parallel, delayed
from nbformat import NotebookNode

from scc_kit.views import Choice, Explorer, Press, Reorder, Slider, Steps, Toggle
from scc_kit.views.controls import Control
from website.contents import ROOT, Notebook

LIVE_CALL = re.compile(r"\b(chromosome|decoder|decoding|crossover)_widget\(")
MOST_FRAMES = 150  # a button gets fewer presses to keep a widget near this

Recordings = dict[int, str]  # a recording as JSON, by the index of its cell


def is_widget(output: NotebookNode) -> bool:
    return output.get("data", {}).get("text/plain", "").startswith("Widget with controls")


def live_cells(lesson: Notebook) -> list[int]:
    """The tour's widgets, and the encoding and crossover widgets of a heuristic lesson."""
    widgets = [i for i, cell in enumerate(lesson.cells) if any(map(is_widget, cell.get("outputs", [])))]
    if lesson.path.name.startswith("00-"):
        return widgets
    return [i for i in widgets if lesson.part == "heuristic" and LIVE_CALL.search(lesson.cells[i].source)]


def recorded(lessons: list[Notebook], cache: Path) -> dict[str, Recordings]:
    """By lesson. One is run again only if its code, the package or the data has changed."""
    kit = kit_fingerprint()
    files = {lesson: cache / f"{_fingerprint(lesson, kit)}.json" for lesson in lessons if live_cells(lesson)}
    cache.mkdir(parents=True, exist_ok=True)
    for stale in set(cache.iterdir()) - set(files.values()):
        stale.unlink()
    Parallel(n_jobs=-1)(delayed(_save)(lesson, file) for lesson, file in files.items() if not file.exists())
    return {lesson.name: dict(json.loads(file.read_text())) for lesson, file in files.items()}


def kit_fingerprint() -> bytes:
    paths = [Path(__file__), *sorted(ROOT.glob("scc_kit/**/*.py")), *sorted(ROOT.glob("data/**/*"))]
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths if path.is_file())).digest()


def _fingerprint(lesson: Notebook, kit: bytes) -> str:
    code = [cell.source if cell.cell_type == "code" else "" for cell in lesson.cells]
    return hashlib.sha256(kit + json.dumps([code, live_cells(lesson)]).encode()).hexdigest()


def _save(lesson: Notebook, file: Path) -> None:
    partial = file.with_suffix(".partial")
    partial.write_text(json.dumps(list(record_lesson(lesson).items())))
    partial.replace(file)


def record_lesson(lesson: Notebook) -> Recordings:
    live = live_cells(lesson)
    names: dict[str, object] = {"__name__": "__main__"}
    recordings = {}
    silence = contextlib.redirect_stdout(io.StringIO())
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch), silence:
        for index, cell in enumerate(lesson.cells[: live[-1] + 1]):
            if cell.cell_type != "code":
                continue
            shown = _run_cell(cell.source, f"{lesson.name}, cell {index + 1}", names)
            if index in live and _can_be_recorded(shown):
                recordings[index] = record(shown)
    return recordings


def _run_cell(source: str, place: str, names: dict[str, object]) -> object:
    """Returns what the cell would show. A kernel would also draw each chart, which takes longer."""
    statements = ast.parse(TransformerManager().transform_cell(source), place).body
    last = statements[-1] if statements else None
    if not isinstance(last, ast.Expr):
        exec(compile(ast.Module(statements, []), place, "exec"), names)
        return None
    exec(compile(ast.Module(statements[:-1], []), place, "exec"), names)
    return eval(compile(ast.Expression(last.value), place, "eval"), names)


def _can_be_recorded(shown: object) -> TypeGuard[Explorer]:
    """A list to put in order has too many settings."""
    return isinstance(shown, Explorer) and not any(isinstance(c, Reorder) for c in shown.controls.values())


def record(widget: Explorer) -> str:
    """The controls, and a frame for each setting, keyed by the places of its values, such as "3,0"."""
    values = _values(widget)
    parts: dict[str, int] = {}  # frames share most of their parts, so each is stored once
    frames = {}
    for places in itertools.product(*(range(len(options)) for options in values.values())):
        setting = {name: values[name][place] for name, place in zip(values, places, strict=True)}
        spec, caption = widget.frame(**setting)
        chart = {key: parts.setdefault(json.dumps(part), len(parts)) for key, part in spec.items()}
        frames[",".join(map(str, places))] = {"chart": chart, "caption": caption}
    controls = [_described(control, len(values[name])) for name, control in widget.controls.items()]
    return json.dumps({"controls": controls, "frames": frames, "parts": list(map(json.loads, parts))})


def _values(widget: Explorer) -> dict[str, list[object]]:
    values = {name: control.samples() for name, control in widget.controls.items()}
    buttons = [name for name, control in widget.controls.items() if isinstance(control, Press)]
    others = math.prod(len(options) for name, options in values.items() if name not in buttons)
    return values | {name: values[name][: max(2, MOST_FRAMES // others)] for name in buttons}


def _described(control: Control, count: int) -> dict[str, object]:
    common: dict[str, object] = {"label": control.label, "count": count}
    if isinstance(control, Press):
        return common | {"kind": "press", "first": 0}
    if isinstance(control, Toggle):
        return common | {"kind": "toggle", "first": int(control.first)}
    assert isinstance(control, Choice), f"The site has no control like {type(control).__name__}."
    common |= {"first": control.first, "names": control.names}
    if isinstance(control, Steps):
        return common | {"kind": "steps", "interval": control.interval}
    return common | {"kind": "slider" if isinstance(control, Slider) else "choice"}
