"""Builds the course's website in build/site."""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

from website import frames, scripts, sources
from website.contents import ROOT, read_course
from website.repository import Repository, configured_address

SITE = ROOT / "build/site"
WORK = ROOT / "build/site-work"


def write_files(files: sources.Files, folder: Path) -> None:
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)


def run_sphinx(stage: Path, site: Path) -> int:
    folders = [
        "--conf-dir",
        Path(__file__).parent,
        "--doctree-dir",
        stage / "doctrees",
        stage / "pages",
        site,
    ]
    options = ["--quiet", "--fail-on-warning", "--jobs", "auto"]
    return subprocess.run([sys.executable, "-m", "sphinx", *options, *map(str, folders)]).returncode


def build(repository: Repository | None) -> int:
    course = read_course(ROOT)
    print("Computing the frames of the widgets.", flush=True)
    widgets = frames.recorded(course.lessons, WORK / "frames")
    print("Building the pages.", flush=True)
    files = sources.gather(course, widgets, repository) | scripts.gather(WORK / "mathjax")
    stage = WORK / "stage"
    for folder in (stage, SITE):  # Sphinx does not repeat its warnings for a page that it has kept
        if folder.exists():
            shutil.rmtree(folder)
    write_files(files, stage)
    if run_sphinx(stage, SITE):
        sys.exit("The site has faults, which are named above. Mend them in the notebook, doc or docstring.")
    print(f"The site is in {SITE}. Open {(SITE / 'index.html').as_uri()}")
    return 0


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="python start.py site", description=__doc__)
    parser.add_argument(
        "--repository",
        metavar="URL",
        default=configured_address(ROOT),
        help="the public repository, for the Binder buttons (default: Repository in [project.urls])",
    )
    address = parser.parse_args(arguments).repository
    try:
        repository = Repository.at(address) if address else None
    except ValueError as error:
        parser.error(str(error))
    return build(repository)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
