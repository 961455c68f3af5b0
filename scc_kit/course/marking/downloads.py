"""Lists the files of a folder or a zip archive, each under the name that says who sent it."""

import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import mkdtemp
from typing import NamedTuple

from scc_kit.course.marking.labels import Label, read_label
from scc_kit.files.grid import MAX_BYTES

MAX_UNPACKED = 4_000_000_000  # bytes in one archive
_CLUTTER = ("thumbs.db", "desktop.ini", "__macosx", "__pycache__")
_OWN_OUTPUT = re.compile(r"marks(-gradebook|-ranking|-open-questions|-feedback)?(\.csv|\.xlsx|\.html)?", re.I)


class Download(NamedTuple):
    label: Label
    file: str  # as the instructor sees it
    path: Path
    problem: str = ""  # why it could not be unpacked


def list_downloads(source: Path, scratch: Path, is_student: Callable[[Label], bool]) -> list[Download]:
    """Archives are unpacked into `scratch`. An empty folder of a student is listed as itself."""
    problems: dict[Path, str] = {}
    if source.is_dir():
        top = source
    elif source.is_file() and zipfile.is_zipfile(source) and source.suffix.lower() != ".xlsx":
        top = _unpack(source, scratch, problems)
    elif source.is_file():
        raise ValueError(f"{source} is neither a folder nor a whole zip archive.")
    else:
        raise ValueError(f"There is no folder {source}, and no zip archive of that name.")
    while len(entries := _entries(top)) == 1 and entries[0].is_dir() and not is_student(_label(entries[0])):
        if source.is_dir() and not any(is_student(_label(own)) for own in _entries(entries[0])):
            break
        top = entries[0]
    found = []
    for entry in (own for own in entries if not _OWN_OUTPUT.fullmatch(own.name)):
        files = list(_files(entry, entry.name, scratch, problems)) or [(entry.name, entry)]
        found += [Download(_label(entry), name, path, problems.get(path, "")) for name, path in files]
    return found


def _label(entry: Path) -> Label:
    return read_label(entry.name if entry.is_dir() else entry.stem)


def _entries(folder: Path) -> list[Path]:
    shown = (path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
    return sorted(path for path in shown if path.name.lower() not in _CLUTTER)


def _files(
    path: Path, name: str, scratch: Path, problems: dict[Path, str], may_unpack: bool = True
) -> Iterator[tuple[str, Path]]:
    if may_unpack and path.suffix.lower() == ".zip" and path.is_file() and path not in problems:
        try:
            path, may_unpack = _unpack(path, scratch, problems), False
        except ValueError as error:
            problems[path] = str(error)
    if not path.is_dir():
        yield name, path
        return
    for inner in _entries(path):
        if not (inner.is_symlink() and inner.is_dir()):
            yield from _files(inner, f"{name}/{inner.name}", scratch, problems, may_unpack)


def _unpack(path: Path, scratch: Path, problems: dict[Path, str]) -> Path:
    """A member that cannot be unpacked leaves an empty file, and its reason in `problems`."""
    folder = Path(mkdtemp(dir=scratch))
    try:
        archive = zipfile.ZipFile(path)
    except (zipfile.BadZipFile, OSError, NotImplementedError) as error:
        raise ValueError(f"{path.name} is a damaged zip archive ({error}).") from None
    with archive:
        members = [member for member in archive.infolist() if not member.is_dir()]
        if sum(member.file_size for member in members if member.file_size <= MAX_BYTES) > MAX_UNPACKED:
            raise ValueError(f"{path.name} unpacks to more than {MAX_UNPACKED / 1e9:.0f} GB.")
        for member in members:
            target = _place(folder, member)
            try:
                if member.file_size > MAX_BYTES:
                    raise ValueError(f"it is above the limit of {MAX_BYTES / 1e6:.0f} MB")
                target.write_bytes(archive.read(member))
            except Exception as error:  # a password, a checksum or a kind of compression
                target.touch()
                problems[target] = f"it cannot be unpacked: {error}."
    return folder


def _place(folder: Path, member: zipfile.ZipInfo) -> Path:
    """A new path inside the folder, whatever the member is called."""
    name = member.filename
    with suppress(UnicodeError):  # many programs write UTF-8 names without saying so
        name = name.encode("cp437").decode()
    parts = [
        re.sub(r'[<>:"|?*\x00-\x1f]', "_", part) for part in re.split(r"[/\\]", name) if part.strip(". ")
    ]
    *folders, last = [part if len(part.encode()) < 240 else part[:40] + part[-15:] for part in parts] or ["_"]
    for part in folders:
        folder = folder / (f"{part} (1)" if (folder / part).is_file() else part)
        folder.mkdir(exist_ok=True)
    target = folder / last
    while target.exists():
        target = target.with_stem(f"{target.stem} (1)")
    return target
