import importlib
import os
import subprocess
import sys
from pathlib import Path

import pytest

from scc_kit.timing.jit import kernel

KERNEL = "from scc_kit.timing.jit import {0}\n{1}\n@{0}\ndef {2}():\n    return {3}\n"


@pytest.mark.parametrize("kind", ["kernel", "inner_kernel"])
def test_the_cache_notices_a_change_two_files_away(kind, tmp_path):
    (tmp_path / "outer.py").write_text(
        KERNEL.format("kernel", "from middle import middle", "outer", "middle()")
    )
    (tmp_path / "middle.py").write_text(KERNEL.format(kind, "from inner import inner", "middle", "inner()"))
    for value in ("1", "22"):
        (tmp_path / "inner.py").write_text(KERNEL.format(kind, "", "inner", value))
        command = [sys.executable, "-B", "-c", "import outer; print(outer.outer())"]
        assert subprocess.check_output(command, cwd=tmp_path, text=True).strip() == value


# Root may write anywhere, so the folder's refusal is played.
STUDENT = """
import os, sys, tempfile
def refusing(dir, make=tempfile.TemporaryFile):
    if any(word in dir for word in sys.argv[1:]):
        raise PermissionError(dir)
    return make(dir=dir)
tempfile.TemporaryFile = refusing
from one import one
print(one(), len(one.stats.cache_hits))
"""


def test_a_cache_that_cannot_be_written_is_still_read(tmp_path):
    def value_and_hits(*refused):
        own = {name: str(tmp_path / "student") for name in ("HOME", "XDG_CACHE_HOME")}
        environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"} | own
        command = [sys.executable, "-B", "-c", STUDENT, *refused]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    (tmp_path / "one.py").write_text(KERNEL.format("kernel", "", "one", "1"))
    assert value_and_hits() == ["1", "0"]
    assert value_and_hits("__pycache__") == ["1", "1"]
    (tmp_path / "one.py").write_text(KERNEL.format("kernel", "", "one", "22"))
    assert value_and_hits("__pycache__", "numba") == ["22", "0"]  # stale, and nowhere to save


def test_a_file_that_holds_another_signature_is_not_used(tmp_path, monkeypatch):
    (tmp_path / "same.py").write_text("def same(value):\n    return value\n")
    monkeypatch.syspath_prepend(tmp_path)
    same = importlib.import_module("same").same
    first = kernel(same)
    assert (first(1), first(0.5)) == (1, 0.5)
    whole, fraction = sorted(Path(first.stats.cache_path).glob("same.*.nbc"))
    fraction.write_bytes(whole.read_bytes())
    assert kernel(same)(0.5) == 0.5
