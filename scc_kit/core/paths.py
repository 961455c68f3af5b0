"""Where the course's files are: beside the package in a checkout, inside it when installed."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
IS_CHECKOUT = not (_PACKAGE / "bundled").is_dir()
COURSE = _PACKAGE.parent if IS_CHECKOUT else _PACKAGE / "bundled"
DATA = COURSE / "data"
NOTEBOOKS = COURSE / "notebooks"
