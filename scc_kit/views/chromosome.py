"""Chromosomes as rows of coloured, labelled genes, for every chapter's operators."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from scc_kit.views import palette
from scc_kit.views.layers import pixels

GENE_HEIGHT = 26
ROW_GAP = 12
ARROW_ROOM = 26
ORIGINS = (palette.PARENT_A, palette.PARENT_B, palette.CHANGED, "#009e73", palette.SETUP, "#56b4e9")
BOX = {"x": pixels("x"), "x2": {"field": "x2"}, "y": pixels("y"), "y2": {"field": "y2"}}


@dataclass(frozen=True)
class Genes:
    """One row. Positions count from 0, and a cut at k lies before position k."""

    name: str
    labels: Sequence[Any]
    groups: Sequence[Any] | None = None  # what decides each gene's colour; by default its label
    origins: Sequence[str | None] | str | None = None  # a stripe under each gene, such as "parent A"
    cuts: Collection[int] = ()
    blocks: Collection[tuple[int, int] | tuple[int, int, str]] = ()  # (start, stop[, label]) as in a slice
    marks: Collection[int] = ()  # genes to outline
    faults: Collection[int] = ()  # genes that break a rule
    mask: Sequence[Any] | None = None  # genes with a false value are faded
    note: str = ""  # to the right, such as the makespan
    joined: bool = False  # sits directly under the row above, as in a matrix

    def __post_init__(self) -> None:
        for field in "groups", "origins", "mask":
            values = getattr(self, field)
            if values is not None and not isinstance(values, str) and len(values) != len(self.labels):
                raise ValueError(f"'{self.name}' has {len(self.labels)} genes but {len(values)} {field}.")


class Arrow(NamedTuple):
    """From one (row, position) to another. Within a row it arches over the genes."""

    source: tuple[int, int]
    target: tuple[int, int]
    label: str = ""


d
