"""Reads the name of a downloaded file or folder, and finds the students whom it can mean."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from scc_kit.course.marking.students import Student, folded, id_words, transliterations

_MOODLE = re.compile(r"(?P<name>.*?)_(?P<id>\d+)_assignsubmission_[a-z]+_?(?P<rest>.*)")
_CANVAS = re.compile(r"(?P<name>\S*?)(?P<late>_late)?_(?P<id>\d+)_\d+_(?P<rest>.+)", re.I)
_COPY = re.compile(r"\s*\((\d{1,2})\)$|[ _-]+copy ?(\d*)$", re.I)
_AFTERWORD = re.compile(r"[ _-]+(schedule|plan|solution|final|late|v\d+)$", re.I)


class Label(NamedTuple):
    """`rest` is the name that the student gave the file, where a platform has put its own before it."""

    name: str
    platform: str = ""
    id: str = ""
    late: bool = False
    rest: str = ""

    @property
    def bare(self) -> str:
        """The name without what a browser or its owner adds to a second copy."""
        name = self.name
        while (shorter := _AFTERWORD.sub("", _COPY.sub("", name))) != name and shorter:
            name = shorter
        return name


def read_label(stem: str) -> Label:
    stem = unicodedata.normalize("NFC", stem)
    if found := _MOODLE.fullmatch(stem):
        return Label(found["name"], "Moodle", found["id"], rest=found["rest"])
    if found := _CANVAS.fullmatch(stem):
        return Label(found["name"], "Canvas", found["id"], bool(found["late"]), found["rest"])
    return Label(stem, late=bool(re.search(r"_LATE(_|$)", stem)))


def version(stem: str) -> tuple[int, int]:
    """Higher for a later upload: Canvas numbers its files, and a browser its copies."""
    upload = re.search(r"_\d+_(\d+)_", stem) if read_label(stem).platform == "Canvas" else None
    copy = _COPY.search(stem)
    return int(upload[1]) if upload else 0, int(copy[1] or copy[2] or 1) if copy else 0


def candidates(label: Label, roster: Sequence[Student]) -> list[Student]:
    """One student if the label is clear, and otherwise all whom it could mean."""
    if not label.platform:
        return next(filter(None, _by_plain_name(label, roster)), [])
    listed = [own for own in roster if own.platform == label.platform]
    if found := [own for own in listed if own.platform_id == label.id]:
        return found
    if label.platform == "Canvas":  # its ids last, so a namesake with another id is another person
        named = _by_canvas_name(label.name, [own for own in roster if own not in listed])
    else:
        named = next(filter(None, _by_name(label.name, roster)), [])
    # An id of the roster may be of another kind, and equal to the platform's by chance.
    numbered = [own for own in roster if label.id in own.ids and own not in listed]
    return [own for own in numbered if own in named] or numbered + named


def _by_plain_name(label: Label, roster: Sequence[Student]) -> Iterator[list[Student]]:
    yield [own for own in roster if folded(own.key) == folded(label.name)]
    for name in (label.name, label.bare):
        yield from _by_name(name, roster)
    ids = set(map(folded, id_words(label.name)))
    yield [own for own in roster if ids.intersection(map(folded, own.ids))]


def _by_name(name: str, roster: Sequence[Student]) -> Iterator[list[Student]]:
    """From the closest spelling to the loosest."""
    yield [own for own in roster if folded(name) in own.own_texts]
    yield [own for own in roster if folded(name) in own.spellings]
    yield [own for own in roster if own.answers_to(name)]


def _by_canvas_name(name: str, roster: Sequence[Student]) -> list[Student]:
    """Canvas puts the surname first, so 'abcd' is no more likely to be Ab Cd than Cd Ab."""
    loose = [own for own in roster if own.answers_to(name)]
    likely = [
        own for own in loose if not own.surname_first or folded(name) in transliterations(own.surname_first)
    ]
    return likely or loose
