"""Results go to standard output, and everything else to standard error."""

import json
import math
import os
import sys
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any


def tell(message: str) -> None:
    print(message, file=sys.stderr)


def print_json(**fields: Any) -> None:
    """JSON has no infinity, so a number that does not exist is null."""
    missing = {name: None for name, v in fields.items() if isinstance(v, float) and not math.isfinite(v)}
    print(json.dumps(fields | missing, allow_nan=False))


def require_writable(path: Path | None, suffixes: Collection[str], inputs: Iterable[str | Path] = ()) -> None:
    """Refuses an output file before any work is done for it."""
    if path is None:
        return
    if path.suffix.lower() not in suffixes:
        raise ValueError(f"Cannot write {path}: its name must end in {' or '.join(suffixes)}.")
    if path.is_dir():
        raise ValueError(f"Cannot write {path}: it is a folder.")
    if path.exists() and any(Path(own).exists() and path.samefile(own) for own in inputs):
        raise ValueError(f"Cannot write {path}: it is also the input. Choose another name.")
    folder = next(parent for parent in path.resolve().parents if parent.exists())
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise ValueError(f"Cannot write {path}: {folder} is not a folder that you can write to.")
