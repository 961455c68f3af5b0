"""Finds what a sheet hides or strikes through. The streaming reader of openpyxl skips most of it."""

import re
from collections.abc import Iterator

from openpyxl.utils.cell import coordinate_to_tuple

_STRIKE = re.compile(rb"""<(?:\w+:)?strike\b(?![^>]*val=["'](?:0|false))""")
_OUT_OF_SIGHT = re.compile(rb"""\shidden=["'](?:1|true)["']|\s(?:ht|width)=["']0(?:\.0*)?["']""")


def _tags(xml: bytes, name: bytes) -> list[bytes]:
    return re.findall(rb"<(?:\w+:)?%b(?:\s[^>]*)?>" % name, xml)


def _elements(xml: bytes, name: bytes) -> Iterator[bytes]:
    """The text from each opening tag of this name to the next."""
    return iter(re.split(rb"<(?:\w+:)?%b(?=[\s>/])" % name, xml)[1:])


def _attribute(tag: bytes, name: bytes) -> str:
    found = re.match(rb"""[^>]*?\s%b=["'](\w+)""" % name, tag)
    return found[1].decode() if found else ""


def hidden_rows(sheet: bytes) -> set[int]:
    hidden = set()
    number = 0
    for tag in _tags(sheet, b"row") if _OUT_OF_SIGHT.search(sheet) else ():
        number = int(_attribute(tag, b"r") or number + 1)
        if _OUT_OF_SIGHT.search(tag):
            hidden.add(number)
    return hidden


def hidden_columns(sheet: bytes, most: int) -> set[int]:
    """Their positions, from 0."""
    tags = filter(_OUT_OF_SIGHT.search, _tags(sheet, b"col"))
    spans = ((int(_attribute(tag, b"min") or 1), int(_attribute(tag, b"max") or 0)) for tag in tags)
    return {place for first, last in spans for place in range(first - 1, min(last, most))}


def has_strike(xml: bytes) -> bool:
    return bool(_STRIKE.search(xml))


def partly_struck(sheet: bytes, shared_strings: bytes) -> set[tuple[int, int]]:
    """The row and the position of each cell in whose text some letters are struck through."""
    if not (has_strike(sheet) or has_strike(shared_strings)):
        return set()
    texts = {at for at, text in enumerate(_elements(shared_strings, b"si")) if has_strike(text)}
    struck = set()
    for cell in _elements(sheet, b"c"):
        value = re.search(rb"v>(\d+)<", cell) if _attribute(cell, b"t") == "s" else None
        if (has_strike(cell) or (value and int(value[1]) in texts)) and (name := _attribute(cell, b"r")):
            row, column = coordinate_to_tuple(name)
            struck.add((row, column - 1))
    return struck
