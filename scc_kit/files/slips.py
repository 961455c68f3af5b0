"""Warns of names that are valid but may be slips: near twins, fillers, and blanks under a name."""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from itertools import pairwise

import pandas as pd

from scc_kit.core.cells import Row, Unreadable, as_name, is_blank, warn
from scc_kit.files.names import cells_of, names_in, places, stages_of
from scc_kit.files.notices import listed
from scc_kit.files.unused import CANCELLED, warn_of_rows

# A slip in any other column refers to a name that does not exist, which is a fault.
_GROUPS = "machines.stage machines.line routes.route routes.resource charges.cast"
_SINGLES = "machines.machine charges.charge orders.order"
_OPTIONAL = "machines.line routes.resource charges.cast"
_NEEDED = "machines.stage routes.route setups.from transport.from downtime.machine"
_FILLER = re.compile(r"""[-–—?./]+|n/?a|n\.a\.|none|null|nan|no|tbd|["'“”〃^]+|ditto|same|same as above""")
_SAME_SHAPE = str.maketrans("АВЕКМНОРСТХаеорсухΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEKMHOPCTXaeopcyxABEZHIKMNOPTX")
_LIKE_DIGITS = str.maketrans("OoIl", "0011")
_SHORTEST_WORD = 4  # in a shorter one, such as LF and RH, every letter counts


def warn_of_slips(tables: Mapping[str, pd.DataFrame]) -> None:
    wanted = names_in(tables, "routes.stage routes.machine charges.route casts.cast")
    for frame, column in places(tables, _GROUPS):
        _warn_of_twins(frame, column, wanted, repeats=True)
    for frame, column in places(tables, _SINGLES):
        _warn_of_twins(frame, column, wanted, repeats=False)
        _warn_of_crossed_out(frame, column)
    for frame, column in places(tables, _OPTIONAL):
        _warn_of_fillers(frame, column)
    _warn_of_blanks(tables)
    for frame, column in places(tables, _NEEDED):
        _explain_blanks(frame, column, _blanks_under(frame, column))
    if (charges := tables.get("charges")) is not None and (blanks := _blanks_under(charges, "route")):
        routes = names_in(tables, "routes.route")
        routed = {label for label, name in cells_of(charges, "charge") if name in routes}
        _explain_blanks(
            charges, "route", {at: n for at, n in blanks.items() if charges.index[at] not in routed}
        )


def _warn_of_twins(frame: pd.DataFrame, column: str, wanted: set[str], repeats: bool) -> None:
    """Where names repeat, a slip splits a group. Elsewhere it enters one thing twice."""
    cells = list(cells_of(frame, column))
    rows = {name: label for label, name in reversed(cells)}
    seen: dict[Hashable, str] = {}
    pairs = []
    counts = Counter(name for _, name in cells)
    # Of two spellings, the slip is the one that no other table asks for, or else the rarer one.
    for name in sorted(counts, key=lambda own: (own not in wanted, -counts[own])):
        if not repeats and re.fullmatch(r"[\d.,]+", name):
            continue
        forms = list(_looks(name))
        sought, offered = _misspellings(name) if repeats else ([], [])
        if other := next((seen[form] for form in forms + sought if form in seen), None):
            pairs.append((name, other))
        else:
            seen |= dict.fromkeys(forms + offered, name)
    frame.attrs["twins"] = [*frame.attrs.get("twins", ()), *((column, n) for pair in pairs for n in pair)]
    for name, other in pairs:
        message = f"'{name}' and '{other}' are two different names. Did you mean '{other}'?"
        warn(Row(frame.attrs["source"], rows[name]), column, message)


def _looks(name: str) -> Iterator[Hashable]:
    """Forms that a name shares with those that differ in case, accents, spacing or letters of one shape."""
    if not name.isascii():
        letters = unicodedata.normalize("NFKD", name).translate(_SAME_SHAPE)
        name = re.sub("[\u0300-\u036f]", "", letters)
    for kind, text in enumerate([name.casefold(), name.translate(_LIKE_DIGITS)]):
        parts = re.findall(r"\d+|[^\d\s_.,;:/'\"–—-]", re.sub(r"^(\d+)[.,]0+$", r"\1", text))
        yield kind, *(part.lstrip("0") if part.isdigit() and not kind else part for part in parts or [text])


