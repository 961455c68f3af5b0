"""A student, and the ways in which platforms and people spell one."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from scc_kit.course.personal import identity

_PLAIN = {"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i", "ħ": "h"}
_DOUBLED = _PLAIN | {"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa", "đ": "dj"}


@dataclass(frozen=True, eq=False)
class Student:
    """One line of a roster.

    Attributes:
        name: As the roster has it.
        key: The text that the personal plan is drawn from. No two students share one.
        person: The name without any id, and with the given name first if the roster tells which that is.
        surname_first: The same the other way round, if the roster tells.
        ids: Numbers, logins and addresses.
        platform: "Canvas" or "Moodle", if the roster holds the id that this platform puts in file names.
        platform_id: That id.
        late: The roster says that the work was late.
        cells: The cells that a gradebook needs back, by column.
    """

    name: str
    key: str
    person: str
    surname_first: str = ""
    ids: tuple[str, ...] = ()
    platform: str = ""
    platform_id: str = ""
    late: bool = False
    cells: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, line: str) -> "Student":
        """From a line of a plain list: a name, an id, or both."""
        ids = id_words(line)
        rest = " ".join(word for word in re.split(r"[\s;()]+", _without(line, ids)) if word).strip(" ,_-")
        return cls(line, line, given_first(rest), rest if "," in rest else "", tuple(ids))

    @property
    def file_name(self) -> str:
        return re.sub(r'[\s<>:"/\\|?*.,]+', "-", self.key).strip("-")

    @cached_property
    def own_texts(self) -> set[str]:
        return {folded(text) for text in (self.name, self.key, self.person, *self.ids)} - {""}

    @cached_property
    def spellings(self) -> set[str]:
        """The name with any of its words first, and with its accents in each usual form."""
        return {form for order in orders(self.person) for form in transliterations(order)}

    def answers_to(self, text: str) -> bool:
        return folded(text) in self.own_texts or bool(transliterations(text) & self.spellings)


def as_students(roster: Sequence[str | Student]) -> list[Student]:
    found: dict[str, Student] = {}
    for student in (own if isinstance(own, Student) else Student.of(str(own)) for own in roster):
        if (who := identity(student.key)) in found:
            both = f"'{found[who].key}' and '{student.key}'"
            raise ValueError(f"{both} would be the same student. Add an id to each.")
        found[who] = student
    return list(found.values())


def folded(text: str) -> str:
    """Like `identity`, but empty for a text without a letter or a digit."""
    return identity(text) if any(map(str.isalnum, text)) else ""


def given_first(name: str) -> str:
    surname, _, given = name.partition(",")
    return f"{given.strip()} {surname.strip()}".strip()


def orders(name: str) -> list[str]:
    words = re.findall(r"[^\s,_-]+", name)
    return [" ".join(words[at:] + words[:at]) for at in range(len(words))]


def transliterations(name: str) -> set[str]:
    """'Müller' as muller, mueller and mller: a platform may strip an accent, spell it out or drop it."""
    name = unicodedata.normalize("NFC", name).lower()
    forms = [name, name.translate(str.maketrans(_PLAIN)), name.translate(str.maketrans(_DOUBLED))]
    if len(dropped := folded(name.encode("ascii", "ignore").decode())) > len(folded(name)) / 2:
        forms.append(dropped)
    return set(map(folded, forms)) - {""}


def id_words(text: str) -> list[str]:
    """Addresses, and words with three digits or more. The 1 of 'Team 1' is part of a name."""
    addresses = re.findall(r"[^\s,;()<>]+@[^\s,;()<>]+", text)
    words = re.findall(r"[^\W_]+", _without(text, addresses))
    return [word for word in words if sum(map(str.isdigit, word)) >= 3] + addresses


def _without(text: str, words: Sequence[str]) -> str:
    for word in words:
        text = text.replace(word, " ")
    return text
