"""What `python start.py` costs on a fresh clone, without pip's cache.

python benchmarks/first_start.py [COMMIT ...]      by default release 1.0, then HEAD

It runs lesson 00 as soon as JupyterLab serves it, while kernels may be compiling. It needs Linux or macOS.
"""

import argparse
import os
import secrets
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parent.parent
RELEASE = "bcc8e95"
FIRST_LESSON = "notebooks/00-tour.ipynb"


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(address: str, start: psutil.Popen, log: Path) -> None:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    while start.poll() is None:
        with suppress(OSError), direct.open(address, timeout=30):
            return
        time.sleep(0.25)
    sys.exit(f"{log.read_text()}\nstart.py ended before it served the first lesson.")


def stop(start: psutil.Popen) -> None:
    family = [start, *start.children(recursive=True)]
    for process in family:
        with suppress(psutil.NoSuchProcess):
            process.terminate()
    psutil.wait_procs(family, timeout=10)


def megabytes(folder: Path) -> float:
    return sum(path.lstat().st_blocks * 512 for path in folder.rglob("*")) / 1e6


def measure(clone: Path) -> str:
    port = free_port()
    token = secrets.token_hex(16)
    log = clone / "start.log"
    options = ["--no-browser", "--ip=127.0.0.1", f"--port={port}", "--ServerApp.port_retries=0"]
    environment = os.environ | {"JUPYTER_TOKEN": token, "PIP_NO_CACHE_DIR": "1", "UV_NO_CACHE": "1"}
    started = time.monotonic()
    with log.open("w") as file:
        command = [sys.executable, "start.py", *options]
        start = psutil.Popen(command, cwd=clone, env=environment, stdout=file, stderr=file)
    try:
        wait_for(f"http://127.0.0.1:{port}/api/contents/{FIRST_LESSON}?token={token}", start, log)
        opened = time.monotonic() - started
        lines = log.read_text().splitlines()
        subprocess.run([clone / ".venv/bin/jupyter-execute", clone / FIRST_LESSON], check=True)
        finished = time.monotonic() - started
    finally:
        stop(start)
    jupyters = sum(line.startswith(("[I ", "[W ", "[C ")) for line in lines)
    return (
        f"lesson 00 opens after {opened:.0f} s and has run after {finished:.0f} s; "
        f"{len(lines)} lines of output, {jupyters} of them JupyterLab's; {megabytes(clone / '.venv'):.0f} MB"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commits", nargs="*", default=[RELEASE, "HEAD"])
    parser.add_argument("--keep", type=Path, help="a folder in which the clones stay")
    arguments = parser.parse_args()
    for commit in arguments.commits:
        with tempfile.TemporaryDirectory() as folder:
            clone = (arguments.keep or Path(folder)).resolve() / commit
            subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, clone], check=True)
            subprocess.run(["git", "checkout", "--quiet", commit], cwd=clone, check=True)
            print(f"{commit}: {measure(clone)}", flush=True)


if __name__ == "__main__":
    main()
