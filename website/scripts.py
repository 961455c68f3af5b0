"""The third-party scripts that the site carries, so that it needs no network."""

import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import vl_convert

MATHJAX = "mathjax@3.2.2"
MATHJAX_FILES = {"package/es5/tex-svg-full.js": "mathjax.js", "package/LICENSE": "mathjax-licence.txt"}


def gather(cache: Path) -> dict[str, str | bytes]:
    vega = vl_convert.javascript_bundle(None)  # type: ignore[arg-type]  # its hint lacks the documented None
    files: dict[str, str | bytes] = {
        "vega.js": f"(() => {{{vega}\n}})();"
    }  # or its names clash with Sphinx's
    try:
        files |= _mathjax(cache)
    except OSError as error:
        print(
            f"MathJax could not be added to the site: {error}\n"
            "Readers' browsers will load it from the web, so formulas will show only with a network.",
            file=sys.stderr,
        )
    return {f"files/_static/{name}": content for name, content in files.items()}


def _mathjax(cache: Path) -> dict[str, bytes]:
    archive = cache / f"{MATHJAX.replace('@', '-')}.tgz"
    if not archive.exists():
        _fetch(cache)
    with tarfile.open(archive) as package:
        members = {name: package.extractfile(member) for member, name in MATHJAX_FILES.items()}
        return {name: file.read() for name, file in members.items() if file}


def _fetch(cache: Path) -> None:
    npm = shutil.which("npm")
    if not npm:
        raise OSError("npm is not on the path. Install Node.js, which has it, and build again.")
    cache.mkdir(parents=True, exist_ok=True)
    done = subprocess.run(
        [npm, "pack", "--loglevel=error", MATHJAX], cwd=cache, capture_output=True, text=True
    )
    if done.returncode:
        raise OSError(f"`npm pack {MATHJAX}` failed.\n{done.stderr.strip()}")
