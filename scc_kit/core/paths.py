"""Where the course's files are: beside the package in a checkout, inside it when installed."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent
IS_CHECKOUT = not (PACKAGE / "bundled").is_dir()
COURSE = PACKAGE.parent if IS_CHECKOUT else PACKAGE / "bundled"
DATA = COURSE / "data"
NOTEBOOKS = COURSE / "notebooks"
