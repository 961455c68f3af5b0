"""Gives each downloaded file to its student, and flags the late, the repeated and the identical."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from scc_kit.core.errors import nearest
from scc_kit.course.marking.downloads import Download, list_downloads
from scc_kit.course.marking.labels import Label, candidates, read_label, version
from scc_kit.course.marking.students import Student, folded

NO_SUBMISSION = "No submission."
NAMES_SHOWN = 5


@dataclass(eq=False)
class Submission:
    """A row of the marks: a file, or a student without one.

    Attributes:
        is_matched: False if `student` is made up from the file's name, although there is a roster.
        flags: For the instructor alone, since they may name other students.
        content: Equal for two files that hold the same work. None until a file has been read.
        counts: This is the student's row for the gradebook.
    """

    student: Student
    download: Download | None = None
    is_matched: bool = True
    flags: list[str] = field(default_factory=list)
    content: Hashable = None
    counts: bool = False


@dataclass(frozen=True)
class Wanted:
    """What is being marked.

    Attributes:
        suffixes: Of the files that can hold it.
        is_other: Whether such a file is clearly something else, such as the plan beside a schedule.
        owner: The student that the file itself names, or "".
    """

    suffixes: Collection[str]
    is_other: Callable[[Download], bool]
    owner: Callable[[Path], str]


@contextmanager
def collected(
    source: Path, roster: Sequence[Student] | None, wanted: Wanted, ignore: Collection[Path] = ()
) -> Iterator[list[Submission]]:
    """The submissions, and then the students without one. Unpacked files last until the block ends."""

    def is_student(label: Label) -> bool:
        return bool(label.platform or candidates(label, roster or ()))

    with TemporaryDirectory(prefix="scc-", ignore_cleanup_errors=True) as scratch:
        senders: dict[Hashable, list[Download]] = defaultdict(list)
        for own in list_downloads(source, Path(scratch), is_student):
            if not any(own.path.resolve().is_relative_to(other.resolve()) for other in ignore):
                senders[own.label.id or (own.label.name if roster else folded(own.label.bare))].append(own)
        if not senders and not roster:
            raise ValueError(f"{source} holds no submissions.")
        groups = list(senders.values())
        found = _matched(groups, roster, wanted) if roster is not None else _self_named(groups)
        by_student: dict[Student, list[Submission]] = defaultdict(list)
        for submission in found:
            by_student[submission.student].append(submission)
        absent = [Submission(own) for own in roster or () if own not in by_student]
        yield [own for files in by_student.values() for own in _work_among(files, wanted)] + absent


def _self_named(groups: list[list[Download]]) -> list[Submission]:
    found, taken = [], set()
    for files in groups:
        label = files[0].label
        name = label.name if label.platform else label.bare
        key = f"{name} {label.id}".strip() if folded(name) in taken or not folded(name) else name
        taken.add(folded(name))
        ids = (label.id,) if label.id else ()
        student = Student(name or key, key, name, ids=ids, platform=label.platform, platform_id=label.id)
        found += [Submission(student, file) for file in files]
    return found


def _matched(groups: list[list[Download]], roster: Sequence[Student], wanted: Wanted) -> list[Submission]:
    labels = [files[0].label for files in groups]
    possible = [candidates(label, roster) for label in labels]
    chosen = {at: own[0] for at, own in enumerate(possible) if len(own) == 1}
    # A student writes what is inside a file, so that never takes the place of someone else's submission.
    inner = {
        at: _named_inside(files, possible[at], roster, wanted)
        for at, files in enumerate(groups)
        if at not in chosen
    }
    claimed = [*chosen.values(), *inner.values()]
    chosen |= {at: own for at, own in inner.items() if own and claimed.count(own) == 1}
    found = []
    for at, (label, files) in enumerate(zip(labels, groups, strict=True)):
        student, flag = chosen.get(at), ""
        rivals = {labels[other].id for other, own in chosen.items() if own is student} - {"", label.id}
        if student and label.id and rivals and label.id not in student.ids:
            flag = f"The platform has several people who match {student.name}. Use a roster with its ids."
            student = None
        elif student and at in inner:
            flag = f"Matched by what the student wrote, since '{label.name}' does not say who it is."
        elif not student and possible[at]:
            names = " or ".join(own.key for own in possible[at])
            flag = f"Ambiguous: this could be {names}. Rename it with an id, or use a roster with ids."
        elif not student:
            flag = f"Not on the roster.{nearest(label.name, [own.name for own in roster])}"
        owner = student or _self_named([files])[0].student
        found += [Submission(owner, file, student is not None, [flag] if flag else []) for file in files]
    return found


def _named_inside(
    files: list[Download], possible: list[Student], roster: Sequence[Student], wanted: Wanted
) -> Student | None:
    readable = [own for own in files if own.path.suffix.lower() in wanted.suffixes]
    names = [name for own in readable for name in (_own_name(own), wanted.owner(own.path)) if name]
    named = {found[0] for name in names if len(found := candidates(Label(name), roster)) == 1}
    if len(named) != 1 or (possible and not named <= set(possible)):
        return None
    label, student = files[0].label, named.pop()
    return None if label.platform == student.platform == "Canvas" else student


def _own_name(download: Download) -> str:
    return read_label(download.path.stem).rest or download.path.stem


def _work_among(files: list[Submission], wanted: Wanted) -> list[Submission]:
    """One student's files without those that only came along. If all did, one stays to carry the remark."""
    pairs = [(own, own.download) for own in files if own.download]
    suitable = [pair for pair in pairs if pair[1].path.suffix.lower() in wanted.suffixes]
    if len(suitable) > 1:
        suitable = [pair for pair in suitable if not wanted.is_other(pair[1])] or suitable[:1]
    return [own for own, _ in suitable] or files[:1]


def flag_all(submissions: Sequence[Submission]) -> None:
    """Adds the flags that compare submissions, and picks the row that counts. Call it once all are read."""
    by_student: dict[Student, list[Submission]] = defaultdict(list)
    by_content: dict[Hashable, dict[Student, None]] = defaultdict(dict)
    for own in submissions:
        by_student[own.student].append(own)
        by_content[own.content][own.student] = None
    for files in by_student.values():
        latest = max(files, key=_recency)
        latest.counts = latest.is_matched
        for own in files:
            if own.download and (own.download.label.late or own.student.late):
                own.flags.insert(0, "Late.")
            if own.download and len(files) > 1:
                fate = "counts" if own.counts else "does not count"
                own.flags.append(
                    f"Repeated: one of several files of this student. {own.download.file} {fate}."
                )
    for own in submissions:
        others = [other.key for other in by_content[own.content] if other is not own.student]
        if own.content and others:
            more = f" and {len(others) - NAMES_SHOWN} more" if len(others) > NAMES_SHOWN else ""
            own.flags.append(f"Identical to the work of {', '.join(others[:NAMES_SHOWN])}{more}.")


def _recency(own: Submission) -> tuple[object, ...]:
    """A file's time says when it was downloaded, so only its name can tell."""
    if own.download is None:
        return ()
    parts = own.download.file.split("/")
    stems = [*parts[:-1], Path(parts[-1]).stem]
    return own.content is not None, own.download.label.late, version(stems[0]), version(stems[-1]), parts
