"""A notebook's cells, with the names that each one binds and uses. Nothing is run."""

import ast
import json
import re
import symtable
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from scc_kit.files import text

HEADING = re.compile(r"^#{2,4} Exercise ([A\d]\d\.\d+)( \(open\))?:? *(.*)", re.M)
_INSTALLS = re.compile(r"^(\s*)[%!] *(?:\S*python\S* -m )?(?:pip3?|conda|mamba|uv)\b.*", re.M)
_OPAQUE = {"get_ipython", "exec", "eval", "globals", "vars", "open", "os", "sys"}
_DEFINITIONS = (ast.FunctionDef, ast.ClassDef, ast.Import, ast.ImportFrom)


class Code(NamedTuple):
    """A code cell, apart from its calls of `grade`.

    Attributes:
        source: What to run.
        definitions: Only its imports, functions and classes.
        binds: The names that it assigns, or visibly changes.
        uses: The names that it, or a function in it, reads.
        calls: The arguments of each top-level `grade`, by exercise.
        is_opaque: It may do what its names do not show, as a magic, `import *` or writing a file does.
        imports: The names that it imports.
        error: Why it is not Python.
    """

    source: str = ""
    definitions: str = ""
    binds: frozenset[str] = frozenset()
    uses: frozenset[str] = frozenset()
    calls: tuple[tuple[str, tuple[str, ...]], ...] = ()
    is_opaque: bool = False
    imports: frozenset[str] = frozenset()
    error: str = ""


@dataclass(frozen=True)
class Cell:
    """`section` is the exercise whose heading came last, or "" in the lesson itself."""

    kind: str
    source: str
    section: str
    saved: dict[str, Any] = field(repr=False)  # as in the file

    @property
    def code(self) -> Code:
        return analyse(self.source) if self.kind == "code" else Code()


def read_cells(path: Path) -> list[Cell]:
    """Raises ValueError if the file is not a notebook."""
    try:
        saved = json.loads(text.read_bytes(path))["cells"]
        pairs = [(str(own["cell_type"]), "".join(own.get("source", ""))) for own in saved]
    except (json.JSONDecodeError, UnicodeError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise ValueError(f"this is not a Jupyter notebook, or it is damaged ({error}).") from None
    cells, section = [], ""
    for (kind, source), own in zip(pairs, saved, strict=True):
        if kind == "markdown" and (headings := HEADING.findall(source)):
            section = headings[-1][0]
        cells.append(Cell(kind, source.replace("\r\n", "\n"), section, own))
    return cells


@cache
def analyse(source: str) -> Code:
    from IPython.core.inputtransformer2 import TransformerManager

    try:
        with warnings.catch_warnings(action="ignore"):
            # An install would change the marker's own environment.
            tree = ast.parse(TransformerManager().transform_cell(_INSTALLS.sub(r"\1pass", source)))
            calls = tuple(call for node in tree.body if (call := grade_call(node)))
            body = [node for node in tree.body if not grade_call(node)]
            kept = _unparsed(body)
            table = symtable.symtable(kept, "cell", "exec")
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        line = f", at: {error.text.strip()}" if isinstance(error, SyntaxError) and error.text else ""
        return Code(error=f"{type(error).__name__}: {getattr(error, 'msg', error)}{line}")
    symbols = list(_global_symbols(table))
    imports = frozenset(own.get_name() for own in symbols if own.is_imported())
    binds = imports.union((own.get_name() for own in symbols if own.is_assigned()), _stored_into(body))
    uses = {own.get_name() for own in symbols if own.is_referenced()}
    if is_opaque := bool(uses & _OPAQUE) or "import *" in kept:
        uses |= set(re.findall(r"[^\W\d]\w*", source))
    definitions = _unparsed([node for node in body if isinstance(node, _DEFINITIONS)])
    return Code(kept, definitions, binds, frozenset(uses), calls, is_opaque, imports)


def grade_call(node: ast.stmt) -> tuple[str, tuple[str, ...]] | None:
    match node:
        case ast.Expr(ast.Call(ast.Name("grade"), [ast.Constant(str(number)), *answers])):
            return number, tuple(map(ast.unparse, answers))
    return None


def _unparsed(body: list[ast.stmt]) -> str:
    return ast.unparse(ast.Module(body, []))


def _global_symbols(table: symtable.SymbolTable, is_top: bool = True) -> Iterator[symtable.Symbol]:
    yield from (own for own in table.get_symbols() if is_top or own.is_global())
    for child in table.get_children():
        yield from _global_symbols(child, is_top=False)


def _stored_into(body: Sequence[ast.stmt]) -> Iterator[str]:
    """The `model` of `model.x = ...`, and the `table` of `table[1] = ...`."""
    for node in (inner for own in body if not isinstance(own, _DEFINITIONS) for inner in ast.walk(own)):
        if isinstance(node, ast.Attribute | ast.Subscript) and not isinstance(node.ctx, ast.Load):
            while isinstance(node, ast.Attribute | ast.Subscript):
                node = node.value
            if isinstance(node, ast.Name):
                yield node.id


def needed_cells(
    cells: Sequence[Cell],
    names: frozenset[str],
    start: Sequence[int] = (),
    changeable: frozenset[str] = frozenset(),
) -> set[int]:
    """The positions of the cells that these names depend on.

    Args:
        cells: The cells to choose from.
        names: The names that are wanted.
        start: Cells to take in any case.
        changeable: Names whose values a mere use can change, as solving changes a model.
    """
    kept: set[int] = set()
    more = set(start)
    while True:
        kept |= more
        names = names.union(*(cells[at].code.uses for at in more))
        touched = changeable & names
        more = {
            at for at, cell in enumerate(cells) if cell.code.binds & names or cell.code.uses & touched
        } - kept
        if not more:
            return kept
        # What such a cell binds may be another name for the same value, or a function that changes it.
        codes = [cells[at].code for at in kept | more]
        passed_on = [code.binds - code.imports for code in codes if code.uses & touched]
        names, changeable = names.union(*passed_on), changeable.union(*passed_on)