def _misspellings(name: str) -> tuple[list[Hashable], list[Hashable]]:
    """What to look for and what to keep, to match names with one letter more, less, changed or swapped.

    The last letter of a word is never changed, since that is how 'gradea' and 'gradeb' are told apart.
    """
    words = re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())
    sought: list[Hashable] = []
    offered: list[Hashable] = []
    for at, word in enumerate(words):
        if len(word) < _SHORTEST_WORD or word.isdigit():
            continue
        rest = (at, *words[:at], *words[at + 1 :])
        inner = range(len(word) - 1)
        alike = [(rest, n, word[:n] + "".join(sorted(word[n : n + 2])) + word[n + 2 :]) for n in inner]
        alike += [(rest, n, word[:n] + "?" + word[n + 1 :]) for n in inner if len(word) > _SHORTEST_WORD]
        shorter = [word[:n] + word[n + 1 :] for n in range(len(word))]
        sought += [*alike, (rest, "shortened", word), *((rest, "whole", own) for own in shorter)]
        offered += [*alike, (rest, "whole", word), *((rest, "shortened", own) for own in shorter)]
    return sought, offered


def _warn_of_fillers(frame: pd.DataFrame, column: str) -> None:
    """A dash for 'none' would tie together all the rows that have it."""
    for label, name in cells_of(frame, column):
        if _FILLER.fullmatch(name.lower()) or (name, column) == ("0", "resource"):
            advice = "Leave the cell blank for none, or write the name in full."
            warn(
                Row(frame.attrs["source"], label),
                column,
                f"'{name}' was read as the name of a {column}. {advice}",
            )
            return


def _warn_of_crossed_out(frame: pd.DataFrame, column: str) -> None:
    """'#H2' and 'H2 (cancelled)' are how a row is struck through in plain text."""
    cells = list(cells_of(frame, column))
    marked = [(row, [name]) for row, name in cells if name.startswith(("#", "//")) or CANCELLED.search(name)]
    if len(marked) < len(cells):
        warn_of_rows(frame.attrs["source"], marked, "still used. Only deleting leaves a row out.")


def _blanks_under(frame: pd.DataFrame, column: str) -> dict[int, str]:
    """For each blank cell below a name, its position in the table and that name."""
    blanks = {}
    above = None
    for at, cell in enumerate(frame[column].tolist() if list(frame.columns).count(column) == 1 else ()):
        if not is_blank(cell):
            above = None if isinstance(cell, Unreadable) else as_name(cell)
        elif above is not None:
            blanks[at] = above
    return blanks


def _warn_of_blanks(tables: Mapping[str, pd.DataFrame]) -> None:
    """A blank is valid in these columns, so it is only reported where it looks like 'as above'."""
    for frame, column in places(tables, "charges.cast machines.line casts.caster"):
        if not (blanks := _blanks_under(frame, column)):
            continue
        counts = Counter(name for _, name in cells_of(frame, column))
        typed_once = max(counts.values()) == 1
        if column == "caster":
            blanks = blanks if typed_once and len(blanks) > 1 and _has_choice(tables, counts) else {}
        elif not typed_once:
            blanks = _inner_blanks(frame, blanks, counts) if column == "cast" else {}
        if blanks:
            meaning = {"cast": "in no cast", "line": "on no line", "caster": "any caster"}[column]
            rows = [frame.index[at] for at in blanks]
            others = (
                f" So were those in {'rows' if rows[2:] else 'row'} {listed(rows[1:])}." if rows[1:] else ""
            )
            message = f"this blank under '{next(iter(blanks.values()))}' was read as {meaning}.{others}"
            advice = f"If the {column} above is meant, write it in every row."
            warn(Row(frame.attrs["source"], rows[0]), column, f"{message} {advice}")


def _has_choice(tables: Mapping[str, pd.DataFrame], casters: Mapping[str, int]) -> bool:
    stage_of = stages_of(tables)
    stages = Counter(stage_of.values())
    return any(stages[stage_of.get(caster, "")] > 1 for caster in casters)


def _inner_blanks(charges: pd.DataFrame, blanks: dict[int, str], counts: Mapping[str, int]) -> dict[int, str]:
    """Those inside one cast, or between a cast that is named once and the next."""
    named = [(at, as_name(cell)) for at, cell in enumerate(charges["cast"]) if not is_blank(cell)]
    spans = [(a, b) for (a, name), (b, after) in pairwise(named) if name == after or counts[name] == 1]
    return {at: blanks[at] for first, last in spans for at in range(first + 1, last) if at in blanks}


def _explain_blanks(frame: pd.DataFrame, column: str, blanks: Mapping[int, str]) -> None:
    if blanks:
        cells = frame[column].tolist()
        for at, name in blanks.items():
            cells[at] = Unreadable(f"a value is missing. If it is '{name}' as above, write it in every row.")
        frame[column] = pd.Series(cells, frame.index, dtype=object)
