import subprocess
import sys

import pytest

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
